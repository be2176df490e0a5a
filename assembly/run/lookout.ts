import { padded, Vector } from '../linalg/vector';
import { Routine } from './routine';

/**
 * Tells by interval arithmetic what a model's curves in time can do between two times, which samples
 * could not. It may doubt an interval needlessly, but clears a short enough one.
 */
@final
export class Lookout {
  private readonly ends: Vector;
  private readonly answers: Vector = Vector.zeros(2);

  /** src/wasm/lookout.ts describes the two routines. */
  constructor(
    private readonly clocks: Routine,
    private readonly clockCount: i32,
    private readonly doubts: Routine,
  ) {
    this.ends = Vector.zeros(2 * padded(clockCount));
  }

  /** Whether a switch on a curve, such as `sin(t) > 0.99`, may change. */
  maySwitch(start: f64, end: f64): bool {
    return this.ask(start, end)[0] != 0;
  }

  /** Whether a curve may be much larger within than at either end. */
  mayHidePulse(start: f64, end: f64): bool {
    return this.ask(start, end)[1] != 0;
  }

  private ask(start: f64, end: f64): Vector {
    this.clocks.call(start, this.answers, this.ends);
    this.clocks.call(end, this.answers, this.ends.from(padded(this.clockCount)));
    this.doubts.call(start, this.ends, this.answers);
    return this.answers;
  }
}

export function createLookout(clocks: Routine, clockCount: i32, doubts: Routine): Lookout {
  return new Lookout(clocks, clockCount, doubts);
}
