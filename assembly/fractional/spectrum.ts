import { Vector } from '../linalg/vector';
import { gamma, sinPi } from '../math/gamma';

/** Below rate · horizon = e^this, an exponential is 1 to rounding over the whole run. */
const LOG_FLAT: f64 = -35;

/**
 * The power law as a sum of exponentials, for 1/fastest ≪ t ≤ horizon:
 *
 *     t^(α−1) / Γ(α) = (sin πα / π) ∫ s^(−α) exp(−st) ds ≈ Σ weight(j, α) · exp(−rates[j] · t)
 *
 * It is the trapezoid rule in u, after s = exp(u − exp(−u)) / (2 · horizon). The error falls like
 * exp(−π² / spacing). The rates do not depend on α, so compartments of any orders share them. They
 * decrease, and the last is 0: it stands for the infinitely many that are flat over the run, which
 * carry nearly all the weight as α nears 1.
 */
@final
export class Spectrum {
  readonly count: i32;
  readonly rates: Vector;
  private readonly logRates: Vector;
  private readonly stretches: Vector;

  constructor(
    fastest: f64,
    private readonly horizon: f64,
    private readonly spacing: f64,
  ) {
    const logUnit = -Math.log(horizon) - Math.LN2;
    const top = Math.log(fastest) - logUnit;
    const flat = -Math.log(-LOG_FLAT);
    const count = <i32>ceil((top - flat) / spacing) + 1;
    this.count = count;
    this.rates = Vector.zeros(count);
    this.logRates = Vector.zeros(count);
    this.stretches = Vector.zeros(count);
    for (let j = 0; j < count - 1; j++) {
      const u = top - <f64>j * spacing;
      const bend = Math.exp(-u);
      this.stretches[j] = 1 + bend;
      this.logRates[j] = u - bend + logUnit;
      this.rates[j] = Math.exp(this.logRates[j]);
    }
  }

  /** Writes the weights for an order in (0, 1]. */
  weigh(alpha: f64, weights: Vector): void {
    const last = this.count - 1;
    const factor = (this.spacing * sinPi(alpha)) / Math.PI;
    // The flat weight is what makes the sum exact at the horizon. Adding up the rule's own tail
    // would be ten times less accurate as α nears 1.
    let flat = (Math.pow(this.horizon, alpha - 1) * alpha) / gamma(alpha + 1);
    for (let j = last - 1; j >= 0; j--) {
      weights[j] = factor * this.stretches[j] * Math.exp((1 - alpha) * this.logRates[j]);
      const decay = this.rates[j] * this.horizon;
      if (decay < 45) flat -= weights[j] * Math.exp(-decay);
    }
    weights[last] = flat;
  }
}
