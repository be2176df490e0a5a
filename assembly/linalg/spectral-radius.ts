import { dot, largestMagnitude, padded, Vector } from './vector';

const MOST_ITERATIONS: i32 = 200;
const MOST_SHIFTS: i32 = 40;
const SQUARINGS: i32 = 56;

/**
 * For a matrix K with no negative entry, whose radius lies between the least and the greatest
 * (K v)[i] / v[i] (Collatz and Wielandt). These may never meet, as for groups that do not mix.
 */
@final
export class PowerIteration {
  readonly v: Vector;
  /** The place for K v. */
  readonly image: Vector;

  constructor(private readonly size: i32) {
    this.v = Vector.zeros(size);
    this.image = Vector.zeros(size);
  }

  /** Starts on another matrix from the last vector. The upper bound needs all of it to be positive. */
  resume(): void {
    for (let i = 0; i < this.size; i++)
      if (!(this.v[i] > 1e-100 && this.v[i] < Infinity)) this.v[i] = 1;
  }

  /** The radius, or NaN if the bounds have not met, and then v has moved on. */
  step(): f64 {
    const v = this.v;
    const image = this.image;
    let low = Infinity;
    let high: f64 = 0;
    for (let i = 0; i < this.size; i++) {
      if (v[i] == 0 && image[i] == 0) continue;
      low = min(low, image[i] / v[i]);
      high = max(high, image[i] / v[i]);
    }
    if (high - low <= 1e-13 * high && high < Infinity) return (low + high) / 2;
    // The share of the old v damps the swing between a host and its vector. A row of zeros, as of a
    // group with nobody to infect, adds only the eigenvalue 0, and drops out.
    for (let i = 0; i < this.size; i++)
      v[i] = image[i] == 0 ? 0 : 0.25 * v[i] + (0.75 * image[i]) / high;
    return NaN;
  }
}

/** A square matrix by rows, and the largest magnitude among its eigenvalues. */
@final
export class SpectralRadius {
  private readonly width: i32;
  private entries: Vector;
  private spare: Vector;
  private readonly power: PowerIteration;

  constructor(private readonly size: i32) {
    this.width = padded(size);
    this.entries = Vector.zeros(size * padded(size));
    this.spare = Vector.zeros(size * padded(size));
    this.power = new PowerIteration(size);
  }

  @inline
  row(i: i32): Vector {
    return this.entries.from(i * this.width);
  }

  /** It overwrites the matrix. */
  find(): f64 {
    if (this.size == 1) return abs(this.entries[0]);
    let least: f64 = 0;
    for (let k = 0; k < this.size * this.width; k++) least = min(least, this.entries[k]);
    let radius = least == 0 ? this.byPowerIteration() : NaN;
    if (least == 0 && isNaN(radius)) radius = this.byInverseIteration();
    return isNaN(radius) ? this.bySquaring() : radius;
  }

  private byPowerIteration(): f64 {
    const power = this.power;
    const v = power.v.fill(1, this.size);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      for (let i = 0; i < this.size; i++) power.image[i] = dot(this.row(i), v, this.width);
      const radius = power.step();
      if (!isNaN(radius)) return radius;
    }
    return NaN;
  }

  /**
   * Noda's iteration, for modes that nearly tie. Each solution y of (s I − K) y = v lowers the upper
   * bound, and the next s is just below that. It ends when s is below the radius.
   */
  private byInverseIteration(): f64 {
    const size = this.size;
    const y = this.power.image;
    const v = this.power.v.fill(1, size);
    let high: f64 = 0;
    for (let i = 0; i < size; i++) high = max(high, dot(this.row(i), v, this.width));
    for (let shifts = 0; shifts < MOST_SHIFTS && high < Infinity; shifts++) {
      const s = high * (1 - 1e-14);
      y.copy(v, size);
      if (!this.solveShifted(s, y)) return high;
      let least = Infinity;
      let most: f64 = 0;
      for (let i = 0; i < size; i++) {
        least = min(least, v[i] / y[i]);
        most = max(most, y[i]);
      }
      high = s - least;
      for (let i = 0; i < size; i++) v[i] = max(y[i] / most, 1e-200);
    }
    return NaN;
  }

  /** Replaces y by (s I − K)⁻¹ y. The pivots are all positive just if s is above the radius. */
  private solveShifted(s: f64, y: Vector): bool {
    const size = this.size;
    const width = this.width;
    this.spare.scale(-1, this.entries, size * width);
    for (let i = 0; i < size; i++) this.spare[i * width + i] += s;
    for (let k = 0; k < size; k++) {
      const pivot = this.spare.from(k * width);
      if (!(pivot[k] > 0)) return false;
      const start = k & ~1;
      for (let i = k + 1; i < size; i++) {
        const row = this.spare.from(i * width);
        const factor = -row[k] / pivot[k];
        if (factor == 0) continue;
        row.from(start).combine(row.from(start), factor, pivot.from(start), width - start);
        y[i] += factor * y[k];
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      const row = this.spare.from(i * width);
      let rest = y[i];
      for (let j = i + 1; j < size; j++) rest -= row[j] * y[j];
      y[i] = rest / row[i];
    }
    return true;
  }

  /** Gelfand's formula, the limit of ‖Kⁿ‖^(1/n), which holds for any matrix. */
  private bySquaring(): f64 {
    const width = this.width;
    const length = this.size * width;
    let logRadius: f64 = 0;
    for (let round = 0, weight = 1.0; round < SQUARINGS; round++, weight /= 2) {
      const norm = largestMagnitude(this.entries, length);
      if (!(norm > 0 && norm < Infinity)) return norm;
      logRadius += weight * Math.log(norm);
      this.entries.scale(1 / norm, this.entries, length);
      const square = this.spare;
      square.clear(length);
      for (let i = 0; i < this.size; i++) {
        const target = square.from(i * width);
        for (let k = 0; k < this.size; k++) {
          if (this.row(i)[k] != 0) target.combine(target, this.row(i)[k], this.row(k), width);
        }
      }
      this.spare = this.entries;
      this.entries = square;
    }
    return Math.exp(logRadius);
  }
}
