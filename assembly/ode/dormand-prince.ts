import { Clock } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { Tolerance } from '../adaptive/tolerance';
import { weightedPair } from '../linalg/product';
import { Simd, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { COUPLINGS, DENSE_WEIGHTS, ERROR_WEIGHTS, NODES, STAGES } from './dormand-prince-tableau';

// A proportional–integral controller, which keeps the step steady at the edge of stability.
const SAFETY: f64 = 0.9;
const PRESENT_GAIN: f64 = 0.17;
const PAST_GAIN: f64 = 0.04;
/** The logarithm of the least error that the controller tells from 0. */
const LOG_LEAST_ERROR: f64 = -14;

/** The explicit Runge–Kutta method of order 5, whose last slope is the next step's first. */
@final
export class DormandPrince extends Stepper {
  /** The slopes of the stages, one after another. */
  private readonly slopes: Vector;
  private readonly stage: Vector;
  private readonly next: Vector;
  private readonly errors: Vector;
  private h: f64 = 0;
  private lastLogError: f64 = 0;
  private retried: bool = false;

  constructor(run: Run, clock: Clock, tolerance: Tolerance) {
    super(run, clock, tolerance);
    this.slopes = Vector.zeros(STAGES * run.width);
    this.stage = Vector.zeros(run.size);
    this.next = Vector.zeros(run.size);
    this.errors = Vector.zeros(run.size);
  }

  restart(slope: Vector): f64 {
    this.slopes.copy(slope, this.run.width);
    this.lastLogError = 0;
    return this.cautiousStep(slope);
  }

  attempt(h: f64): f64 {
    const run = this.run;
    const width = run.width;
    const x = run.x;
    const slopes = this.slopes;
    const step = f64x2.splat(h);
    this.h = h;
    let couplings = COUPLINGS;
    for (let s = 1; s < STAGES; s++) {
      const stage = s < STAGES - 1 ? this.stage : this.next;
      for (let i = 0; i < width; i += 2) {
        const slope = weightedPair(couplings, s, slopes, width, i);
        stage.setPair(i, Simd.addProduct(x.pair(i), step, slope));
      }
      run.derivative.call(this.clock.at(NODES[s] * h), stage, slopes.from(s * width));
      couplings = couplings.from(s);
    }
    let largest = f64x2.splat(0);
    let within = i64x2.splat(-1);
    for (let i = 0; i < width; i += 2) {
      const size = f64x2.pmax(f64x2.abs(x.pair(i)), f64x2.abs(this.next.pair(i)));
      const scale = f64x2.div(step, this.tolerance.allowed(i, size));
      const error = f64x2.abs(
        f64x2.mul(scale, weightedPair(ERROR_WEIGHTS, STAGES, slopes, width, i)),
      );
      this.errors.setPair(i, error);
      largest = f64x2.pmax(largest, error);
      within = v128.and(within, f64x2.le(error, f64x2.splat(1)));
    }
    return i64x2.all_true(within) ? Simd.largest(largest) : this.findCulprit(this.errors);
  }

  interpolate(theta: f64, out: Vector): void {
    const width = this.run.width;
    const x = this.run.x;
    const slopes = this.slopes;
    const rest = 1 - theta;
    const change = f64x2.splat(theta * theta * (3 - 2 * theta));
    const first = f64x2.splat(this.h * theta * rest * rest);
    const last = f64x2.splat(-this.h * theta * theta * rest);
    const bump = f64x2.splat(this.h * theta * theta * rest * rest);
    for (let i = 0; i < width; i += 2) {
      let sum = f64x2.mul(bump, weightedPair(DENSE_WEIGHTS, STAGES, slopes, width, i));
      sum = Simd.addProduct(sum, first, slopes.pair(i));
      sum = Simd.addProduct(sum, last, slopes.pair((STAGES - 1) * width + i));
      sum = Simd.addProduct(sum, change, f64x2.sub(this.next.pair(i), x.pair(i)));
      out.setPair(i, f64x2.add(x.pair(i), sum));
    }
  }

  accept(h: f64, error: f64): f64 {
    const width = this.run.width;
    this.run.x.copy(this.next, width);
    this.slopes.copy(this.slopes.from((STAGES - 1) * width), width);
    const logError = max(Math.log(error), LOG_LEAST_ERROR);
    const factor = SAFETY * Math.exp(PAST_GAIN * this.lastLogError - PRESENT_GAIN * logError);
    const growth = this.retried && factor > 1 ? 1 : factor;
    this.lastLogError = logError;
    this.retried = false;
    return h * growth;
  }

  retry(h: f64, error: f64): f64 {
    this.retried = true;
    return h * max(0.1, SAFETY * Math.pow(error, -0.2));
  }

  /** h · |λ| for the fastest mode, from the last two stages, which are at the same time. */
  stiffness(): f64 {
    const width = this.run.width;
    const slopes = this.slopes.from((STAGES - 2) * width);
    let rise = f64x2.splat(0);
    let shift = f64x2.splat(0);
    for (let i = 0; i < width; i += 2) {
      const allowed = this.tolerance.allowed(i, f64x2.abs(this.next.pair(i)));
      const df = f64x2.div(f64x2.sub(slopes.pair(width + i), slopes.pair(i)), allowed);
      const dx = f64x2.div(f64x2.sub(this.next.pair(i), this.stage.pair(i)), allowed);
      rise = Simd.addProduct(rise, df, df);
      shift = Simd.addProduct(shift, dx, dx);
    }
    return this.h * sqrt(Simd.sum(rise) / Simd.sum(shift));
  }
}
