import { Vector } from '../linalg/vector';
import { gamma, sinPi } from '../math/gamma';
import { lagrange } from '../math/lagrange';

/** The slowest positive rate is at most this, over the horizon. */
const SLOWEST: f64 = 0.04;
/** How many of the slowest rates stand in for those below them. */
const ANCHORS: i32 = 8;
/** Below rate · horizon = e^this, an exponential is 1 to rounding over the whole run. */
const LOG_FLAT: f64 = -35;

/**
 * The power law as a sum of exponentials, for 1 / (the fastest rate) ≪ t ≤ horizon:
 *
 *     t^(α−1) / Γ(α) = (sin πα / π) ∫ s^(−α) exp(−st) ds ≈ Σ weight[j] · exp(−rate(j) · t)
 *
 * It is the trapezoid rule in log s, whose error falls like exp(−π² / spacing). The rates do not
 * depend on α, so compartments of any orders share them. rate(0) is 0, and the others form a
 * geometric series. The rule's endless slower rates carry nearly all the weight as α nears 1. Over
 * the horizon their exponentials are polynomials in the rate, so interpolation hands their weights
 * to the first ANCHORS + 1 rates.
 */
@final
export class Spectrum {
  /** The j at which rate(j) is the `unit`. */
  readonly unitIndex: i32;
  private readonly tailCount: i32;
  /** For each rate of the tail, its share in each anchor. */
  private readonly shares: Vector;

  constructor(
    private readonly unit: f64,
    private readonly horizon: f64,
    private readonly spacing: f64,
  ) {
    const unitIndex = 1 + <i32>ceil(Math.log((unit * horizon) / SLOWEST) / spacing);
    const tailCount = <i32>ceil((Math.log(SLOWEST) - LOG_FLAT) / spacing);
    const shares = Vector.zeros(tailCount * ANCHORS);
    const anchors = Vector.zeros(ANCHORS + 1);
    for (let j = 1; j <= ANCHORS; j++) anchors[j] = Math.exp(<f64>j * spacing);
    for (let m = 0; m < tailCount; m++) {
      const rate = Math.exp(-(<f64>m) * spacing);
      for (let j = 1; j <= ANCHORS; j++) {
        shares[m * ANCHORS + j - 1] = lagrange(anchors, ANCHORS + 1, j, rate);
      }
    }
    this.unitIndex = unitIndex;
    this.tailCount = tailCount;
    this.shares = shares;
  }

  rate(j: i32): f64 {
    return j == 0 ? 0 : this.unit * Math.exp(<f64>(j - this.unitIndex) * this.spacing);
  }

  /** The rule's own weight, which is the weight of each rate past the anchors. */
  plainWeight(alpha: f64, j: i32): f64 {
    const logRate = Math.log(this.unit) + <f64>(j - this.unitIndex) * this.spacing;
    return ((this.spacing * sinPi(alpha)) / Math.PI) * Math.exp((1 - alpha) * logRate);
  }

  /** How many rates matter at the horizon. */
  get leastCount(): i32 {
    return 3 + <i32>ceil(Math.log(45 / SLOWEST) / this.spacing);
  }

  /** Writes the first `count` weights, at least `leastCount`, for an order in (0, 1]. */
  weigh(alpha: f64, weights: Vector, count: i32): void {
    for (let j = 1; j < count; j++) weights[j] = this.plainWeight(alpha, j);
    const ratio = Math.exp((alpha - 1) * this.spacing);
    let weight = weights[1];
    for (let m = 0; m < this.tailCount; m++) {
      weight *= ratio;
      for (let j = 1; j <= ANCHORS; j++) weights[j] += weight * this.shares[m * ANCHORS + j - 1];
    }
    // The weight of the rate 0 is what makes the sum exact at the horizon.
    let flat = (Math.pow(this.horizon, alpha - 1) * alpha) / gamma(alpha + 1);
    for (let j = this.leastCount - 1; j > 0; j--) {
      flat -= weights[j] * Math.exp(-this.rate(j) * this.horizon);
    }
    weights[0] = flat;
  }
}
