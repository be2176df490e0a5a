import { padded, Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { exponential } from '../random/ziggurat';
import { Routine } from '../run/routine';
import { Flows, Sums } from './flows';
import { Lists } from './lists';
import { Outcome, Path, Sampler } from './path';
import { SumTree } from './sum-tree';
import { Window } from './window';

/** The rejections, beyond one for every two events, after which a window is halved. */
const PATIENCE: f64 = 16;

/**
 * Gillespie's method for many flows, or for rates that change between events. The flows are in blocks
 * of equal size, a tree draws the block, and an event renews only the blocks that read what it changed.
 *
 * With a window, the tree holds ceilings on the blocks' rates, and candidates are thinned (Lewis and
 * Shedler): one becomes an event with the probability rate / ceiling. That is exact for any ceiling
 * that holds, whereas integrating the rates could step over a narrow pulse.
 */
@final
export class Blocked extends Sampler {
  private readonly blocks: i32;
  private readonly tree: SumTree;
  private readonly sums: Vector;
  /** The event at which each block was last renewed. */
  private readonly renewed: Vector;
  /** The first of the routines that fill the tree. */
  private weights: u32;
  /** By what factor the window must change before the next draw; 0 if it may stay. */
  private growth: f64 = 0;
  private patience: f64 = 0;

  /**
   * @param rates The first block's routine. Those of the others follow it in the table, and with a
   *   window those of their ceilings follow next.
   * @param readers The blocks whose weight depends on each entry of `x`.
   */
  constructor(
    path: Path,
    private readonly flows: Flows,
    private readonly rates: u32,
    private readonly blockSize: i32,
    private readonly readers: Lists,
    private readonly window: Window | null,
  ) {
    super(path);
    const blocks = (flows.count + blockSize - 1) / blockSize;
    this.blocks = blocks;
    this.tree = new SumTree(blocks);
    this.sums = Vector.zeros(blocks * padded(blockSize + 2));
    this.renewed = Vector.zeros(blocks);
    this.weights = rates;
  }

  restart(): void {
    const window = this.window;
    if (window) window.restart();
    this.renewed.clear(this.blocks);
    this.growth = 1;
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    const window = this.window;
    for (; steps > 0; steps--) {
      if (this.growth != 0) {
        if (!this.renewAll()) return Outcome.BadRate;
        steps -= this.blocks - 1;
        continue;
      }
      let t = path.t + exponential() / this.tree.total;
      if (window != null && t > window.end && window.end < path.until) {
        // The wait has no memory, so it may be drawn again from the end of the window.
        t = window.end;
        this.growth = 2;
      }
      if (t > path.due && path.holdUntil(t)) return Outcome.Done;
      path.t = t;
      if (this.growth == 0 && !this.tryEvent()) return Outcome.BadRate;
    }
    return Outcome.Running;
  }

  /** It returns false if it meets a bad rate. */
  private tryEvent(): bool {
    const path = this.path;
    const window = this.window;
    const block = this.tree.find(uniform() * this.tree.total);
    if (block >= this.blocks) return true;
    if (window != null && !this.evaluate(this.rates, block)) return false;
    const sums = this.sumsOf(block);
    if (this.tree.remainder >= sums.total) {
      if (--this.patience < 0) this.growth = 0.5;
      return true;
    }
    const flow = block * this.blockSize + sums.find(this.tree.remainder);
    this.flows.fire(flow, path, path.t);
    path.steps++;
    this.patience = min(this.patience + 0.5, PATIENCE);
    if (window != null && !window.holds()) this.growth = 2;
    else if (!this.renewAfter(flow)) this.growth = 0.5;
    return true;
  }

  private renewAfter(flow: i32): bool {
    const targets = this.flows.targets;
    const readers = this.readers;
    const event = this.path.steps;
    for (let k = targets.start(flow); k < targets.start(flow + 1); k++) {
      const changed = targets.at(k);
      for (let r = readers.start(changed); r < readers.start(changed + 1); r++) {
        const block = readers.at(r);
        if (this.renewed[block] == event) continue;
        this.renewed[block] = event;
        if (!this.renew(block)) return false;
      }
    }
    return true;
  }

  /** Checks every rate and fills the tree. A ceiling that is not finite asks for a smaller window. */
  private renewAll(): bool {
    const window = this.window;
    // For an instant, the rates are their own ceilings.
    const bounded = window != null && window.open(this.growth);
    this.weights = bounded ? this.rates + this.blocks : this.rates;
    this.growth = 0;
    this.patience = PATIENCE;
    for (let block = 0; block < this.blocks; block++) {
      if (bounded && !this.evaluate(this.rates, block)) return false;
      if (this.renew(block)) continue;
      if (!bounded) return false;
      this.growth = 0.5;
    }
    return this.growth != 0 || this.tree.total < Infinity;
  }

  private renew(block: i32): bool {
    if (!this.evaluate(this.weights, block)) return false;
    this.tree.set(block, this.sumsOf(block).total);
    return true;
  }

  @inline
  private evaluate(first: u32, block: i32): bool {
    return this.sumsOf(block).evaluate(
      changetype<Routine>(first + block),
      this.path.t,
      this.path.x,
    );
  }

  @inline
  private sumsOf(block: i32): Sums {
    return changetype<Sums>(this.sums.from(block * padded(this.blockSize + 2)));
  }
}
