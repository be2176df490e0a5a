import { EpifracError } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import { infectedOf } from '../model/system.js';
import { add } from '../model/expression/build.js';
import { symbol, type Expr } from '../model/expression/tree.js';
import { Input } from '../model/input.js';
import type { Scenario } from '../model/scenario.js';
import type { Model } from '../model/spec.js';
import { list } from '../model/wording.js';
import { byName, labelsOf } from '../simulate/result.js';
import { samplingWarnings } from '../simulate/sampling-diagnosis.js';
import { withChainMachine } from '../wasm/chain.js';
import { Absorption, type Lifetime } from './absorption.js';
import { checkRates, Explorer } from './explore.js';
import { CHAIN_LIMITS } from './limits.js';
import type { ChainOptions } from './options.js';
import { chainOf, type Process } from './process.js';
import { findRegrowth, type Regrowth } from './regrowth.js';
import { CHAIN_OPTIONS, readMaxCounts, readStochasticScenario } from './request.js';
import type { MeanTime, Persistence } from './result.js';
import { Stages } from './stages.js';
import { aboutCompartments, namesOf, pick, StateTable } from './states.js';
import { Truncation } from './truncation.js';

/** An open population's box grows until the answers change by less than this share. */
const TOLERANCE = 1e-7;
/** A share of the time at `maxCounts` that deserves a warning. */
const NOTABLE_SHARE = 1e-9;
/** With this share of the time at a face, the last box would cost over a hundred times as much. */
const FAR_FROM_DONE = { share: 1e-4, cost: 100 } as const;

/** The probability flux that a face of the box holds back. */
interface BoundaryFlux {
  readonly face: number;
  /** The share of the time that it spends beside the face. */
  share: number;
  /** The mean rate of the jumps that the face holds back. */
  rate: number;
}

interface Solution extends Lifetime {
  readonly table: StateTable;
  readonly fluxes: readonly BoundaryFlux[];
  /** Where the population would grow beyond the box, if the box could not be made to hold that. */
  readonly regrowth?: Regrowth;
}

function solveWithin(explorer: Explorer, bounds: Float64Array, stages: Stages): Solution {
  return withChainMachine((machine) => {
    const { process } = explorer;
    const chain = explorer.explore(machine, bounds);
    chain.setTime(0);
    checkRates(chain, process);
    const table = new StateTable(process.scenario.system, process.valuesOf(chain.readCounts()));
    const lifetime = new Absorption(chain, process, table.extinct, stages).solve();
    const [{ sinks }, { starts, targets }] = [chain, chain.readEdges()];
    const rates = chain.readRates();
    const fluxes = new Map<number, BoundaryFlux>();
    lifetime.probabilities.forEach((probability, i) => {
      for (let edge = starts[sinks + i]; edge < starts[sinks + i + 1]; edge++) {
        const face = targets[edge];
        if (face >= sinks) continue;
        const share = Math.max(probability, lifetime.occupation[i]);
        const flux = fluxes.get(face) ?? { face, share: 0, rate: 0 };
        flux.share += share;
        flux.rate += share * rates[edge];
        fluxes.set(face, flux);
      }
    });
    return { ...lifetime, table, fluxes: [...fluxes.values()] };
  });
}

function agree(a: Solution, b: Solution): boolean {
  const figures = ({ logTime, logTimeSettled, table, probabilities }: Solution): number[] => [
    logTime,
    logTimeSettled,
    ...table.moments(probabilities).mean.map(Math.log1p),
  ];
  const others = figures(b);
  return figures(a).every((x, i) => x === others[i] || Math.abs(x - others[i]) < TOLERANCE);
}

/**
 * Widens the box until the chain is unlikely ever to meet a face, or until moving the faces that it
 * meets changes nothing. Little time at a face would not be enough: the likeliest path to extinction
 * runs through unlikely states.
 */
function solveWidening(process: Process, truncation: Truncation, stages: Stages): Solution {
  let explorer = new Explorer(process, stages);
  if (explorer.crosses(truncation.closedBounds)) {
    const remedy = `If the population can grow without bound, the mean time is infinite: give "maxCounts" to hold it back. ${process.remedy}`;
    explorer = new Explorer({ ...process, remedy }, stages);
    truncation.enclose(false);
  }
  for (let last: Solution | undefined; ;) {
    const solution = solveWithin(explorer, truncation.bounds, stages);
    const logTime = Math.max(solution.logTime, solution.logTimeSettled);
    const met = solution.fluxes.filter(
      ({ face, rate }) =>
        truncation.looseFaces.includes(face) && !(Math.log(rate) + logTime < Math.log(TOLERANCE)),
    );
    const occupied = met.filter(({ share }) => share > TOLERANCE);
    if (met.length === 0 || (last && agree(last, solution))) {
      const { mean } = solution.table.moments(solution.probabilities);
      const regrowth = findRegrowth(process.scenario, truncation, mean);
      // With several compartments the look along one of them is a hint, and no reason to refuse.
      if (!regrowth || mean.length > 1) return { ...solution, regrowth };
      truncation.raise(regrowth.index, 2 * regrowth.count);
      last = undefined;
      continue;
    }
    const isFar = occupied.some(({ share }) => share > FAR_FROM_DONE.share);
    if (isFar && solution.work * FAR_FROM_DONE.cost > CHAIN_LIMITS.factorWork) {
      const problem = `This open population needs far more than the ${solution.table.size.toLocaleString('en')} states that were tried.`;
      throw new EpifracError('limit-exceeded', `${problem} ${explorer.process.remedy}`);
    }
    truncation.widen((occupied.length > 0 ? occupied : met).map(({ face }) => face));
    last = occupied.length > 0 ? undefined : solution;
  }
}

/** Whether a flow brings the infection back after the first extinction that the chain can reach. */
function returns(scenario: Scenario, { values, extinct }: StateTable): boolean {
  const { flows = [] } = scenario.system;
  const first = extinct.indexOf(1);
  if (first < 0) return false;
  const state = values.map((x) => x[first]);
  const valueOf = evaluatorAt(scenario, state, 0);
  const infects = (change: ReadonlyMap<number, number>): boolean =>
    infectedOf(scenario.system).some((j) => change.has(j)) &&
    [...change].every(([j, by]) => state[j] + by >= 0);
  return flows.some(({ change, rate }) => infects(change) && valueOf(rate) > 0);
}

function warningsOf(solution: Solution, scenario: Scenario, { looseFaces }: Truncation): string[] {
  const { logTime, table, irreducible, fluxes, regrowth } = solution;
  const warnings = samplingWarnings(
    { method: 'ctmc', scenario, jumps: true, from: 0, until: Infinity },
    -1,
  );
  if (logTime === Infinity) {
    const chance = table.extinct.includes(1) ? 'not certain' : 'impossible';
    warnings.push(
      `Extinction is ${chance}, so the mean time is infinite. The distribution is the long-run one of the paths that keep the infection.`,
    );
  } else if (!irreducible) {
    warnings.push(
      'The chain cannot return to some of its states, so the quasi-stationary distribution describes only the outbreaks that last longest, which may be very rare.',
    );
  }
  if (logTime < Infinity && Math.exp(logTime) === Infinity) {
    warnings.push('The mean time is finite, but too large for a number. Read "log10MeanTime".');
  }
  if (regrowth) {
    const name = scenario.system.compartments[regrowth.index];
    warnings.push(
      `The population may grow again near ${name} = ${regrowth.count}, beyond the states that were used. The mean time could then be far longer: give "maxCounts" that reach well past there.`,
    );
  }
  if (returns(scenario, table)) {
    warnings.push(
      'The infection can come back after it dies out. The times are to its first extinction.',
    );
  }
  if (fluxes.some(({ face, share }) => share > NOTABLE_SHARE && !looseFaces.includes(face))) {
    warnings.push(
      'The chain reaches "maxCounts", where its growth is held back. The results depend on them.',
    );
  }
  return warnings;
}

const meanTimeOf = (log: number): MeanTime => ({
  meanTime: Math.exp(log),
  log10MeanTime: log / Math.LN10,
});

/**
 * The mean time until every infected compartment is empty, and the quasi-stationary distribution.
 * Both keep their relative accuracy however long that time is.
 * @throws EpifracError for bad input, for rates that depend on the time, and for too many states.
 */
export function persistence<C extends string>(
  model: Model<C>,
  options?: ChainOptions<NoInfer<C>>,
): Persistence<C> {
  const input = Input.options(options, CHAIN_OPTIONS);
  const scenario = readStochasticScenario(model, input, 'ctmc');
  const { system, initial } = scenario;
  const infected = infectedOf(system).map((j) => system.compartments[j]);
  const process = chainOf(scenario, infected.map<Expr>(symbol).reduce(add));
  if (process.varies) {
    const remedy =
      'Give each schedule a number in "parameters", or read "extinct" from "distribution".';
    throw new EpifracError(
      'unsupported',
      `Persistence needs rates that do not depend on the time. ${remedy}`,
    );
  }
  if (infectedOf(system).every((j) => initial[j] === 0)) {
    input
      .get('initial')
      .fail(`There is no infection at the start. Give "initial" a count for ${list(infected)}.`);
  }
  const stages = new Stages(input);
  const truncation = new Truncation(initial, readMaxCounts(input, scenario));
  const solution = solveWidening(process, truncation, stages);
  const { table, probabilities } = solution;
  const order = table.sorted().filter((i) => table.extinct[i] === 0);
  const { mean, sd } = table.moments(probabilities, table.outputs);
  stages.finish();
  return {
    kind: 'persistence',
    ...meanTimeOf(solution.logTime),
    quasiStationary: {
      states: table.select(order),
      probabilities: pick(probabilities, order),
      mean: byName(namesOf(system), mean),
      sd: byName(namesOf(system), sd),
      ...meanTimeOf(solution.logTimeSettled),
    },
    ...aboutCompartments<C>(system),
    warnings: warningsOf(solution, scenario, truncation),
    ...labelsOf(model),
  };
}
