import { LU } from '../linalg/lu';
import { Vector } from '../linalg/vector';
import { Jacobian } from '../run/jacobian';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { Steps } from '../run/stepped';
import { GrunwaldSolver } from './grunwald';

const MOST_ITERATIONS: i32 = 60;
/** The relative error at which the iteration ends. It is tiny because it recurs at every step. */
const CONVERGED: f64 = 1e-16;
/** A relative correction that no longer shrinks is accepted as rounding below this. */
const NOISE: f64 = 1e-11;

/** x[n] = x₀ + h^α Σ w[k] f[n − k], solved by Newton's method. At order 1 it is backward Euler. */
@final
class ImplicitGrunwald extends GrunwaldSolver {
  private readonly jacobian: Jacobian;
  private readonly lu: LU;
  private readonly base: Vector;
  private readonly correction: Vector;
  private readonly weights: Vector;
  private stale: bool = true;

  constructor(run: Run, steps: Steps, orders: Vector, direct: bool) {
    super(run, steps, orders, direct);
    this.jacobian = new Jacobian(run);
    this.lu = new LU(run.size);
    this.base = Vector.zeros(run.size);
    this.correction = Vector.zeros(run.size);
    this.weights = Vector.zeros(run.size);
  }

  step(_t: f64, next: f64, _h: f64): Status {
    const run = this.run;
    if (this.carries) this.carry();
    for (let i = 0; i < run.width; i += 2) {
      this.base.setPair(i, f64x2.add(this.origin.pair(i), this.memory.past(i >> 1)));
    }
    if (!this.solve(next - this.inset(next))) return Status.NoConvergence;
    // f(x) itself would carry what error is left in x, times a stiff Jacobian.
    for (let i = 0; i < run.size; i++) this.slope[i] = (run.x[i] - this.base[i]) / this.powers[i];
    this.memory.push(this.slope);
    return run.inspect();
  }

  private solve(t: f64): bool {
    let last = Infinity;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (this.stale && !this.factor(t)) return false;
      const size = this.correct(t);
      // A state that is not finite is reported as such by the caller.
      if (isNaN(size)) return true;
      const rate = size / last;
      if (size <= CONVERGED || (iteration > 0 && size * rate <= CONVERGED)) return true;
      if (rate > 0.5 && size < NOISE) return true;
      this.stale = rate > 0.003 && size > NOISE;
      last = size;
    }
    return false;
  }

  private factor(t: f64): bool {
    const run = this.run;
    for (let i = 0; i < run.size; i++) this.weights[i] = 1 / max(abs(run.x[i]), 1e-150);
    this.jacobian.update(t, run.x);
    if (!this.jacobian.factor(this.lu, this.powers, this.weights)) return false;
    // With h^α λ > 1 for a growing mode, the scheme turns growth into a change of sign.
    if (this.lu.sign < 0 && isNaN(run.unstableAt)) run.unstableAt = t;
    this.stale = false;
    return true;
  }

  /** Takes one Newton step, and returns its largest relative size. */
  private correct(t: f64): f64 {
    const run = this.run;
    const x = run.x;
    const correction = this.correction;
    run.derivative.call(t, x, correction);
    for (let i = 0; i < run.size; i++) {
      correction[i] = this.base[i] - x[i] + this.powers[i] * correction[i];
    }
    if (run.checkFinite(correction)) this.lu.solve(correction);
    let largest: f64 = 0;
    for (let i = 0; i < run.size; i++) {
      x[i] += correction[i];
      largest = max(largest, abs(correction[i]) / (abs(x[i]) + abs(this.base[i]) + 1e-280));
    }
    return largest;
  }
}

export function createImplicitGrunwald(
  run: Run,
  steps: Steps,
  orders: Vector,
  direct: bool,
): Solver {
  return new ImplicitGrunwald(run, steps, orders, direct);
}
