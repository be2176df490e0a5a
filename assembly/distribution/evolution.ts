import { padded, Vector } from '../linalg/vector';
import { COUPLINGS, ERROR_WEIGHTS, NODES, STAGES } from '../ode/dormand-prince-tableau';
import { Breakpoints } from '../run/breakpoints';
import { Grid } from '../run/grid';
import { Chain } from './chain';
import { MOST_TERMS, sumResolvents, uniformize } from './constant';
import { Elimination } from './elimination';
import { Status } from '../run/status';
import { clear, copy, mix } from './vectors';

/** The error allowed in one step while the rates vary, as a sum over the states. */
const TOLERANCE: f64 = 1e-10;
/** The same for implicit steps, whose estimate is that of a lower order and whose errors soon decay. */
const STIFF_TOLERANCE: f64 = 1e-8;
/** Dormand–Prince is stable on a generator while the step times the fastest rate is under this. */
const STABLE_STEP: f64 = 1.6;
/** The order of the extrapolated implicit Euler method. */
const COLUMNS: i32 = 6;
/** The longest step of the series of resolvents, in units of τ. Its terms grow like exp(h/2τ). */
const LONGEST_SERIES: f64 = 6;
/** A series that needs no more terms than this can afford a larger τ. */
const FEW_TERMS: i32 = 16;

/** The probabilities of a chain's nodes as time passes: p′ = p Q(t), or p ← p (I + h Q(t)). */
@unmanaged
@final
export class Evolution {
  /** The rate past which steps are implicit. */
  stiffRate: f64 = 0;
  elimination: Elimination | null = null;
  private readonly length: i32;
  private readonly spares: Vector;
  /** The times at which rates may be taken without crossing a breakpoint. */
  private earliest: f64 = 0;
  private latest: f64 = 0;
  private breakpoint: f64 = -Infinity;
  private step: f64 = Infinity;
  private tau: f64 = 0;
  private factored: bool = false;

  private grid: Grid | null = null;

  /** @param longestStep 0 if the rates are constant between breakpoints. */
  constructor(
    private readonly chain: Chain,
    private readonly breakpoints: Breakpoints,
    private readonly p: Vector,
    public t: f64,
    private readonly longestStep: f64,
  ) {
    const length = padded(chain.size);
    this.length = length;
    this.spares = Vector.zeros((longestStep > 0 ? STAGES + 2 : 3) * length);
  }

  @inline
  private spare(k: i32): Vector {
    return this.spares.from(k * this.length);
  }

  /** Takes steps of the discrete-time chain, where `t` counts them, until `target` or so much work. */
  iterate(target: f64, amount: f64, from: f64, until: f64, count: f64): Status {
    const chain = this.chain;
    const h = (until - from) / count;
    if (this.grid === null) this.grid = new Grid(from, until, count);
    for (const stop = chain.work + amount; this.t < target; this.t++) {
      if (chain.work >= stop) return Status.Running;
      if (this.longestStep > 0) {
        // From just inside the step, as the sampler of this chain takes its rates.
        const t = changetype<Grid>(this.grid).at(this.t);
        chain.setTime(this.breakpoints.exist ? t + 4 * f64.EPSILON * (abs(t) + h) : t);
      }
      if (chain.badState != 0) return Status.BadRate;
      if (chain.fastest * h > 1 + 1e-12) return Status.StepTooLarge;
      chain.multiply(this.p, 1, h, this.spares);
      copy(this.p, this.spares, this.length);
    }
    return Status.Done;
  }

  /** Solves the forward equations until the time `target` or so much work. */
  advance(target: f64, amount: f64): Status {
    const chain = this.chain;
    const stop = chain.work + amount;
    while (chain.badState == 0) {
      if (this.t >= target) return Status.Done;
      if (chain.work >= stop) return Status.Running;
      if (this.t >= this.breakpoint) {
        this.startPiece();
        continue;
      }
      const stiff = chain.fastest > this.stiffRate;
      if (stiff && !this.elimination) return Status.WantsElimination;
      const end = min(target, this.breakpoint);
      const left = end - this.t;
      const h =
        this.longestStep > 0 ? this.stepVarying(left, stiff) : this.stepConstant(left, stiff);
      // At constant rates a step that is lost in rounding does no harm, since the next ones grow.
      if (this.longestStep > 0 && h > 0 && this.t + h == this.t) return Status.StepTooSmall;
      this.t = h < left ? this.t + h : end;
    }
    return Status.BadRate;
  }

  private startPiece(): void {
    const breakpoints = this.breakpoints;
    this.breakpoint = breakpoints.next(this.t);
    this.earliest = this.t + 2 * breakpoints.slack(this.t);
    this.latest = this.breakpoint - 2 * breakpoints.slack(this.breakpoint);
    this.factored = false;
    this.setTime(this.longestStep > 0 ? this.t : (this.t + this.breakpoint) / 2);
  }

  private setTime(t: f64): void {
    this.chain.setTime(max(this.earliest, min(t, this.latest)));
  }

  /** Tries one step of at most `left`, and returns its length, or 0 if it was rejected. */
  private stepConstant(left: f64, stiff: bool): f64 {
    const chain = this.chain;
    if (!stiff) {
      // Longer steps waste fewer terms, and shorter ones keep a large chain quick to cancel.
      const h = min(left, max(50, min(500, 2e7 / <f64>chain.size)) / chain.fastest);
      uniformize(chain, this.p, h, this.spare(0), this.spare(1));
      return h;
    }
    const elimination = changetype<Elimination>(this.elimination);
    if (this.tau == 0) this.tau = 1 / chain.fastest;
    const tau = this.tau;
    if (!this.factored) elimination.factor(1 / tau, false, 0, elimination.size);
    const h = min(left, LONGEST_SERIES * tau);
    const terms = sumResolvents(
      elimination,
      tau,
      this.p,
      h,
      this.spare(0),
      this.spare(1),
      this.spare(2),
    );
    if (terms == MOST_TERMS) this.tau /= 3;
    else if (terms <= FEW_TERMS && h < left) this.tau *= 3;
    this.factored = this.tau == tau;
    return terms < MOST_TERMS ? h : 0;
  }

  /** Like `stepConstant`. Both of its methods leave their result in spare 0 and its error in spare 1. */
  private stepVarying(left: f64, stiff: bool): f64 {
    const stable = stiff ? Infinity : STABLE_STEP / this.chain.fastest;
    const wanted = min(min(this.step, this.longestStep), stable);
    const h = this.breakpoints.safeStep(this.t, left / Math.ceil(left / wanted));
    clear(this.spare(1), this.length);
    const error = stiff ? this.extrapolate(h) / STIFF_TOLERANCE : this.dormandPrince(h) / TOLERANCE;
    const growth = error < Infinity ? max(0.1, min(4, 0.8 * Math.pow(error, -0.2))) : 0.1;
    if (error <= 1) {
      this.step = max(h * growth, growth > 1 ? wanted : 0);
      copy(this.p, this.spare(0), this.length);
      return h;
    }
    this.step = h * growth;
    // The step that is lost in rounding ends the run.
    return this.t + h == this.t ? h : 0;
  }

  private dormandPrince(h: f64): f64 {
    const length = this.length;
    const result = this.spare(0);
    const error = this.spare(1);
    let norm: f64 = 0;
    for (let stage = 0, coupling = 0; stage < STAGES; stage++) {
      copy(result, this.p, length);
      for (let k = 0; k < stage; k++)
        mix(result, 1, result, COUPLINGS[coupling++], this.spare(2 + k), length);
      this.setTime(this.t + NODES[stage] * h);
      this.chain.multiply(result, 0, h, this.spare(2 + stage));
      norm = mix(error, 1, error, ERROR_WEIGHTS[stage], this.spare(2 + stage), length);
    }
    return norm;
  }

  /** Implicit Euler in 1, 2, … substeps, extrapolated to none by Lagrange's formula in 1/n. */
  private extrapolate(h: f64): f64 {
    const elimination = changetype<Elimination>(this.elimination);
    const length = this.length;
    const result = this.spare(0);
    const error = this.spare(1);
    const x = this.spare(2);
    let norm: f64 = 0;
    copy(result, this.p, length);
    for (let n = 1; n <= COLUMNS; n++) {
      const shift = <f64>n / h;
      let weight: f64 = 1;
      copy(x, this.p, length);
      for (let k = 1; k <= COLUMNS; k++) {
        if (k != n) weight *= <f64>n / <f64>(n - k);
        if (k > n) continue;
        this.setTime(this.t + <f64>k / shift);
        elimination.factor(shift, false, 0, elimination.size);
        elimination.solve(x, x);
        mix(x, shift, x, 0, x, length);
      }
      mix(x, 1, x, -1, this.p, length);
      mix(result, 1, result, weight, x, length);
      // Without the first column, the weight would be (n − 1)/n of this one.
      norm = mix(error, 1, error, weight / <f64>n, x, length);
    }
    return norm;
  }
}
