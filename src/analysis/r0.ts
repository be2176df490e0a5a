import { heldAt, type Scenario } from '../model/scenario.js';
import { withCalculator } from '../engine/calculator.js';
import { checkAutonomous } from './dynamics/autonomy.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { dynamicsOf } from './dynamics/per-capita.js';
import { findDiseaseFree } from './reproduction/disease-free.js';
import { nextGeneration } from './reproduction/next-generation.js';

/** R0 at the disease-free state. Refuses where there is none. */
export const reproductionNumber = (dynamics: Dynamics): number =>
  nextGeneration(dynamics, findDiseaseFree(dynamics).state).r0;

/**
 * R0 alone, for callers that need it many times. Rates that change are held `at` a time.
 * @throws EpifracError with the code `unsupported` and the reason, where the scenario has no R0.
 */
export function r0Of(scenario: Scenario, at?: number): number {
  if (at === undefined) checkAutonomous(scenario);
  return withCalculator((calculator) =>
    reproductionNumber(dynamicsOf(calculator, heldAt(scenario, at), at)),
  );
}
