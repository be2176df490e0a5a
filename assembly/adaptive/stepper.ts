import { Simd, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Clock } from './clock';
import { Tolerance } from './tolerance';

/** A method that estimates its own error. The AdaptiveSolver decides what becomes of each attempt. */
export abstract class Stepper {
  /** Whether a part of a step can stand without the rest. A memory takes in whole steps only. */
  canCut: bool = true;
  /** How far a memory's sum may move the state from one step to the next, as a share of its largest size. */
  memoryError: f64 = 0;

  constructor(
    protected readonly run: Run,
    protected readonly clock: Clock,
    protected readonly tolerance: Tolerance,
  ) {}

  /** Starts afresh where the derivative is `slope`, and returns a first step to try. */
  abstract restart(slope: Vector): f64;

  /** The step to take in place of h, for a method that prefers certain sizes. */
  fit(h: f64): f64 {
    return h;
  }

  /**
   * Tries a step, and returns its error as a multiple of the tolerance, or NaN if a value was not
   * finite. Unless that is at most 1, it sets `run.culprit`.
   */
  abstract attempt(h: f64): f64;

  /** The state at a share θ of the attempted step. */
  abstract interpolate(theta: f64, out: Vector): void;

  /** Moves `run.x` to the end of the attempted step, and returns the next step to try. */
  abstract accept(h: f64, error: f64): f64;

  /** The step to try after one with this finite error was rejected. */
  abstract retry(h: f64, error: f64): f64;

  /** A step over which no compartment changes by more than a hundredth, or by its tolerance. */
  protected cautiousStep(slope: Vector): f64 {
    const x = this.run.x;
    let magnitude: f64 = 1;
    let speed: f64 = 0;
    for (let i = 0; i < this.run.width; i += 2) {
      const size = f64x2.abs(x.pair(i));
      const allowed = this.tolerance.allowed(i, size);
      magnitude = max(magnitude, Simd.largest(f64x2.div(size, allowed)));
      speed = max(speed, Simd.largest(f64x2.div(f64x2.abs(slope.pair(i)), allowed)));
    }
    const length = this.clock.distanceTo(this.clock.end);
    return max(min((0.01 * magnitude) / speed, length / 16), 1e-12 * length);
  }

  /** Blames the largest of the errors, or one that is NaN, and returns it. */
  protected findCulprit(errors: Vector): f64 {
    let culprit = 0;
    for (let i = 1; i < this.run.size && !isNaN(errors[culprit]); i++) {
      if (!(errors[i] <= errors[culprit])) culprit = i;
    }
    this.run.culprit = culprit;
    return errors[culprit];
  }
}
