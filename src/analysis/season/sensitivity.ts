// The elasticities of a seasonal R0, by central differences.
import { parameterValue } from '../../model/scenario.js';
import { baseOf } from '../../model/strata/axes.js';
import { cellsOf } from '../../model/strata/overrides.js';
import { list } from '../../model/wording.js';
import { attempt } from '../refusal.js';
import { scalingsOf } from '../reproduction/scalings.js';
import type { Analysis } from '../result.js';
import type { Study } from '../study.js';
import { seasonalR0 } from './r0.js';

/** The step in log p. It is wide enough that a change in the period does not pass for rounding. */
const STEP = 5e-4;
/** At a kink, the slopes on the two sides differ by more than this. */
const KINK = 0.02;
const DECIMALS = 4;

/** For each constant parameter and whole table. */
export function seasonalElasticities(
  study: Study,
  period: number,
  r0: number,
  { notes, warnings }: Pick<Analysis, 'notes' | 'warnings'>,
): Record<string, number> {
  const { system, scenario, options, calculator, progress } = study;
  const scalings = scalingsOf(study).filter(([name]) => baseOf(name) === name);
  const [fixed, kinked]: string[][] = [[], []];
  const entries = scalings.flatMap(([name, changes], k): [string, number][] => {
    progress.report((k + 1) / (scalings.length + 1));
    const values = changes
      .flatMap(([cell]) =>
        system.strata?.matrices.has(cell) ? cellsOf(system, cell, 'parameter', options) : [cell],
      )
      .map((cell) => [cell, parameterValue(scenario, cell) as number] as const);
    if (values.every(([, value]) => value === 0)) return [[name, 0]];
    const slope = (step: number): number => {
      const moved = study.scenarioWith(values.map(([cell, it]) => [cell, it * Math.exp(step)]));
      return Math.log(seasonalR0(calculator, moved, period, r0).r0 / r0) / step;
    };
    const sides = attempt(() => [slope(STEP), slope(-STEP)]);
    const mean = sides ? (sides[0] + sides[1]) / 2 : NaN;
    if (sides && Math.abs(sides[0] - sides[1]) < KINK * Math.max(1, Math.abs(mean)))
      return [[name, Number(mean.toFixed(DECIMALS)) + 0]];
    (sides ? kinked : fixed).push(name);
    return [];
  });
  if (fixed.length > 0) {
    notes.push(
      `There is no elasticity for ${list(fixed)}: a slight change leaves no seasonal R0, as it does for a period, ` +
        'an amplitude of 1, or births that just balance the deaths.',
    );
  }
  if (kinked.length > 0)
    warnings.push(`R0 has a kink or a sharp bend in ${list(kinked)} here. There is no elasticity.`);
  return Object.fromEntries(entries);
}
