import { Anderson } from '../linalg/anderson';
import { Vector } from '../linalg/vector';
import { Factors, Jacobian } from '../run/jacobian';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { march, Steps } from '../run/stepped';
import { GrunwaldSolver } from './grunwald';

const MOST_ITERATIONS: i32 = 60;
/** The relative error at which the iteration ends. It is tiny because it recurs at every step. */
const CONVERGED: f64 = 1e-16;
/** A relative correction that no longer shrinks is accepted as rounding below this, or in a stiff step up to that. */
const NOISE: f64 = 1e-11;
const MOST_NOISE: f64 = 1e-7;
/** The iterates that Anderson acceleration mixes, and after which it gets a new Jacobian. */
const ACCELERATED: i32 = 20;

/** x[n] = x₀ + h^α Σ w[k] f[n − k], solved by Newton's method. At order 1 it is backward Euler. */
@final
class ImplicitGrunwald extends GrunwaldSolver {
  private factors: Factors | null = null;
  private readonly anderson: Anderson;
  /** The state before the step. */
  private readonly start: Vector;
  /** The weighted correction, followed by the state that it led to. */
  private readonly iterate: Vector;
  private readonly base: Vector;
  private readonly correction: Vector;
  private readonly weights: Vector;
  private stale: bool = true;
  private noise: f64 = NOISE;

  constructor(run: Run, steps: Steps, orders: Vector, direct: bool) {
    super(run, steps, orders, direct);
    this.anderson = new Anderson(run.width, run.width, ACCELERATED);
    this.start = Vector.zeros(run.size);
    this.iterate = Vector.zeros(2 * run.width);
    this.base = Vector.zeros(run.size);
    this.correction = Vector.zeros(run.size);
    this.weights = Vector.zeros(run.size);
  }

  @inline
  private get jacobian(): Jacobian {
    return changetype<Jacobian>(this.run.jacobian);
  }

  @inline
  private get canRefine(): bool {
    return this.run.refinementCost < Infinity;
  }

  /** It counts each step, so that it can go on from one that waited for a Jacobian. */
  protected march(last: f64): Status {
    let status = Status.Running;
    while (status == Status.Running && this.run.steps < last)
      status = march(this, this.run.steps + 1);
    return status;
  }

  step(t: f64, next: f64, _h: f64): Status {
    const run = this.run;
    if (this.carries) this.carry();
    for (let i = 0; i < run.width; i += 2) {
      this.base.setPair(i, f64x2.add(this.origin.pair(i), this.memory.past(i >> 1)));
    }
    const end = next - this.inset(next);
    if (this.canRefine) this.start.copy(run.x, run.width);
    if (!(this.jacobian.isExact ? this.solve(end) : this.solveAccelerated(end))) {
      if (!this.canRefine) return Status.NoConvergence;
      run.x.copy(this.start, run.width);
      run.t = t;
      this.factors = null;
      this.stale = true;
      return Status.WantsJacobian;
    }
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
      if (rate > 0.5 && size < this.noise) return true;
      this.stale = rate > 0.003 && size > NOISE;
      last = size;
    }
    return false;
  }

  /**
   * For an inexact Jacobian, under which a correction can be far smaller than the error. The iteration
   * therefore goes on until the corrections are rounding.
   */
  private solveAccelerated(t: f64): bool {
    const x = this.run.x;
    const width = this.run.width;
    const iterate = this.iterate;
    let least = Infinity;
    for (let iteration = 0, idle = 0; iteration < MOST_ITERATIONS; iteration++) {
      const restarts = iteration % ACCELERATED == 0;
      if (restarts && !this.factor(t)) return false;
      const size = this.correct(t);
      if (isNaN(size)) return !this.canRefine;
      idle = size < 0.8 * least ? 0 : idle + 1;
      least = min(least, size);
      const noise = this.canRefine ? NOISE / 100 : this.noise;
      if (size <= 4 * f64.EPSILON || (idle >= 4 && size < noise)) return !this.isSuspect();
      if (restarts) this.anderson.restart();
      for (let i = 0; i < this.run.size; i++) {
        if (restarts) this.weights[i] = 1 / (abs(x[i]) + abs(this.base[i]) + 1e-150);
        iterate[i] = this.weights[i] * this.correction[i];
      }
      iterate.from(width).copy(x, width);
      this.anderson.mix(iterate);
      x.copy(iterate.from(width), width);
    }
    return false;
  }

  /** A long step has several solutions. Acceleration can end at one that turns growth into a change of sign. */
  private isSuspect(): bool {
    const run = this.run;
    for (let i = 0; i < run.size && this.canRefine; i++) {
      if (run.x[i] < run.lowest[i] && this.start[i] >= 0) return true;
    }
    return false;
  }

  private factor(t: f64): bool {
    const run = this.run;
    for (let i = 0; i < run.size; i++) this.weights[i] = 1 / max(abs(run.x[i]), 1e-150);
    this.jacobian.update(t, run.x);
    // Fast rates that cancel leave their rounding in the slow modes, times the step.
    let stiffness: f64 = 0;
    for (let i = 0; i < run.size; i++)
      stiffness = max(stiffness, this.powers[i] * this.jacobian.rowSums[i]);
    this.noise = min(max(NOISE, 4 * f64.EPSILON * stiffness), MOST_NOISE);
    if (this.factors === null) this.factors = this.jacobian.createFactors(false);
    const factors = changetype<Factors>(this.factors);
    if (!factors.factor(f64x2(1, 0), this.powers, this.weights)) return false;
    // With h^α λ > 1 for a growing mode, the scheme turns growth into a change of sign.
    if (factors.sign < 0 && isNaN(run.unstableAt)) run.unstableAt = t;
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
    if (run.checkFinite(correction)) changetype<Factors>(this.factors).solve(correction);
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
