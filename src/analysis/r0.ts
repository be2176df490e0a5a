import { heldAt, type Scenario } from '../model/scenario.js';
import { withCalculator, type Calculator } from '../engine/calculator.js';
import { checkAutonomous } from './dynamics/autonomy.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { dynamicsOf } from './dynamics/per-capita.js';
import { sharesCaveat, splittingCaveats } from './remarks.js';
import { findDiseaseFree } from './reproduction/disease-free.js';
import { nextGeneration } from './reproduction/next-generation.js';
import { isSeasonal, seasonalR0 } from './season/r0.js';

/** R0 at the disease-free state. Refuses where there is none. */
export const reproductionNumber = (dynamics: Dynamics): number =>
  nextGeneration(dynamics, findDiseaseFree(dynamics).state).r0;

/** How a call takes rates that change: held at a `time`, or over a `season`. */
interface Setting {
  readonly calculator: Calculator;
  readonly time?: number;
  readonly season?: number;
}

/** A scenario's R0. `warnings` is told if it is that of shares. Refuses where there is none. */
export function r0In(setting: Setting, scenario: Scenario, warnings?: string[]): number {
  const { calculator, time, season } = setting;
  if (season && isSeasonal(scenario)) return seasonalR0(calculator, scenario, season).r0;
  if (time === undefined) checkAutonomous(scenario);
  const dynamics = dynamicsOf(calculator, heldAt(scenario, time), time);
  const r0 = reproductionNumber(dynamics);
  warnings?.push(...sharesCaveat(dynamics));
  return r0;
}

/** The warnings on the terms that a scenario's R0 takes for new infections. */
export const caveatsOnR0 = (setting: Setting, scenario: Scenario, r0?: number): string[] =>
  splittingCaveats(scenario, r0 ?? r0In(setting, scenario), (other) => r0In(setting, other));

/**
 * R0 alone, for callers that need it many times. Rates that change are held `at` a time, or follow a `season`.
 * @throws EpifracError with the code `unsupported` and the reason, where the scenario has no R0.
 */
export function r0Of(
  scenario: Scenario,
  at?: number,
  season?: number,
  warnings?: string[],
): number {
  return withCalculator((calculator) => {
    const setting = { calculator, time: at, season };
    const r0 = r0In(setting, scenario, warnings);
    warnings?.unshift(...caveatsOnR0(setting, scenario, r0));
    return r0;
  });
}
