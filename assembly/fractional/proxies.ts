import { LU } from '../linalg/lu';
import { Vector } from '../linalg/vector';
import { Spectrum } from './spectrum';

export const PROXIES: i32 = 16;
/** The steps over which the proxies can stand in for any exponential. */
export const EPOCH: i32 = 128;
/** The spectrum that the tables below belong to. At lag 9 the next faster rate has decayed to 10⁻¹². */
export const FASTEST: f64 = 2.2;
export const SPACING: f64 = 0.38;

// The slower proxies' rates and the ages come from a numerical search for the least relative error in
// any weight at any order, which is 2·10⁻¹¹. The faster proxies are rates of the spectrum itself.
const SLOWER_RATES: StaticArray<f64> = [0, 0.00108, 0.00444, 0.00996, 0.0187, 0.0317, 0.0489];
/** How many proxies are rates of the spectrum: its fastest but one, and so on down. */
export const SHARED: i32 = 9;
const AGES: StaticArray<u8> = [0, 1, 2, 4, 5, 9, 15, 21, 32, 45, 59, 76, 93, 109, 122, 127];

/**
 * A few exponentials that span all others over an epoch: exp(−rate · age) = Σ share[j] · exp(−rates[j] · age)
 * holds exactly at the AGES, and closely in between.
 */
@final
export class Proxies {
  readonly rates: Vector = Vector.zeros(PROXIES);
  private readonly values: LU = new LU(PROXIES);

  constructor(spectrum: Spectrum) {
    const ones = Vector.zeros(PROXIES);
    for (let j = 0; j < PROXIES; j++) {
      const rate =
        j < PROXIES - SHARED ? SLOWER_RATES[j] : spectrum.rate(spectrum.unitIndex - PROXIES + j);
      this.rates[j] = rate;
      for (let k = 0; k < PROXIES; k++) this.values.row(k)[j] = Math.exp(-rate * <f64>AGES[k]);
      ones[j] = 1;
    }
    this.values.factor(ones);
  }

  share(rate: f64, shares: Vector): void {
    // Solving for the difference from the first proxy, a constant, keeps the digits of a tiny rate.
    for (let k = 0; k < PROXIES; k++) shares[k] = Math.expm1(-rate * <f64>AGES[k]);
    this.values.solve(shares);
    shares[0] += 1;
  }
}
