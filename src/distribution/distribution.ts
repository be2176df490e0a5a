import { LIMITS } from '../limits.js';
import { Input } from '../model/input.js';
import type { Scenario } from '../model/scenario.js';
import type { Model } from '../model/spec.js';
import { brief } from '../model/wording.js';
import { readStep } from '../simulate/plan.js';
import { byName, labelsOf } from '../simulate/result.js';
import { samplingWarnings } from '../simulate/sampling-diagnosis.js';
import { readTimeline, stepCount, TIME_OPTIONS, type Timeline } from '../simulate/times.js';
import { withChainMachine } from '../wasm/chain.js';
import { Explorer, type StateLimit } from './explore.js';
import { FokkerPlanck } from './fokker-planck.js';
import { Forward, type ForwardPlan } from './forward.js';
import {
  DISTRIBUTION_METHODS,
  type DistributionMethod,
  type DistributionOptions,
} from './options.js';
import { chainOf } from './process.js';
import { CHAIN_OPTIONS, readMaxCounts, readStochasticScenario } from './request.js';
import type { Distribution } from './result.js';
import { Stages } from './stages.js';
import { aboutCompartments, namesOf, pick, type StateTable } from './states.js';
import { fastestDuring, stepTooLarge } from './step.js';
import { Truncation } from './truncation.js';

/** The options that only some methods take. */
const METHODS_OF: Readonly<Record<string, readonly DistributionMethod[]>> = {
  step: ['dtmc'],
  cellWidth: ['fokker-planck'],
  maxCounts: ['ctmc', 'dtmc'],
};
const OPTIONS = [
  ...CHAIN_OPTIONS,
  ...TIME_OPTIONS,
  'method',
  'step',
  'cellWidth',
  'maxLost',
  'probabilities',
];
const DEFAULT_MAX_LOST = 1e-9;

function readMethod(options: Input): DistributionMethod {
  const method =
    options.get('method').optional((it) => it.choice(DISTRIBUTION_METHODS)) ??
    (options.get('step').given ? 'dtmc' : 'ctmc');
  for (const [option, methods] of Object.entries(METHODS_OF)) {
    if (!options.get(option).given || methods.includes(method)) continue;
    const remedy = `Leave it out, or set "method" to ${methods.join(' or ')}.`;
    options.get(option).fail(`"${option}" has no effect on the method "${method}". ${remedy}`);
  }
  return method;
}

function readMaxLost(options: Input): number {
  const inRange = (value: number): boolean => value >= 1e-12 && value <= 0.1;
  const read = (input: Input): number => input.number('a number from 1e-12 to 0.1', inRange);
  return options.get('maxLost').optional(read) ?? DEFAULT_MAX_LOST;
}

function limitOfKept({ times }: Timeline, remedy: string): StateLimit {
  const reason = `That is for keeping their probabilities at ${times.length} times.`;
  return {
    states: Math.floor(LIMITS.outputValues / times.length),
    advice: `${reason} Ask for fewer times, or set "probabilities" to false. ${remedy}`,
  };
}

/** No truncation for a closed population, and else a small box around the start. */
function truncate(explorer: Explorer, scenario: Scenario, options: Input): Truncation {
  const truncation = new Truncation(scenario.initial, readMaxCounts(options, scenario));
  const isOpen = options.get('maxCounts').given || explorer.crosses(truncation.closedBounds);
  return isOpen ? truncation.enclose(true) : truncation;
}

/** The fastest rate that a run can meet. In an open population, the run itself finds the states. */
function fastestRate(plan: ForwardPlan): number {
  const { explorer, truncation } = plan;
  if (truncation.looseFaces.length > 0) {
    new Forward({ ...plan, ticks: undefined, maxLost: plan.maxLost / 100, record: () => {} }).run();
  }
  return withChainMachine((machine) =>
    fastestDuring(explorer.explore(machine, truncation.bounds), explorer.process, plan),
  );
}

/**
 * The probability of every state of a model's Markov chain over time, without sampling.
 * @throws EpifracError for bad input, for too many states, and for a run that fails or is cancelled.
 */
export function distribution<C extends string>(
  model: Model<C>,
  options?: DistributionOptions<NoInfer<C>>,
): Distribution<C> {
  const input = Input.options(options, OPTIONS);
  const method = readMethod(input);
  const scenario = readStochasticScenario(model, input, method);
  const names = namesOf(scenario.system);
  const timeline = readTimeline(input, scenario.system, 2 * names.length + 2);
  const { from, until, times } = timeline;
  const steps = method === 'dtmc' ? stepCount(readStep(input, method), from, until) : undefined;
  const step = steps && (until - from) / steps;
  const keep = input.get('probabilities').optional((it) => it.boolean()) ?? true;
  const maxLost = readMaxLost(input);
  const stages = new Stages(input);

  const equation =
    method === 'fokker-planck' ? new FokkerPlanck(scenario, timeline, input) : undefined;
  const process = equation?.process ?? chainOf(scenario);
  const explorer = new Explorer(
    process,
    stages,
    keep ? limitOfKept(timeline, process.remedy) : undefined,
  );
  const series = (): Float64Array => new Float64Array(times.length);
  const [means, sds] = [names.map(series), names.map(series)];
  const [extinct, lost] = [series(), series()];
  const probabilities: Float64Array[] = [];
  let states!: StateTable;
  const plan: ForwardPlan = {
    ...timeline,
    explorer,
    truncation: equation?.truncation ?? truncate(explorer, scenario, input),
    maxLost,
    stages,
    ticks: steps ? { from, until, count: steps } : undefined,
    record(k, table, p, gone) {
      const { mean, sd } = table.moments(p, table.outputs);
      names.forEach((_, j) => ([means[j][k], sds[j][k]] = [mean[j], sd[j]]));
      [states, extinct[k], lost[k]] = [table, table.extinction(p), gone];
      if (keep) probabilities.push(p.slice());
      if (!Number.isFinite(mean[0])) {
        input
          .get('maxCounts')
          .fail(`By t = ${brief(times[k])} every path has left "maxCounts". Raise them.`);
      }
    },
  };
  if (!new Forward(plan).run()) throw stepTooLarge(step as number, fastestRate(plan));

  const order = states.sorted();
  const spare = new Float64Array(order.length);
  probabilities.forEach((p, k) => {
    if (p.length < order.length) probabilities[k] = pick(p, order);
    else p.set(pick(p, order, spare));
  });
  const warnings = samplingWarnings({ method, scenario, jumps: !equation, from, until }, -1);
  const ofCells = (all: Float64Array[]): Float64Array[] =>
    scenario.system.compartments.map((name) => all[names.indexOf(name)]);
  warnings.push(...(equation?.warnings(states, ofCells(means), ofCells(sds)) ?? []));
  const gone = lost[times.length - 1];
  if (gone > maxLost) {
    const effect = 'The mean and sd describe only the paths that stayed within them.';
    warnings.push(`A probability of ${brief(gone)} went past "maxCounts". ${effect}`);
  }
  stages.finish();
  return {
    kind: 'distribution',
    t: times,
    states: states.select(order),
    probabilities,
    mean: byName(names, means),
    sd: byName(names, sds),
    extinct,
    lost,
    ...aboutCompartments<C>(scenario.system),
    warnings,
    stats: {
      method,
      ...(step && { step }),
      ...(equation && { cellWidth: equation.grid.cellWidth }),
    },
    ...labelsOf(model),
  };
}
