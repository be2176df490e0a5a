import { padded, Vector } from '../linalg/vector';
import { Routine } from './routine';

/**
 * Tells by interval arithmetic what a model's curves can do between two times, which samples could
 * not. It may doubt an interval needlessly, but clears a short enough one.
 */
@final
export class Enclosure {
  /** The state and then the clocks, at each end of the interval. */
  private readonly ends: Vector;
  private readonly answers: Vector = Vector.zeros(2);

  /**
   * src/compiler/enclosure.ts describes the two routines.
   * @param followsState Whether a function of the state can be steep.
   */
  constructor(
    private readonly clocks: Routine,
    private readonly clockCount: i32,
    private readonly doubts: Routine,
    private readonly size: i32,
    readonly followsState: bool,
  ) {
    this.ends = Vector.zeros(2 * (padded(size) + padded(clockCount)));
  }

  /** Whether a switch on a curve, such as `sin(t) > 0.99`, may change. */
  maySwitch(start: f64, end: f64, x: Vector): bool {
    return this.ask(start, x, end, x)[0] != 0;
  }

  /** Whether a function may do most of its change in a small part of the way. */
  mayBeSteep(start: f64, first: Vector, end: f64, last: Vector): bool {
    return this.ask(start, first, end, last)[1] != 0;
  }

  private ask(start: f64, first: Vector, end: f64, last: Vector): Vector {
    const width = padded(this.size);
    const other = this.ends.from(width + padded(this.clockCount));
    this.ends.copy(first, width);
    other.copy(last, width);
    this.clocks.call(start, first, this.ends.from(width));
    this.clocks.call(end, last, other.from(width));
    this.doubts.call(start, this.ends, this.answers);
    return this.answers;
  }
}

export function createEnclosure(
  clocks: Routine,
  clockCount: i32,
  doubts: Routine,
  size: i32,
  followsState: bool,
): Enclosure {
  return new Enclosure(clocks, clockCount, doubts, size, followsState);
}
