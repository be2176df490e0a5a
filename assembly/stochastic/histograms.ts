import { Vector } from '../linalg/vector';

/** A value smaller than this counts as 0. It is where `sde-log` leaves a compartment that died out. */
export const EMPTY: f64 = 1e-100;

/** The places in a histogram. Three columns follow: each bin's least value, greatest value and count. */
const enum Field {
  Level,
  Length,
  Columns,
}

/**
 * Histograms of bounded size, each with its occupied bins in order. A value's bin is its bit pattern
 * without the last `level` bits, and the level is the lowest at which the bins are few enough. So a
 * histogram is exact until it has too many distinct values, it follows any shape and scale, and it
 * depends on the set of values alone, never on their order or on how they were split and merged.
 */
@final
export class Histograms {
  private readonly room: i32;
  private readonly data: Vector;

  /** @param offset Is added to a value's size first, so that below it bins are of equal width. */
  constructor(
    readonly count: i32,
    private readonly capacity: i32,
    private readonly offset: f64,
  ) {
    this.room = capacity + 1;
    this.data = Vector.unset(count * (Field.Columns + 3 * (capacity + 1)));
    for (let i = 0; i < count; i++) this.at(i).clear(Field.Columns);
  }

  @inline
  at(index: i32): Vector {
    return this.data.from(index * (Field.Columns + 3 * this.room));
  }

  /** Adds `count` values, from `low` to `high`, which share a bin at the histogram's level. */
  add(histogram: Vector, low: f64, high: f64, count: f64): void {
    const lows = histogram.from(Field.Columns);
    const highs = lows.from(this.room);
    const counts = highs.from(this.room);
    const length = <i32>histogram[Field.Length];
    let bin = 0;
    for (let left = length; left > 1; left -= left >> 1) {
      bin += (left >> 1) & -(<i32>(lows[bin + (left >> 1)] <= low));
    }
    if (length > 0 && low >= lows[bin] && high <= highs[bin]) {
      counts[bin] += count;
      return;
    }
    const level = <i64>histogram[Field.Level];
    const key = this.keyOf(low, level);
    if (length > 0 && this.keyOf(lows[bin], level) < key) bin++;
    if (bin < length && this.keyOf(lows[bin], level) == key) {
      lows[bin] = min(lows[bin], low);
      highs[bin] = max(highs[bin], high);
      counts[bin] += count;
      return;
    }
    insert(lows, bin, length, low);
    insert(highs, bin, length, high);
    insert(counts, bin, length, count);
    histogram[Field.Length] = length + 1;
    while (histogram[Field.Length] > this.capacity) {
      this.coarsen(histogram, histogram[Field.Level] + 1);
    }
  }

  /** Joins the bins that are one at a higher level. */
  coarsen(histogram: Vector, level: f64): void {
    if (level <= histogram[Field.Level]) return;
    const lows = histogram.from(Field.Columns);
    const highs = lows.from(this.room);
    const counts = highs.from(this.room);
    let last = -1;
    let lastKey = i64.MIN_VALUE;
    for (let bin = 0, length = <i32>histogram[Field.Length]; bin < length; bin++) {
      const key = this.keyOf(lows[bin], <i64>level);
      if (key == lastKey) counts[last] += counts[bin];
      else {
        lows[++last] = lows[bin];
        counts[last] = counts[bin];
      }
      highs[last] = highs[bin];
      lastKey = key;
    }
    histogram[Field.Level] = level;
    histogram[Field.Length] = last + 1;
  }

  /** Adds histograms that lie one after another, each with columns just as long as it needs. */
  merge(packed: Vector): void {
    for (let i = 0; i < this.count; i++) {
      const length = <i32>packed[Field.Length];
      const lows = packed.from(Field.Columns);
      this.coarsen(this.at(i), packed[Field.Level]);
      for (let bin = 0; bin < length; bin++) {
        this.add(this.at(i), lows[bin], lows[length + bin], lows[2 * length + bin]);
      }
      packed = lows.from(3 * length);
    }
  }

  /** Rewrites the histograms from `at(0)` on as `merge` reads them, and returns the length. It ends their use. */
  pack(): i32 {
    let end = 0;
    for (let i = 0; i < this.count; i++) {
      const histogram = this.at(i);
      const length = <i32>histogram[Field.Length];
      this.data[end++] = histogram[Field.Level];
      this.data[end++] = length;
      for (let column = 0; column < 3; column++) {
        const values = histogram.from(Field.Columns + column * this.room);
        for (let bin = 0; bin < length; bin++) this.data[end++] = values[bin];
      }
    }
    return end;
  }

  /** It rises with the value. 0 has a bin to itself, since many runs end there. */
  @inline
  private keyOf(value: f64, level: i64): i64 {
    const size = abs(value);
    const key = size < EMPTY ? 0 : (reinterpret<i64>(size + this.offset) >> level) + 1;
    return value < 0 ? -key : key;
  }
}

function insert(column: Vector, at: i32, length: i32, value: f64): void {
  const source = changetype<usize>(column.from(at));
  if (at < length) memory.copy(source + 8, source, (<usize>(length - at)) << 3);
  column[at] = value;
}
