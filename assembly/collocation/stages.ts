import { Clock } from '../adaptive/clock';
import { Tolerance } from '../adaptive/tolerance';
import { Anderson } from '../linalg/anderson';
import { Vector } from '../linalg/vector';
import { Jacobian } from '../run/jacobian';
import { Run } from '../run/run';
import { Sliding } from '../switches/sliding';
import { Basis } from './basis';
import { Integrals } from './integrals';
import { ModalSystem } from './modal-system';
import { NewtonSystem } from './newton-system';
import { OrderTable } from './order-table';
import { TriangularSystem } from './triangular-system';

const MOST_ITERATIONS: i32 = 30;
const ACCELERATED: i32 = 12;
/** Acceleration pays once a correction is more than this share of the last. */
const SLOW: f64 = 0.1;
/** The iteration ends at a correction of this share of the tolerance. */
const CONVERGED: f64 = 0.02;
/** A slide's weights are derivatives of the state, so it goes on to this share of that while it gains. */
const SLIDING: f64 = 1e-6;
/** Below this h^α ‖J‖ the iteration converges without a factorisation. */
const MILD: f64 = 0.5;

/**
 * Solves X = base + h^α A F and F = f(X) for the states X and slopes F at a step's nodes.
 *
 * It is Newton's method with one Jacobian for the whole step. Anderson acceleration makes up for that,
 * and for a system that is solved only roughly.
 *
 * X and F are both updated by increments. A small X then keeps its digits beside a large base, and
 * the error left in X is not multiplied by a stiff Jacobian into F.
 */
@final
export class StageSolver {
  /** The stages' states, less the state at the step's start. */
  readonly changes: Vector;
  readonly slopes: Vector;
  /** 1 / the tolerance of each compartment over this step. */
  readonly weights: Vector;
  /** The last correction of each compartment, as a multiple of its tolerance. */
  readonly errors: Vector;
  iterations: i32 = 0;
  private readonly length: i32;
  private readonly integrals: Integrals;
  private system: NewtonSystem | null = null;
  /** The Jacobian that the system was made for. */
  private jacobian: Jacobian | null = null;
  private readonly anderson: Anderson;
  /** The weighted correction of X, followed by `changes` and `slopes`. */
  private readonly iterate: Vector;
  private readonly corrections: Vector;
  private readonly mixWeights: Vector;
  private readonly state: Vector;
  private factored: bool = false;
  /** Under an inexact Jacobian, how many times a correction the error can be; otherwise 0. */
  private doubt: f64 = 0;
  private mixing: bool = false;

  constructor(
    private readonly run: Run,
    private readonly clock: Clock,
    private readonly tolerance: Tolerance,
    private readonly basis: Basis,
    private readonly table: OrderTable,
    /** h^α for each compartment, and 1 in the padding. */
    private readonly powers: Vector,
    private readonly sliding: Sliding | null,
  ) {
    const length = basis.stages * run.width;
    const iterate = Vector.zeros(3 * length);
    this.length = length;
    this.iterate = iterate;
    this.changes = iterate.from(length);
    this.slopes = iterate.from(2 * length);
    this.integrals = new Integrals(basis, table, run.width);
    this.anderson = new Anderson(length, 2 * length, ACCELERATED);
    this.corrections = Vector.zeros(length);
    this.weights = Vector.zeros(run.size);
    this.errors = Vector.zeros(run.size);
    this.mixWeights = Vector.zeros(run.size);
    this.state = Vector.zeros(run.size);
  }

  @inline
  get slides(): bool {
    return this.sliding !== null && changetype<Sliding>(this.sliding).count > 0;
  }

  /** Prepares for steps of the present powers, and returns false if a stage's matrix is singular. */
  factor(jacobian: Jacobian): bool {
    const run = this.run;
    let stiffness: f64 = 0;
    for (let i = 0; i < run.size; i++)
      stiffness = max(stiffness, this.powers[i] * jacobian.rowSums[i]);
    this.factored = stiffness > MILD;
    this.doubt = jacobian.isExact ? 0 : max(stiffness, 1);
    if (!this.factored) return true;
    this.changes.clear(this.length);
    this.updateWeights();
    if (this.jacobian !== jacobian) this.system = this.createSystem(jacobian);
    this.jacobian = jacobian;
    return changetype<NewtonSystem>(this.system).factor(this.weights);
  }

  private createSystem(jacobian: Jacobian): NewtonSystem {
    const size = this.run.size;
    const stages = this.basis.stages;
    if (this.table.isUniform) {
      const modal = new ModalSystem(size, stages, this.integrals.last, this.powers);
      if (modal.split(jacobian)) return modal;
    }
    return new TriangularSystem(jacobian, size, stages, this.integrals.lower, this.powers);
  }

  /** Takes base less the present state, and any prediction of `changes`. It tells whether the iteration converged. */
  solve(h: f64, offsets: Vector, prediction: Vector | null): bool {
    // A slide's weights follow from the slopes, so they need one more look at the last of those.
    return this.iterateFrom(h, offsets, prediction) && (!this.slides || this.findResiduals(h));
  }

  private iterateFrom(h: f64, offsets: Vector, prediction: Vector | null): bool {
    const rounding = (4 * f64.EPSILON) / this.tolerance.rtol;
    const converged = max(CONVERGED, rounding);
    // Near R0 = 1 the slopes that are left out cancel the others, and a mode of the true system hardly
    // decays. The factors then divide its correction by about h^α ‖J‖, and the exact ones would not.
    const proven = min(converged, max(CONVERGED / this.doubt, rounding));
    this.guess(offsets, prediction);
    this.anderson.restart();
    this.mixing = false;
    let least = Infinity;
    let idle = 0;
    for (this.iterations = 1; this.iterations <= MOST_ITERATIONS; this.iterations++) {
      if (!this.findResiduals(h)) return false;
      if (this.factored) changetype<NewtonSystem>(this.system).solve(this.corrections);
      const size = this.correct();
      const slow = size > SLOW * least;
      idle = size < 0.8 * least ? 0 : idle + 1;
      const gains = idle < 2 && this.iterations < MOST_ITERATIONS;
      const enough = this.slides && gains ? min(SLIDING * converged, proven) : proven;
      // The first guess is no estimate of F, so the first correction proves nothing.
      if (size <= enough && this.iterations > 1) return true;
      least = min(least, size);
      if (idle == 5 || isNaN(size)) return least <= 10 * proven && size <= 10 * proven;
      if (slow || this.mixing) this.accelerate();
    }
    return false;
  }

  /** Without a prediction X stays where it is, which suits stiff and mild problems alike. F is what X implies. */
  private guess(offsets: Vector, prediction: Vector | null): void {
    const width = this.run.width;
    const slopes = this.slopes;
    if (prediction) this.changes.copy(prediction, this.length);
    else this.changes.clear(this.length);
    this.corrections.combine(this.changes, -1, offsets, this.length);
    this.integrals.inverse.multiply(this.corrections, slopes);
    for (let first = 0; first < this.length; first += width) {
      for (let i = 0; i < width; i += 2) {
        slopes.setPair(first + i, f64x2.div(slopes.pair(first + i), this.powers.pair(i)));
      }
    }
  }

  /** Writes f(X) − F to the corrections. It returns false if f is not finite. */
  private findResiduals(h: f64): bool {
    const run = this.run;
    const width = run.width;
    for (let s = 0; s < this.basis.stages; s++) {
      const residual = this.corrections.from(s * width);
      this.state.combine(run.x, 1, this.changes.from(s * width), width);
      const t = this.clock.at(this.basis.nodes[s] * h);
      const slope = this.slopes.from(s * width);
      if (this.slides) {
        changetype<Sliding>(this.sliding).residual(s, t, this.state, slope, residual);
      } else {
        run.derivative.call(t, this.state, residual);
        residual.combine(residual, -1, slope, width);
      }
      if (!run.checkFinite(residual)) {
        this.errors.clear(width);
        this.errors[run.culprit] = NaN;
        return false;
      }
    }
    return true;
  }

  /** Applies the corrections, and returns the largest in X as a multiple of the tolerance. */
  private correct(): f64 {
    const width = this.run.width;
    const iterate = this.iterate;
    const changes = this.changes;
    const length = this.length;
    this.integrals.matrix.multiply(this.corrections, iterate);
    for (let i = 0; i < width; i += 2) {
      const power = this.powers.pair(i);
      let largest = f64x2.splat(0);
      for (let k = i; k < length; k += width) {
        const change = f64x2.mul(power, iterate.pair(k));
        iterate.setPair(k, change);
        changes.setPair(k, f64x2.add(changes.pair(k), change));
        largest = f64x2.pmax(f64x2.abs(change), largest);
      }
      this.errors.setPair(i, largest);
    }
    this.slopes.combine(this.slopes, 1, this.corrections, length);
    this.updateWeights();
    let size: f64 = 0;
    for (let i = 0; i < this.run.size; i++) {
      this.errors[i] *= this.weights[i];
      size = max(size, this.errors[i]);
    }
    return size;
  }

  private updateWeights(): void {
    const width = this.run.width;
    for (let i = 0; i < width; i += 2) {
      const start = this.run.x.pair(i);
      let size = f64x2.abs(start);
      for (let k = i; k < this.length; k += width) {
        size = f64x2.pmax(size, f64x2.abs(f64x2.add(start, this.changes.pair(k))));
      }
      const allowed = f64x2.add(this.tolerance.allowed(i, size), this.tolerance.widening.pair(i));
      this.weights.setPair(i, f64x2.div(f64x2.splat(1), allowed));
    }
  }

  /** The mixing needs one fixed norm, so it keeps the weights that it began with. */
  private accelerate(): void {
    const width = this.run.width;
    if (!this.mixing) this.mixWeights.copy(this.weights, width);
    this.mixing = true;
    for (let i = 0; i < width; i += 2) {
      for (let k = i; k < this.length; k += width) {
        this.iterate.setPair(k, f64x2.mul(this.iterate.pair(k), this.mixWeights.pair(i)));
      }
    }
    this.anderson.mix(this.iterate);
  }
}
