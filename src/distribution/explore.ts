// Enumerates the states that a process can reach.
import { EpifracError } from '../errors.js';
import { brief, list } from '../model/wording.js';
import { Chain, type Outcome } from '../wasm/chain.js';
import { withMachine, type Machine } from '../wasm/machine.js';
import { CHAIN_LIMITS } from './limits.js';
import { evaluatorAt, type Process } from './process.js';
import type { Stages } from './request.js';

/** The room for states at first. A chain that fills its room starts again with four times as much. */
const FIRST_ROOM = 2 ** 12;

/** Throws if the chain has met a rate that is negative or not finite. */
export function checkRates({ badRate }: Chain, process: Process): void {
  if (!badRate) return;
  const { scenario, varies } = process;
  const { compartments, flows = [] } = scenario.system;
  const state = process.valuesOf(badRate.counts).map(([value]) => value);
  const time = varies && !Number.isNaN(badRate.time) ? badRate.time : undefined;
  const valueOf = evaluatorAt(scenario, state, time ?? 0);
  const isBad = (rate: number): boolean => !(rate >= 0 && rate < Infinity);
  // The jumps of a grid are not the model's flows, so any flow may be to blame there.
  const suspects = process.start === scenario.initial ? [flows[badRate.flow]] : flows;
  const flow =
    suspects.length === 1 ? suspects[0] : suspects.find(({ rate }) => isBad(valueOf(rate)));
  const rate = flow && isBad(valueOf(flow.rate)) ? valueOf(flow.rate) : badRate.rate;
  const counts = list(compartments.map((name, j) => `${name} = ${brief(state[j])}`));
  const place = `${time === undefined ? '' : `at t = ${brief(time)} `}when ${counts}`;
  const problem = `${flow ? `The rate of ${flow.label}` : 'The drift or the noise'} is ${brief(rate)} ${place}.`;
  const [code, remedy] =
    rate < 0
      ? (['negative-rate', 'A rate cannot be negative: correct it, or write max(0, …).'] as const)
      : ([
          'not-finite',
          'Check it for a division by 0, an overflow or a root of a negative number.',
        ] as const);
  throw new EpifracError(code, `${problem} ${remedy}`, { time });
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
    return withMachine((machine) => this.search(machine, bounds, this.process.start, true).isCut);
  }

  /** The chain within the bounds. Its first states are the `seeds`, so they keep their numbers. */
  explore(machine: Machine, bounds: Float64Array, seeds: Float64Array = this.process.start): Chain {
    return this.search(machine, bounds, seeds, false);
  }

  private search(
    machine: Machine,
    bounds: Float64Array,
    seeds: Float64Array,
    stopAtCut: boolean,
  ): Chain {
    const { states, advice } = this.limit;
    for (; ; this.room *= 4) {
      const chain = new Chain(machine, this.process, bounds, seeds, Math.min(states, this.room));
      let outcome = 'running' as Outcome;
      this.stages.run(
        (amount) => (outcome = chain.explore(amount)) !== 'running' || (stopAtCut && chain.isCut),
      );
      checkRates(chain, this.process);
      if (outcome !== 'full' || (stopAtCut && chain.isCut)) return chain;
      if (this.room < states) continue;
      const problem = `There are more states than the limit of ${states.toLocaleString('en')}.`;
      throw new EpifracError('limit-exceeded', `${problem} ${advice}`);
    }
  }
}
