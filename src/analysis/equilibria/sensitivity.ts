import type { Dynamics } from '../dynamics/dynamics.js';
import type { Equilibrium } from '../result.js';
import type { Study } from '../study.js';
import type { SteadyState } from './describe.js';

export function endemicElasticities(
  _study: Study,
  _dynamics: Dynamics,
  _rest: SteadyState,
  _notes: string[],
): Equilibrium['sensitivity'] {
  return {};
}
