import { refuse } from '../refusal.js';
import type { Analysis } from '../result.js';
import type { Study } from '../study.js';

export function describeSeason(
  _study: Study,
  _remarks: Pick<Analysis, 'notes' | 'warnings'>,
): Partial<Omit<Analysis, 'kind' | 'order' | 'notes' | 'warnings'>> {
  return refuse('To be written.');
}
