// Enumerates the states that a process can reach.
import { EpifracError } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import { brief, list } from '../model/wording.js';
import { badRate } from '../simulate/sampling-diagnosis.js';
import { Chain } from '../engine/chain.js';
import { Status } from '../wasm/bindings.js';
import { withChainMachine, type ChainMachine } from '../wasm/chain.js';
import { CHAIN_LIMITS } from './limits.js';
import { type Process } from './process.js';
import type { Stages } from './stages.js';

/** The room for states at first. A chain that fills its room starts again with eight times as much. */
const FIRST_ROOM = 2 ** 12;

/** Throws if the chain has met a rate that is negative or not finite. */
export function checkRates({ badRate: bad }: Chain, process: Process): void {
  if (!bad) return;
  const { scenario, varies, isGrid } = process;
  const state = process.valuesOf(bad.counts).map(([value]) => value);
  const time = varies && !Number.isNaN(bad.time) ? bad.time : undefined;
  const counts = list(
    scenario.system.compartments.map((name, j) => `${name} = ${brief(state[j])}`),
  );
  const when = time === undefined ? `when ${counts}` : `at t = ${brief(time)} (${counts})`;
  const rates = (scenario.system.flows ?? [])
    .map(({ rate }) => rate)
    .map(evaluatorAt(scenario, state, time ?? 0));
  const isBad = (rate: number): boolean => !(rate >= 0 && rate < Infinity);
  if (isGrid && !rates.some(isBad)) {
    const remedy = 'Look for a division by 0, or a log or root of a negative number.';
    throw new EpifracError(
      'not-finite',
      `The drift or the noise is not finite ${when}. ${remedy}`,
      { time },
    );
  }
  // Other flows may have bad rates too, and yet be unable to fire.
  const blamed = rates.map((rate, j) =>
    isGrid ? rate : j !== bad.flow ? 0 : isBad(rate) ? rate : bad.rate,
  );
  throw new EpifracError(...badRate(blamed, when, process), { time });
}

/** A limit on the states below the usual one, with the reason and the remedy as sentences. */
export interface StateLimit {
  readonly states: number;
  readonly advice: string;
}

export class Explorer {
  private readonly limit: StateLimit;
  private room = FIRST_ROOM;

  constructor(
    readonly process: Process,
    private readonly stages: Stages,
    lower?: StateLimit,
  ) {
    const perState = Math.max(process.width, process.changes.length);
    const states = Math.min(CHAIN_LIMITS.states, Math.floor(CHAIN_LIMITS.stateValues / perState));
    this.limit = lower && lower.states < states ? lower : { states, advice: process.remedy };
  }

  /** Whether any jump crosses the bounds. It stops at the first. */
  crosses(bounds: Float64Array): boolean {
    return withChainMachine(
      (machine) => this.search(machine, bounds, this.process.start, true).isCut,
    );
  }

  /** The chain within the bounds. Its first states are the `seeds`, so they keep their numbers. */
  explore(
    machine: ChainMachine,
    bounds: Float64Array,
    seeds: Float64Array = this.process.start,
  ): Chain {
    return this.search(machine, bounds, seeds, false);
  }

  private search(
    machine: ChainMachine,
    bounds: Float64Array,
    seeds: Float64Array,
    stopAtCut: boolean,
  ): Chain {
    const { states, advice } = this.limit;
    for (; ; this.room *= 8) {
      const chain = new Chain(machine, this.process, bounds, seeds, Math.min(states, this.room));
      let status: number = Status.Running;
      this.stages.run(
        (amount) =>
          (status = chain.explore(amount)) !== Status.Running || (stopAtCut && chain.isCut),
      );
      checkRates(chain, this.process);
      if (status !== Status.Full || (stopAtCut && chain.isCut)) return chain;
      if (this.room < states) continue;
      const problem = `There are more states than the limit of ${states.toLocaleString('en')}.`;
      throw new EpifracError('limit-exceeded', `${problem} ${advice}`);
    }
  }
}
