import { addPanel, PanelMatrix, ROWS } from '../linalg/panel';
import { Pairs, pairsIn, Simd, Vector } from '../linalg/vector';
import { BLOCK, Kernel, Memory } from './memory';
import { EPOCH, FASTEST, Proxies, PROXIES, SHARED, SPACING } from './proxies';
import { Decay, Sums } from './running-sum';
import { Spectrum } from './spectrum';
import { density } from './weights';

/** The least lag that the exponentials see. */
const FIRST_LAG: f64 = BLOCK + 1;

/**
 * The whole sum in constant memory and nearly constant time per step, in three tiers.
 *
 * - The current block and the one before it are summed directly.
 * - For older samples the weights are a sum of exponentials, each with one running sum. They grow in
 *   number with log n, so they advance only once per epoch.
 * - Within an epoch a fixed number of proxies stand in for them, and take in a block at a time.
 */
@final
export class FastMemory extends Memory {
  /** The rates that the proxies stand in for, in whole panels. The SHARED ones follow them. */
  private readonly mixed: i32;
  private readonly rates: i32;
  private readonly sums: Pairs;
  private readonly decay: Decay = Decay.table();
  private readonly toSpectrum: PanelMatrix;
  private readonly toProxies: PanelMatrix;
  /** What a sum loses over an epoch. A rounded factor to keep would err by ε in every epoch. */
  private readonly loss: Pairs;
  private readonly work: Pairs;
  private blocks: i32 = 0;

  constructor(kernel: Kernel, steps: f64) {
    super(kernel);
    const spectrum = new Spectrum(FASTEST, max(steps, <f64>EPOCH), SPACING);
    const mixed = ((spectrum.unitIndex - SHARED + ROWS) / ROWS) * ROWS;
    const rates = mixed + SHARED;
    this.mixed = mixed;
    this.rates = rates;
    this.sums = Pairs.zeros(pairsIn(kernel.size) * Sums.length(rates));
    this.toSpectrum = new PanelMatrix(mixed, PROXIES);
    this.toProxies = new PanelMatrix(PROXIES, mixed);
    this.loss = Pairs.zeros(rates);
    this.work = Pairs.zeros(rates);
    this.setRates(spectrum);
    this.setWeights(kernel, spectrum);
  }

  private setRates(spectrum: Spectrum): void {
    const proxies = new Proxies(spectrum);
    const shares = Vector.zeros(PROXIES);
    let decay = this.decay;
    for (let j = 0; j < PROXIES; j++, decay = decay.next) decay.setRate(proxies.rates[j]);
    for (let m = 0; m <= spectrum.unitIndex; m++) {
      const rate = spectrum.rate(m);
      const place = this.placeOf(spectrum, m);
      this.loss[place] = f64x2.splat(Math.expm1(-rate * EPOCH));
      if (place >= this.mixed) continue;
      proxies.share(rate, shares);
      for (let j = 0; j < PROXIES; j++) {
        this.toSpectrum.set(place, j, shares[j]);
        this.toProxies.set(j, place, shares[j]);
      }
    }
  }

  private setWeights(kernel: Kernel, spectrum: Spectrum): void {
    const count = spectrum.unitIndex + 1;
    const weights = Vector.zeros(count);
    for (let i = 0; i < kernel.size; i++) {
      const alpha = kernel.orders[i];
      if (i == 0 || alpha != kernel.orders[i - 1]) {
        spectrum.weigh(alpha, weights, count);
        for (let m = 0; m < count; m++) {
          const rate = spectrum.rate(m);
          weights[m] *= density(kernel.rule, alpha, rate) * Math.exp(-rate * FIRST_LAG);
        }
      }
      const target = this.sumsOf(i >> 1).spectrum.from(this.rates);
      for (let m = 0; m < count; m++) {
        Kernel.setLane(target, this.placeOf(spectrum, m), i, kernel.scales[i] * weights[m]);
      }
    }
    for (let p = 0; p < this.pairs; p++) {
      const sums = this.sumsOf(p);
      this.project(sums.spectrum.from(this.rates), sums.weights);
    }
  }

  /** Where the spectrum's m-th rate is kept. */
  private placeOf(spectrum: Spectrum, m: i32): i32 {
    const firstShared = spectrum.unitIndex - SHARED;
    if (m == spectrum.unitIndex) return firstShared;
    return m < firstShared ? m : this.mixed + m - firstShared;
  }

  /** Turns multiples of the spectrum's exponentials into multiples of the proxies. */
  private project(multiples: Pairs, out: Pairs): void {
    for (let j = 0; j < PROXIES - SHARED; j++) out[j] = f64x2.splat(0);
    for (let j = 0; j < SHARED; j++) out[PROXIES - SHARED + j] = multiples[this.mixed + j];
    this.toProxies.addTo(out, multiples);
  }

  @inline
  private sumsOf(pair: i32): Sums {
    return changetype<Sums>(this.sums.from(pair * Sums.length(this.rates)));
  }

  protected closeBlock(): void {
    for (let p = 0; p < this.pairs; p++) {
      const strip = this.strip(p);
      const sums = this.sumsOf(p);
      sums.emit(this.decay, strip.earlier);
      addPanel(strip.earlier, strip.weights.from(BLOCK), -1, strip.samples, BLOCK);
      sums.absorb(this.decay, strip.samples);
    }
    if (++this.blocks == EPOCH / BLOCK) this.closeEpoch();
  }

  private closeEpoch(): void {
    const rates = this.rates;
    const loss = this.loss;
    for (let p = 0; p < this.pairs; p++) {
      const sums = this.sumsOf(p);
      const spectrum = sums.spectrum;
      // The epoch's samples, as the spectrum's sums; then these, weighted.
      const work = this.work;
      const mixed = this.mixed;
      for (let m = 0; m < mixed; m++) work[m] = f64x2.splat(0);
      for (let j = 0; j < SHARED; j++) work[mixed + j] = sums.own[PROXIES - SHARED + j];
      this.toSpectrum.addTo(work, sums.own);
      for (let m = 0; m < rates; m++) {
        const change = Simd.addProduct(work[m], loss[m], spectrum[m]);
        const sum = Simd.flush(f64x2.add(spectrum[m], change));
        spectrum[m] = sum;
        work[m] = f64x2.mul(sum, spectrum[rates + m]);
      }
      for (let j = 0; j < PROXIES; j++) sums.own[j] = f64x2.splat(0);
      this.project(work, sums.inherited);
    }
    this.blocks = 0;
  }
}
