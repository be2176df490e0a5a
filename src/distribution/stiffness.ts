// Chooses between explicit steps, whose cost grows with the fastest rate, and implicit ones.
import { checkLimit } from '../limits.js';
import type { Chain } from '../engine/chain.js';
import type { Evolution } from '../engine/evolution.js';
import { findClasses } from './classes.js';
import { Dissection } from './dissection.js';
import { CHAIN_LIMITS } from './limits.js';
import type { Process } from './process.js';
import type { Stages } from './stages.js';

/**
 * Typical counts. An explicit method makes so many passes over the chain for each event at the fastest
 * rate. An implicit one takes so many steps beside one for each output, each with its solves and
 * factorisations.
 */
const COSTS = {
  constant: { passes: 2, steps: 100, solves: 25, factorisations: 0.05 },
  varying: { passes: 12, steps: 500, solves: 60, factorisations: 21 },
} as const;

export class Stiffness {
  private readonly costs: (typeof COSTS)[keyof typeof COSTS];
  private dissection?: Dissection;

  /** @param span The time that is left, with so many `outputs` in it. */
  constructor(
    private readonly chain: Chain,
    private readonly evolution: Evolution,
    private readonly process: Process,
    private readonly span: number,
    private readonly outputs: number,
  ) {
    const size = chain.size + chain.edgeCount;
    this.costs = process.variesContinuously ? COSTS.varying : COSTS.constant;
    evolution.setStiffness(this.breakEven(size, size));
  }

  /** Answers the core when a rate is past the one that was set. Each answer costs more than the last. */
  reconsider(stages: Stages): void {
    const { chain, evolution } = this;
    const dissection = (this.dissection ??= new Dissection(
      chain,
      findClasses(chain.readEdges(), () => true),
    ));
    const affordable = CHAIN_LIMITS.work / this.explicitWork(1);
    const rate = Math.min(affordable, this.breakEven(dissection.entries, dissection.work));
    if (chain.fastest <= rate) return evolution.setStiffness(rate);
    const elimination = dissection.eliminate(stages);
    if (elimination) return evolution.setStiffness(rate, elimination);
    checkWork(this.explicitWork(chain.fastest), this.process);
    evolution.setStiffness(Infinity);
  }

  private explicitWork(rate: number): number {
    return this.costs.passes * rate * this.span * (this.chain.size + this.chain.edgeCount);
  }

  /** The rate at which both kinds of step cost the same, given the factors' size and cost. */
  private breakEven(entries: number, work: number): number {
    const { steps, solves, factorisations } = this.costs;
    const implicitWork = (steps + this.outputs) * (solves * entries + factorisations * work);
    return implicitWork / this.explicitWork(1);
  }
}

export function checkWork(work: number, { remedy }: Process): void {
  const advice = `Shorten the run, or slow the fastest flow. ${remedy}`;
  checkLimit(Math.round(work), CHAIN_LIMITS.work, 'operations', advice);
}
