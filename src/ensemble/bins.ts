/** One histogram, from the form in which src/engine/tally.ts packs it. */
export class Bins {
  readonly length: number;
  /** Where the next histogram starts. */
  readonly end: number;
  private readonly first: number;

  constructor(
    private readonly packed: Float64Array,
    start: number,
  ) {
    this.length = packed[start + 1];
    this.first = start + 2;
    this.end = this.first + 3 * this.length;
  }

  static unpack(packed: Float64Array): Bins[] {
    const all: Bins[] = [];
    for (let start = 0; start < packed.length; start = all[all.length - 1].end) {
      all.push(new Bins(packed, start));
    }
    return all;
  }

  low(bin: number): number {
    return this.packed[this.first + 3 * bin];
  }

  high(bin: number): number {
    return this.packed[this.first + 3 * bin + 1];
  }

  count(bin: number): number {
    return this.packed[this.first + 3 * bin + 2];
  }

  get min(): number {
    return this.low(0);
  }

  get max(): number {
    return this.high(this.length - 1);
  }

  /**
   * The quantiles at rising levels, interpolated between order statistics as R and NumPy do. The
   * values within a bin are taken to be evenly spread.
   */
  quantiles(levels: readonly number[], runs: number): number[] {
    let [bin, before] = [0, 0];
    return levels.map((level) => {
      const rank = level * (runs - 1);
      while (rank >= before + this.count(bin)) before += this.count(bin++);
      const [within, last] = [rank - before, this.count(bin) - 1];
      const [low, high] = [this.low(bin), this.high(bin)];
      if (within > last) return high + (within - last) * (this.low(bin + 1) - high);
      return within === last ? high : low + (within / last) * (high - low);
    });
  }
}
