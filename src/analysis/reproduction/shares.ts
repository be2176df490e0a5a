import { groupsOf } from '../../model/strata/axes.js';
import type { System } from '../../model/system.js';
import { byName } from '../../simulate/result.js';
import { sum } from '../../sum.js';
import { spread, zeros } from '../algebra/matrix.js';
import type { Analysis } from '../result.js';
import type { Mode } from './modes.js';
import type { Generation } from './next-generation.js';

/** Each label's share of the dominant mode's new infections, among the compartments that have its stratum. */
export function sharesOf(
  { strata, compartments }: System,
  { infected }: Generation,
  modes: readonly Mode[],
  notes: string[],
): Analysis['shares'] {
  if (!strata || modes.length === 0) return {};
  if (modes.length > 1) {
    notes.push(
      'Separate routes of infection tie for R0, as like groups that never meet do. No one pattern ' +
        'of cases dominates, so there are no shares.',
    );
    return {};
  }
  const cases = spread(modes[0].v, infected, compartments.length);
  const totals = new Map(strata.arrays.strata.map((axis) => [axis, zeros(axis.labels.length)]));
  for (const { axes, first } of strata.blocks.values()) {
    groupsOf(axes).forEach((group, k) => {
      for (const axis of axes) totals.get(axis)![group[axis.slot]] += cases[first + k];
    });
  }
  const all = sum(cases);
  const entries = [...totals].flatMap(([{ name, labels }, counts]) => {
    const total = sum(counts);
    // The iteration leaves a trace where the mode has no cases.
    return total > 1e-30 * all
      ? [
          [
            name,
            byName(
              labels,
              counts.map((count) => count / total),
            ),
          ],
        ]
      : [];
  });
  return Object.fromEntries(entries);
}
