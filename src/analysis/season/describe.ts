import { heldAt } from '../../model/scenario.js';
import { brief, list, quote } from '../../model/wording.js';
import { byName } from '../../simulate/result.js';
import { conservedTotals, withCounters } from '../dynamics/conservation.js';
import { Dynamics } from '../dynamics/dynamics.js';
import { withoutInert } from '../dynamics/inert.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import type { Analysis } from '../result.js';
import type { Study } from '../study.js';
import { uninfectedOf } from './equations.js';
import { pulsesOf } from './pulses.js';
import { seasonalR0, type SeasonalR0 } from './r0.js';
import { seasonalElasticities } from './sensitivity.js';

/** The disease-free state at t = 0, with what the totals leave for the counters. */
function firstState(study: Study, { stateAt, start }: SeasonalR0): number[] {
  const [{ calculator }, scenario] = [study, withoutInert(study.scenario)];
  const [dynamics, x] = [new Dynamics(calculator, heldAt(scenario, 0)), stateAt(0)];
  const laws = conservedTotals(dynamics, dynamics.structure.healthy, start);
  const state = withCounters(dynamics, x, start, laws);
  for (const i of uninfectedOf(scenario.system)) state[i] = x[i];
  return state;
}

/** What an analysis with a `season` finds. */
export function describeSeason(
  study: Study,
  remarks: Pick<Analysis, 'notes' | 'warnings'>,
): Pick<Analysis, 'r0' | 'diseaseFree' | 'sensitivity'> {
  const { system, scenario, calculator } = study;
  const period = study.season as number;
  const found = seasonalR0(calculator, scenario, period);
  const { r0, averaged } = found;
  const pulses = [...new Set(pulsesOf(system).map(({ name }) => quote(name)))];
  const isSmall = system.compartments.length <= ANALYSIS_LIMITS.smallSeasonal;
  const sentences = [
    `This is the R0 over a season of ${brief(period)}, by Floquet's method: a few cases grow from season to season just if it is above 1.`,
    pulses.length > 0 && `It includes the recurring events (${list(pulses)}).`,
    averaged !== undefined &&
      (Math.abs(averaged - r0) <= 1e-6 * r0
        ? 'Here the averaged rates give the same.'
        : `The averaged rates would give ${brief(averaged)}, which is no threshold.`),
    'The disease-free state is that at t = 0. The equilibria, the formula, the matrices, the shares and the ' +
      'outbreak probability need constant rates, and are left out.',
    !isSmall &&
      `So are the elasticities, with more than ${ANALYSIS_LIMITS.smallSeasonal} compartments.`,
  ];
  remarks.notes.push(sentences.filter(Boolean).join(' '));
  return {
    r0,
    diseaseFree: {
      state: byName(system.compartments, firstState(study, found)),
      unique: found.isUnique(),
    },
    sensitivity: isSmall && r0 > 0 ? seasonalElasticities(study, period, r0, remarks) : {},
  };
}
