import { Events } from '../events/events';
import { padded, Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { exponential } from '../random/ziggurat';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Flows, Sums } from './flows';
import { Lists } from '../run/lists';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { SumTree } from './sum-tree';
import { Window } from './window';

/** The rejections, beyond one for every two events, after which a window is halved. */
const MOST_REJECTIONS: f64 = 16;

/**
 * Gillespie's method for many flows, for rates that change between events, or for a model's own events. The flows are in blocks
 * of equal size, a tree draws the block, and an event renews only the blocks that read what it changed.
 *
 * With a window, the tree holds ceilings on the blocks' rates, and candidates are thinned (Lewis and
 * Shedler): one becomes an event with the probability rate / ceiling. That is exact for any ceiling
 * that holds, whereas integrating the rates could step over a narrow pulse.
 */
@final
export class Blocked extends Solver {
  private readonly blocks: i32;
  private readonly tree: SumTree;
  private readonly sums: Vector;
  /** The event at which each block was last renewed. */
  private readonly renewed: Vector;
  /** The first of the routines that fill the tree. */
  private weights: u32;
  /** By what factor the window must change before the next draw; 0 if it may stay. */
  private growth: f64 = 0;
  private rejectionsLeft: f64 = 0;
  /** Whether the model's events are to be looked at before the next draw. */
  private stopped: bool = false;

  /**
   * @param rates The first block's routine. Those of the others follow it in the table, and with a
   *   window those of their ceilings follow next.
   * @param readers The blocks whose weight depends on each entry of `x`.
   * @param totals Writes the sums of compartments that follow the state in `x`. There may be none.
   * @param breakpoints Those of the events' conditions, if they depend on the time.
   */
  constructor(
    run: Run,
    private readonly flows: Flows,
    private readonly rates: u32,
    private readonly blockSize: i32,
    private readonly readers: Lists,
    private readonly window: Window | null,
    private readonly totals: Routine,
    private readonly breakpoints: Breakpoints | null,
  ) {
    super(run);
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
    this.addUp();
    this.stopped = this.run.events !== null;
  }

  advance(steps: i32): Status {
    const run = this.run;
    const window = this.window;
    for (; steps > 0; steps--) {
      if (this.stopped) {
        const status = this.visitEvents();
        if (status != Status.Running) return status;
      }
      if (this.growth != 0) {
        if (!this.renewAll()) return Status.BadRate;
        steps -= this.blocks - 1;
        continue;
      }
      let t = run.t + exponential() / this.tree.total;
      if (window != null && t > window.end && window.end < run.until) {
        // The wait has no memory, so it may be drawn again from the end of the window.
        t = window.end;
        this.growth = 2;
      }
      if (run.events !== null && this.stopsBefore(t)) continue;
      if (t > run.due && run.holdUntil(t)) return Status.Done;
      run.t = t;
      if (this.growth == 0 && !this.tryEvent()) return Status.BadRate;
    }
    return Status.Running;
  }

  /** Moves to the first time up to t at which an event may fire, if there is one. The horizon is one. */
  private stopsBefore(t: f64): bool {
    const run = this.run;
    const breakpoints = this.breakpoints;
    const due = min(run.nextEvent, run.until);
    const stop = breakpoints ? breakpoints.next(run.t, min(due, t)) : min(due, t);
    this.stopped = changetype<Events>(run.events).watches || stop < t;
    if (stop == t) return false;
    run.t = stop < run.until - run.slack(run.until) ? stop : run.until;
    run.holdUntil(run.t - run.slack(run.t));
    return true;
  }

  private visitEvents(): Status {
    const run = this.run;
    const events = changetype<Events>(run.events);
    const firings = events.firings;
    const breakpoints = this.breakpoints;
    const status = events.visit(breakpoints ? breakpoints.slack(run.t) : 0);
    this.stopped = false;
    if (events.firings > firings) {
      this.addUp();
      this.growth = 1;
    }
    return status == Status.Running && run.t == run.until && run.holdUntil(Infinity)
      ? Status.Done
      : status;
  }

  private addUp(): void {
    const x = this.run.x;
    if (this.totals.exists) this.totals.call(this.run.t, x, x.from(this.run.size));
  }

  /** It returns false if it meets a bad rate. */
  private tryEvent(): bool {
    const run = this.run;
    const window = this.window;
    const block = this.tree.find(uniform() * this.tree.total);
    if (block >= this.blocks) return true;
    if (window != null && !this.evaluate(this.rates, block)) return false;
    const sums = this.sumsOf(block);
    if (this.tree.remainder >= sums.total) {
      if (--this.rejectionsLeft < 0) this.growth = 0.5;
      return true;
    }
    const flow = block * this.blockSize + sums.find(this.tree.remainder);
    this.flows.fire(flow, run, run.t);
    run.steps++;
    this.rejectionsLeft = min(this.rejectionsLeft + 0.5, MOST_REJECTIONS);
    if (window != null && !window.holds()) this.growth = 2;
    else if (!this.renewAfter(flow)) this.growth = 0.5;
    return true;
  }

  private renewAfter(flow: i32): bool {
    const targets = this.flows.targets;
    const readers = this.readers;
    const event = this.run.steps;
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
    this.rejectionsLeft = MOST_REJECTIONS;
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
    return this.sumsOf(block).evaluate(changetype<Routine>(first + block), this.run.t, this.run.x);
  }

  @inline
  private sumsOf(block: i32): Sums {
    return changetype<Sums>(this.sums.from(block * padded(this.blockSize + 2)));
  }
}
