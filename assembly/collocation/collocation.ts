import { Clock, SHORTEST_STEP } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { Tolerance } from '../adaptive/tolerance';
import { addProduct, weightedPair } from '../linalg/product';
import { Vector } from '../linalg/vector';
import { Jacobian } from '../run/jacobian';
import { Run } from '../run/run';
import { SparseJacobian } from '../run/sparse-jacobian';
import { Status } from '../run/status';
import { Sliding } from '../switches/sliding';
import { Basis } from './basis';
import { History } from './history';
import { OrderTable } from './order-table';
import { LOOSEST_PREDICTED, Predictor } from './predictor';
import { StageSolver } from './stages';

const SAFETY: f64 = 0.92;
const MOST_GROWTH: f64 = 8;
/** After more iterations than this, the Jacobian is renewed even if the step stays the same. */
const SLOW_CONVERGENCE: i32 = 8;
/** The onset lasts at most this share of a piece. */
const ONSET_SHARE: f64 = 1e-6;

/** The history sums terms as large as a compartment ever was, and rounds at this share of that. */
const HISTORY_ROUNDING: f64 = 64 * f64.EPSILON;

function stagesFor(rtol: f64): i32 {
  return rtol < 1e-8 ? 12 : 8;
}

/**
 * Collocation for x = x₀ + I^α f: on each step, f is the polynomial through its values at the Radau
 * nodes. At order 1 it is the Radau IIA method, and keeps no history.
 *
 * The output is the polynomial through the states at the step's start and nodes, and its top
 * Legendre coefficient is the error estimate. Unlike one of f, a stiff mode does not inflate it.
 *
 * At the start of a piece x moves like t^α, which no polynomial follows. The first steps, the onset,
 * therefore end before any output, and answer only for the error that they leave behind: that of f,
 * which fades like (t / onset)^(1−α).
 */
@final
export class Collocation extends Stepper {
  /** A bound on the eigenvalues of the last Jacobian. */
  fastestRate: f64 = 0;
  /** How many explicit steps could end the run instead. */
  explicitCost: f64 = Infinity;
  /** The failures of Newton's method under an inexact Jacobian, less a share of its successes. */
  private failures: f64 = 0;
  private readonly basis: Basis;
  /** Preferred steps are whole rungs of a ladder: the run's length times e^(rung · spacing). */
  private readonly spacing: f64;
  private readonly history: History | null;
  private readonly solver: StageSolver;
  private readonly powers: Vector;
  private readonly offsets: Vector;
  private readonly errors: Vector;
  private readonly interpolation: Vector;
  private readonly firstSlope: Vector;
  /** Only a model with a sparse Jacobian has one, which it can afford to factor at every step. */
  private predictor: Predictor | null = null;
  private onset: f64 = 0;
  /** The step that the solver is prepared for; 0 if it must prepare anew. */
  private prepared: f64 = 0;
  /** The step that would just have met the tolerance last time; 0 after a restart or a rejection. */
  private lastIdeal: f64 = 0;

  constructor(
    run: Run,
    clock: Clock,
    tolerance: Tolerance,
    private readonly orders: Vector,
    private readonly sliding: Sliding | null,
  ) {
    super(run, clock, tolerance);
    const basis = new Basis(stagesFor(tolerance.rtol));
    const accuracy = 1e-3 * min(max(tolerance.rtol, 1e-13), 1e-8);
    const spacing = (Math.PI * Math.PI) / -Math.log(accuracy);
    const powers = Vector.zeros(run.size);
    let fractional = false;
    for (let i = 0; i < run.width; i++) powers[i] = 1;
    for (let i = 0; i < run.size; i++) fractional = fractional || orders[i] < 1;
    this.canCut = !fractional;
    this.memoryError = fractional ? max(accuracy, HISTORY_ROUNDING) : 0;
    this.basis = basis;
    this.spacing = spacing;
    this.powers = powers;
    const table = new OrderTable(orders, run.size);
    this.history = fractional ? new History(run, basis, table, spacing) : null;
    this.solver = new StageSolver(run, clock, tolerance, basis, table, powers, sliding);
    this.offsets = Vector.zeros(basis.stages * run.width);
    this.errors = Vector.zeros(run.size);
    this.firstSlope = Vector.zeros(run.size);
    this.interpolation = Vector.zeros(basis.stages);
  }

  @inline
  private get jacobian(): Jacobian {
    return changetype<Jacobian>(this.run.jacobian);
  }

  /** The state has moved since the last attempt, and not along its polynomial. */
  forgetStep(): void {
    const predictor = this.predictor;
    if (predictor) predictor.lastStep = 0;
  }

  restart(slope: Vector): f64 {
    const run = this.run;
    this.prepared = 0;
    this.lastIdeal = 0;
    this.forgetStep();
    this.firstSlope.copy(slope, run.width);
    if (this.history === null) return this.cautiousStep(slope);
    // Errors fade only until the dynamics set in, which they do when t^α ‖J‖ nears 1.
    let onset = min(
      ONSET_SHARE * this.clock.distanceTo(this.clock.end),
      this.clock.distanceTo(run.recorder.after(run.t + run.slack(run.t))),
    );
    this.jacobian.update(this.clock.at(0), run.x);
    for (let i = 0; i < run.size; i++) {
      onset = min(onset, Math.pow(this.jacobian.rowSums[i], -1 / this.orders[i]));
    }
    this.onset = max(onset, 1e25 * SHORTEST_STEP * (run.until - run.from));
    return this.onset / 16;
  }

  fit(h: f64): f64 {
    return this.stepAt(floor(this.rungOf(h)));
  }

  attempt(h: f64): f64 {
    const run = this.run;
    const solver = this.solver;
    run.implicit = true;
    const predictor = this.predictor;
    this.findOffsets(h);
    let converged = false;
    if (predictor !== null && predictor.predict(h, solver.changes))
      converged = this.solve(h, predictor.changes);
    converged = converged || this.solve(h, null);
    if (predictor) {
      predictor.lastStep = converged && !solver.slides && this.clock.elapsed >= this.onset ? h : 0;
      predictor.isAccepted = false;
    }
    if (!converged) return isNaN(this.findCulprit(solver.errors)) ? NaN : this.fail(h);
    this.failures = max(this.failures - 0.125, 0);
    if (this.clock.elapsed + h < this.onset) this.estimateOnsetErrors(h);
    else this.estimateErrors();
    const error = this.findCulprit(this.errors);
    return solver.slides ? max(error, changetype<Sliding>(this.sliding).error()) : error;
  }

  interpolate(theta: f64, out: Vector): void {
    const width = this.run.width;
    this.basis.interpolation(theta, this.interpolation);
    for (let i = 0; i < width; i += 2) {
      const change = weightedPair(
        this.interpolation,
        this.basis.stages,
        this.solver.changes,
        width,
        i,
      );
      out.setPair(i, f64x2.add(this.run.x.pair(i), change));
    }
  }

  accept(h: f64, error: f64): f64 {
    const run = this.run;
    const stages = this.basis.stages;
    const change = this.solver.changes.from((stages - 1) * run.width);
    // A compartment that limits a step of this order, and yet hardly moves, may be noise.
    const limiting = run.culprit;
    if (error > 0.01 && abs(change[limiting]) < 0.01 * abs(run.x[limiting]))
      this.tolerance.noteRejection(limiting, h);
    run.x.combine(run.x, 1, change, run.width);
    const predictor = this.predictor;
    if (!(this.jacobian instanceof SparseJacobian)) this.predictor = null;
    else if (predictor) predictor.isAccepted = true;
    else if (this.tolerance.rtol <= LOOSEST_PREDICTED)
      this.predictor = new Predictor(run, this.basis);
    const history = this.history;
    if (history !== null) {
      const coefficients = this.offsets;
      coefficients.clear(stages * run.width);
      addProduct(
        coefficients,
        stages,
        this.basis.toLegendre,
        stages,
        1,
        this.solver.slopes,
        stages,
        run.width,
      );
      coefficients.scale(h, coefficients, stages * run.width);
      history.push(h, coefficients);
      for (let i = 0; i < run.size; i++) {
        if (this.orders[i] < 1) this.tolerance.raiseFloor(i, HISTORY_ROUNDING * abs(run.x[i]));
      }
    }
    // A power law lets steps grow with the elapsed time. Following the trend of the ideal step, up to
    // that rate, keeps the controller from lagging behind.
    const ideal = h * min(Math.pow(error, -1 / <f64>stages), MOST_GROWTH);
    const aging = min(this.clock.elapsed / max(this.clock.elapsed - h, 0), 3);
    const trend = this.lastIdeal > 0 ? min(max(ideal / this.lastIdeal, 0.5), aging) : 1;
    this.lastIdeal = ideal;
    const next = min(SAFETY * ideal * trend, MOST_GROWTH * h);
    // No step may leave the onset from so near the start that t^α spoils its polynomial.
    return this.clock.elapsed < this.onset
      ? min(next, max(this.clock.elapsed, this.onset / 2 - this.clock.elapsed))
      : next;
  }

  retry(h: f64, error: f64): f64 {
    this.lastIdeal = 0;
    // A first step's error falls only about as fast as the step.
    if (this.clock.elapsed == 0 && this.history !== null) return h * max(0.5 / error, 1e-6);
    return h * max(SAFETY * Math.pow(error, -1 / <f64>this.basis.stages), 0.1);
  }

  /** Asks for a better Jacobian after so many failures, if that is worth its cost, and tells whether it did. */
  refineAfter(failures: f64): bool {
    const run = this.run;
    if (!(this.failures > failures && run.refinementCost < this.explicitCost)) return false;
    this.failures = 0;
    run.wanted = Status.WantsJacobian;
    return true;
  }

  /** Takes note that Newton's method failed, and returns the error of such a step. */
  private fail(h: f64): f64 {
    const run = this.run;
    if (!this.jacobian.isExact && run.until - run.t > h * 100) this.failures++;
    // A better Jacobian costs more to factor, and the more so the larger the model.
    this.refineAfter(10 + <f64>min(run.size, 1000) / 32);
    return Infinity;
  }

  /** The height of a step on the ladder; exactly a whole number for a step that `fit` returned. */
  private rungOf(h: f64): f64 {
    const rung = Math.log(h / (this.run.until - this.run.from)) / this.spacing;
    return this.stepAt(nearest(rung)) == h
      ? nearest(rung)
      : rung == floor(rung)
        ? rung - 1e-9
        : rung;
  }

  private stepAt(rung: f64): f64 {
    return (this.run.until - this.run.from) * Math.exp(rung * this.spacing);
  }

  /** Solves for the stages, from a `guess` of their changes if there is one. */
  private solve(h: f64, guess: Vector | null): bool {
    const solver = this.solver;
    const isPrepared = h == this.prepared && !solver.slides && guess === null;
    if (!isPrepared && !this.prepare(h, guess)) {
      solver.errors.clear(this.run.width);
      return false;
    }
    const converged = solver.solve(h, this.offsets, guess);
    if (!converged || solver.iterations > SLOW_CONVERGENCE) this.prepared = 0;
    return converged;
  }

  private prepare(h: f64, guess: Vector | null): bool {
    const run = this.run;
    const orders = this.orders;
    // A piece can start where a slope is all but infinite, as that of sqrt(I − 50) at its switch.
    // Newton's corrections would then be tiny, and pass for convergence.
    const ahead = this.clock.elapsed == 0 && this.history === null ? h / 2 : 0;
    this.errors.combine(run.x, ahead, this.firstSlope, run.width);
    if (guess)
      this.errors.combine(run.x, 1, guess.from((this.basis.stages / 2) * run.width), run.width);
    this.jacobian.update(this.clock.at(h / 2), this.errors);
    this.fastestRate = 0;
    for (let i = 0; i < run.size; i++) {
      const repeats = i > 0 && orders[i] == orders[i - 1];
      this.powers[i] = repeats ? this.powers[i - 1] : Math.pow(h, orders[i]);
      this.fastestRate = max(this.fastestRate, this.jacobian.rowSums[i]);
    }
    if (this.solver.slides) {
      changetype<Sliding>(this.sliding).prepare(
        this.clock.at(0),
        this.basis,
        this.powers,
        this.jacobian,
      );
    }
    this.prepared = this.solver.factor(this.jacobian) ? h : 0;
    return this.prepared == h;
  }

  /** What the state at each node would be with f = 0 on this step, less the present state. */
  private findOffsets(h: f64): void {
    const run = this.run;
    const history = this.history;
    if (history === null) return;
    for (let s = 0; s < this.basis.stages; s++) {
      for (let i = 0; i < run.width; i++) {
        this.offsets[s * run.width + i] = this.orders[i] < 1 ? run.origin[i] - run.x[i] : 0;
      }
    }
    history.addTo(this.offsets, h, this.rungOf(h));
  }

  private estimateErrors(): void {
    const width = this.run.width;
    const stages = this.basis.stages;
    const changes = this.solver.changes;
    // The coefficient below the top one guards against a top one that passes through 0.
    const second = this.basis.toLegendre.from((stages - 1) * stages);
    for (let i = 0; i < width; i += 2) {
      const top = f64x2.abs(weightedPair(this.basis.topCoefficient, stages, changes, width, i));
      const below = f64x2.abs(weightedPair(second, stages, changes, width, i));
      const error = f64x2.max(top, f64x2.mul(f64x2.splat(0.03), below));
      this.errors.setPair(i, f64x2.mul(error, this.solver.weights.pair(i)));
    }
  }

  private estimateOnsetErrors(h: f64): void {
    const width = this.run.width;
    const stages = this.basis.stages;
    const top = this.basis.toLegendre.from((stages - 1) * stages);
    const age = (this.clock.elapsed + h) / this.onset;
    for (let i = 0; i < width; i += 2) {
      this.errors.setPair(i, f64x2.abs(weightedPair(top, stages, this.solver.slopes, width, i)));
    }
    for (let i = 0; i < this.run.size; i++) {
      const fading = Math.pow(age, 1 - this.orders[i]) / <f64>stages;
      this.errors[i] *= this.powers[i] * fading * this.solver.weights[i];
    }
  }
}
