import { Vector } from '../linalg/vector';
import { drawPairs, MOST_PAIRS } from '../random/ziggurat';
import { Outcome, Path, Sampler } from './path';

/** The events for which random numbers are drawn at once. */
const STOCK = MOST_PAIRS;

/** A function compiled from a small model's flows: its place in the function table. */
@unmanaged
@final
export class Events {
  /**
   * Makes events happen from the time `clock[0]` on. Each uses up a pair of `draws`: an exponential
   * number, which divided by the total rate is the wait, and a uniform one, which picks the flow. It
   * stops before an event later than `path.due`, and returns the draws that are left. `clock` then has
   * the times of the last event and of the next, which is NaN if a rate is bad. Its third entry is 1.
   */
  @inline
  call(path: Path, clock: Vector, draws: Vector): Vector {
    return call_indirect<Vector>(changetype<u32>(this), path.due, path.x, path.peak, clock, draws);
  }
}

/** Gillespie's direct method, for a few flows whose rates do not depend on the time. */
@final
export class Direct extends Sampler {
  private readonly clock: Vector = Vector.zeros(3);
  private readonly stock: Vector = Vector.zeros(2 * STOCK + 1);
  private used: i32 = 0;

  constructor(
    path: Path,
    private readonly events: Events,
  ) {
    super(path);
    this.clock[2] = 1;
    // An endless wait stops the events at the end of the stock, with no test of its own.
    this.stock[2 * STOCK] = Infinity;
  }

  restart(): void {
    this.clock[0] = this.path.from;
    this.restock();
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    for (const last = path.steps + steps; path.steps < last;) {
      const draws = this.stock.from(2 * this.used);
      const left = this.events.call(path, this.clock, draws);
      const events = <i32>((changetype<usize>(left) - changetype<usize>(draws)) >> 4);
      path.t = this.clock[0];
      path.steps += events;
      this.used += events;
      if (this.used == STOCK) this.restock();
      else if (isNaN(this.clock[1])) return Outcome.BadRate;
      else if (path.holdUntil(this.clock[1])) return Outcome.Done;
    }
    return Outcome.Running;
  }

  private restock(): void {
    drawPairs(this.stock, STOCK);
    this.used = 0;
  }
}
