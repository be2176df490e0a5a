import { addPanel, PanelMatrix, ROWS } from '../linalg/panel';
import { Pairs, pairsIn, Simd, Vector } from '../linalg/vector';
import { BLOCK, Kernel, Memory } from './memory';
import { lagrange, Spectrum } from './spectrum';
import { density } from './weights';

/** The exponentials see no lag below BLOCK + 1. There, the next faster one is below 10⁻¹². */
const FASTEST: f64 = 2.2;
const SPACING: f64 = 0.38;
/** The exponentials that advance with every block. */
const QUICK: i32 = 16;
/** The exponentials that stand in for all the slower ones during an epoch. */
const PROXIES: i32 = ROWS;
const ACTIVE: i32 = QUICK + PROXIES;
/** The blocks in an epoch. */
const EPOCH: i32 = 16;

function slowRates(spectrum: Spectrum): i32 {
  return spectrum.unitIndex + 1 - QUICK;
}

/** The running sums of one pair of compartments, side by side in memory. */
@unmanaged
@final
class Sums {
  static length(slow: i32): i32 {
    return 2 * ACTIVE + PROXIES + 2 * slow;
  }

  /** Σ exp(−rate · age) f. A proxy has only the samples of this epoch. */
  @inline
  get active(): Pairs {
    return changetype<Pairs>(this);
  }

  @inline
  get activeWeights(): Pairs {
    return changetype<Pairs>(this).from(ACTIVE);
  }

  /** The weighted samples of all earlier epochs, as multiples of the proxies. */
  @inline
  get inherited(): Pairs {
    return changetype<Pairs>(this).from(2 * ACTIVE);
  }

  /** The slow sums as the epoch began, followed by their weights. */
  @inline
  get slow(): Pairs {
    return changetype<Pairs>(this).from(2 * ACTIVE + PROXIES);
  }
}

/**
 * The whole sum in constant memory and constant time per step, in three tiers.
 *
 * - The current block and the one before it are summed directly.
 * - For older samples the weights are a sum of exponentials, each with one running sum. The QUICK
 *   fastest take in a block at a time.
 * - The slower ones grow in number with log n, but over an epoch exp(−rate · age) is a polynomial in
 *   their rate, to 10⁻¹¹. Interpolation thus turns each into a mix of the same PROXIES exponentials,
 *   and the slow sums themselves advance once per epoch.
 */
@final
export class FastMemory extends Memory {
  private readonly slowCount: i32;
  private readonly sums: Pairs;
  /** From a block's samples to the active sums, and from these to the steps of the next block. */
  private readonly absorb: PanelMatrix = new PanelMatrix(ACTIVE, BLOCK);
  private readonly emit: PanelMatrix = new PanelMatrix(BLOCK, ACTIVE);
  private readonly toSlow: PanelMatrix;
  private readonly toProxies: PanelMatrix;
  /** What an active sum keeps over a block. */
  private readonly keep: Pairs = Pairs.zeros(ACTIVE);
  /** What a slow sum loses over an epoch. A rounded factor to keep would err by ε in every epoch. */
  private readonly loss: Pairs;
  private readonly weighted: Pairs;
  private blocks: i32 = 0;

  constructor(kernel: Kernel, steps: f64) {
    super(kernel);
    const spectrum = new Spectrum(FASTEST, max(steps, <f64>(EPOCH * BLOCK)), SPACING);
    const slowCount = ((slowRates(spectrum) + ROWS - 1) / ROWS) * ROWS;
    this.slowCount = slowCount;
    this.sums = Pairs.zeros(pairsIn(kernel.size) * Sums.length(slowCount));
    this.toSlow = new PanelMatrix(slowCount, PROXIES);
    this.toProxies = new PanelMatrix(PROXIES, slowCount);
    this.loss = Pairs.zeros(slowCount);
    this.weighted = Pairs.zeros(max(ACTIVE, slowCount));
    this.setRates(spectrum);
    this.setWeights(kernel, spectrum);
  }

  private setRates(spectrum: Spectrum): void {
    const rates = Vector.zeros(ACTIVE);
    const proxies = rates.from(QUICK);
    const slow = slowRates(spectrum);
    for (let j = 0; j < QUICK; j++) rates[j] = spectrum.rate(slow + j);
    // Chebyshev points that include both ends, so that the rate 0 and the largest are exact.
    for (let j = 0; j < PROXIES; j++) {
      proxies[j] = (spectrum.rate(slow - 1) * (1 - Math.cos((Math.PI * j) / (PROXIES - 1)))) / 2;
    }
    for (let j = 0; j < ACTIVE; j++) {
      this.keep[j] = f64x2.splat(Math.exp(-rates[j] * BLOCK));
      for (let k = 0; k < BLOCK; k++) {
        this.absorb.set(j, k, Math.exp(-rates[j] * (BLOCK - 1 - k)));
        this.emit.set(k, j, Math.exp(-rates[j] * (BLOCK + 1 + k)));
      }
    }
    for (let m = 0; m < slow; m++) {
      const rate = spectrum.rate(m);
      this.loss[m] = f64x2.splat(Math.expm1(-rate * (EPOCH * BLOCK)));
      for (let j = 0; j < PROXIES; j++) {
        const share = lagrange(proxies, PROXIES, j, rate);
        this.toSlow.set(m, j, share);
        this.toProxies.set(j, m, share);
      }
    }
  }

  private setWeights(kernel: Kernel, spectrum: Spectrum): void {
    const slow = slowRates(spectrum);
    const count = slow + QUICK;
    const weights = Vector.zeros(count);
    for (let i = 0; i < kernel.size; i++) {
      const alpha = kernel.orders[i];
      if (i == 0 || alpha != kernel.orders[i - 1]) {
        spectrum.weigh(alpha, weights, count);
        for (let j = 0; j < count; j++) {
          weights[j] *= density(kernel.rule, alpha, spectrum.rate(j));
        }
      }
      const sums = this.sumsOf(i >> 1);
      const slowWeights = sums.slow.from(this.slowCount);
      for (let j = 0; j < count; j++) {
        const target = j < slow ? slowWeights.from(j) : sums.activeWeights.from(j - slow);
        Kernel.setLane(target, 0, i, kernel.scales[i] * weights[j]);
      }
    }
    for (let p = 0; p < this.pairs; p++) {
      const sums = this.sumsOf(p);
      this.toProxies.addTo(sums.activeWeights.from(QUICK), sums.slow.from(this.slowCount));
    }
  }

  @inline
  private sumsOf(pair: i32): Sums {
    return changetype<Sums>(this.sums.from(pair * Sums.length(this.slowCount)));
  }

  protected closeBlock(): void {
    const weighted = this.weighted;
    const keep = this.keep;
    for (let p = 0; p < this.pairs; p++) {
      const strip = this.strip(p);
      const sums = this.sumsOf(p);
      for (let j = 0; j < ACTIVE; j++) {
        const sum = sums.active[j];
        weighted[j] = f64x2.mul(sums.activeWeights[j], sum);
        sums.active[j] = f64x2.mul(keep[j], sum);
      }
      for (let j = 0; j < PROXIES; j++) {
        const sum = sums.inherited[j];
        weighted[QUICK + j] = f64x2.add(weighted[QUICK + j], sum);
        sums.inherited[j] = f64x2.mul(keep[QUICK + j], sum);
        strip.earlier[j] = f64x2.splat(0);
      }
      this.emit.addTo(strip.earlier, weighted);
      addPanel(strip.earlier, strip.weights.from(BLOCK), -1, strip.samples, BLOCK);
      this.absorb.addTo(sums.active, strip.samples);
    }
    if (++this.blocks == EPOCH) this.closeEpoch();
  }

  private closeEpoch(): void {
    const count = this.slowCount;
    for (let p = 0; p < this.pairs; p++) {
      const sums = this.sumsOf(p);
      const slow = sums.slow;
      for (let m = 0; m < count; m++) {
        slow[m] = Simd.flush(Simd.addProduct(slow[m], this.loss[m], slow[m]));
      }
      this.toSlow.addTo(slow, sums.active.from(QUICK));
      for (let m = 0; m < count; m++) this.weighted[m] = f64x2.mul(slow[m], slow[count + m]);
      for (let j = 0; j < QUICK; j++) sums.active[j] = Simd.flush(sums.active[j]);
      for (let j = 0; j < PROXIES; j++) {
        sums.active[QUICK + j] = f64x2.splat(0);
        sums.inherited[j] = f64x2.splat(0);
      }
      this.toProxies.addTo(sums.inherited, this.weighted);
    }
    this.blocks = 0;
  }
}
