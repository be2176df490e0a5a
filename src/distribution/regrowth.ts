// Looks beyond a box of states for a place where the population would grow again, as it does past the
// threshold of an Allee effect or the capacity for treatment. A chain may hardly ever get there, and
// yet stay for so long that this decides its mean time to extinction.
import { evaluatorAt } from '../model/evaluator.js';
import type { Scenario } from '../model/scenario.js';
import { sum } from '../sum.js';
import type { Truncation } from './truncation.js';

const FARTHEST = 1e9;
const RATIO = 1.05;

export interface Regrowth {
  /** The compartment, and a count of it at which the total has an upward drift. */
  readonly index: number;
  readonly count: number;
}

/** Raises one count at a time from the `typical` state. For one compartment that leaves nothing out. */
export function findRegrowth(
  scenario: Scenario,
  truncation: Truncation,
  typical: ArrayLike<number>,
): Regrowth | undefined {
  const { flows = [] } = scenario.system;
  const gains = flows.map(({ change }) => sum([...change.values()]));
  const grows = (index: number, count: number): boolean => {
    const valueOf = evaluatorAt(scenario, Array.from(typical).with(index, count), 0);
    return sum(flows.map(({ rate }, j) => gains[j] && gains[j] * valueOf(rate))) > 0;
  };
  for (const [index, top] of truncation.looseTops) {
    // Growth at the face itself says only that this count is not what holds the total back.
    if (typical.length > 1 && grows(index, top)) continue;
    for (let count = top + 1; count < FARTHEST; count = Math.ceil(count * RATIO)) {
      if (grows(index, count)) return { index, count };
    }
  }
  return undefined;
}
