import type { Dynamics } from '../dynamics/dynamics.js';
import type { DiseaseFree } from '../reproduction/disease-free.js';
import type { Generation } from '../reproduction/next-generation.js';
import type { Transcritical } from '../result.js';
import type { Study } from '../study.js';

export function transcriticalPoint(
  _study: Study,
  _dynamics: Dynamics,
  _diseaseFree: DiseaseFree,
  _generation: Generation,
  _elasticities: Record<string, number>,
): Transcritical | null {
  return null;
}
