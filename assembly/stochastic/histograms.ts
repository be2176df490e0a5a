import { Vector } from '../linalg/vector';

/** A value smaller than this counts as 0. It is where `sde-log` leaves a compartment that died out. */
export const EMPTY: f64 = 1e-100;

const BIN_BYTES: usize = 24;

@unmanaged
@final
class Bin {
  low: f64;
  high: f64;
  count: f64;

  @inline
  plus(bytes: usize): Bin {
    return changetype<Bin>(changetype<usize>(this) + bytes);
  }

  /** One step of a binary search, without a branch. */
  @inline
  towards(value: f64, bytes: usize): Bin {
    return this.plus(bytes & (0 - <usize>(this.plus(bytes).low <= value)));
  }

  /** Counts a value that lies between the bin's own, and tells whether it does. */
  @inline
  absorbs(value: f64): bool {
    if (value < this.low || value > this.high) return false;
    this.count += 1;
    return true;
  }
}

/** Its occupied bins follow it, in order. */
@unmanaged
@final
class Histogram {
  level: f64;
  length: f64;

  @inline
  bin(index: i32): Bin {
    return changetype<Bin>(
      changetype<usize>(this) + offsetof<Histogram>() + BIN_BYTES * <usize>index,
    );
  }

  /** The address after its last bin. */
  @inline
  get end(): usize {
    return changetype<usize>(this.bin(<i32>this.length));
  }
}

/**
 * Histograms of bounded size. A value's bin is its bit pattern without the last `level` bits, and the
 * level is the lowest at which the occupied bins are few enough. So a histogram is exact until it has
 * too many distinct values, it follows any shape and scale, and it depends on the set of values alone,
 * never on their order or on how they were split and merged.
 */
@final
export class Histograms {
  readonly data: Vector;

  /** @param offset Is added to a value's size first, so that below it bins are of equal width. */
  constructor(
    readonly count: i32,
    private readonly capacity: i32,
    private readonly offset: f64,
  ) {
    this.data = Vector.unset(count * (5 + 3 * capacity));
    for (let i = 0; i < count; i++) this.at(i).level = this.at(i).length = 0;
  }

  /** Adds values to one histogram, and overwrites them. */
  addAll(index: i32, values: Vector, count: i32): void {
    const histogram = this.at(index);
    const length = <i32>histogram.length;
    let missed = 0;
    let k = 0;
    // Most values fall within a bin. Each step of a search waits for the last, so four run at once.
    for (; length > 0 && k + 4 <= count; k += 4) {
      const four = values.from(k);
      let a = histogram.bin(0);
      let b = a;
      let c = a;
      let d = a;
      for (let left = length; left > 1; left -= left >> 1) {
        const bytes = BIN_BYTES * <usize>(left >> 1);
        a = a.towards(four[0], bytes);
        b = b.towards(four[1], bytes);
        c = c.towards(four[2], bytes);
        d = d.towards(four[3], bytes);
      }
      if (!a.absorbs(four[0])) values[missed++] = four[0];
      if (!b.absorbs(four[1])) values[missed++] = four[1];
      if (!c.absorbs(four[2])) values[missed++] = four[2];
      if (!d.absorbs(four[3])) values[missed++] = four[3];
    }
    while (k < count) values[missed++] = values[k++];
    for (let i = 0; i < missed; i++) this.add(histogram, values[i], values[i], 1);
  }

  /** Adds histograms that lie one after another, with no room between them. */
  merge(packed: Vector): void {
    let part = changetype<Histogram>(packed);
    for (let i = 0; i < this.count; i++) {
      this.coarsen(this.at(i), part.level);
      for (let k = 0; k < <i32>part.length; k++) {
        const bin = part.bin(k);
        this.add(this.at(i), bin.low, bin.high, bin.count);
      }
      part = changetype<Histogram>(part.end);
    }
  }

  /** Rewrites `data` as `merge` reads it, and returns its length. It ends the histograms' use. */
  pack(): i32 {
    let length: usize = 0;
    for (let i = 0; i < this.count; i++) {
      const start = changetype<usize>(this.at(i));
      const bytes = this.at(i).end - start;
      memory.copy(changetype<usize>(this.data) + length, start, bytes);
      length += bytes;
    }
    return <i32>(length >> 3);
  }

  /** Each has room for one bin too many. */
  @inline
  private at(index: i32): Histogram {
    return changetype<Histogram>(this.data.from(index * (5 + 3 * this.capacity)));
  }

  /** Adds `count` values, from `low` to `high`, which share a bin at the histogram's level. */
  private add(histogram: Histogram, low: f64, high: f64, count: f64): void {
    const level = <i64>histogram.level;
    const key = this.keyOf(low, level);
    const end = histogram.end;
    let bin = histogram.bin(0);
    for (let left = <i32>histogram.length; left > 1; left -= left >> 1) {
      bin = bin.towards(low, BIN_BYTES * <usize>(left >> 1));
    }
    if (changetype<usize>(bin) < end && this.keyOf(bin.low, level) < key) bin = bin.plus(BIN_BYTES);
    const start = changetype<usize>(bin);
    if (start == end || this.keyOf(bin.low, level) != key) {
      memory.copy(start + BIN_BYTES, start, end - start);
      bin.low = bin.high = low;
      bin.count = 0;
      histogram.length += 1;
    }
    bin.low = min(bin.low, low);
    bin.high = max(bin.high, high);
    bin.count += count;
    while (histogram.length > this.capacity) this.coarsen(histogram, this.nextJoin(histogram));
  }

  /** The lowest higher level at which two bins may be one: that of the first bit in which they differ. */
  private nextJoin(histogram: Histogram): f64 {
    let closest = u64.MAX_VALUE;
    for (let k = 1; k < <i32>histogram.length; k++) {
      closest = min(
        closest,
        <u64>(this.patternOf(histogram.bin(k - 1).low) ^ this.patternOf(histogram.bin(k).low)),
      );
    }
    return max(histogram.level + 1, 64 - <f64>clz<u64>(closest));
  }

  /** Joins the bins that are one at a higher level. */
  private coarsen(histogram: Histogram, level: f64): void {
    if (level <= histogram.level) return;
    let length = 0;
    let lastKey = i64.MIN_VALUE;
    for (let k = 0; k < <i32>histogram.length; k++) {
      const bin = histogram.bin(k);
      const key = this.keyOf(bin.low, <i64>level);
      const joins = key == lastKey;
      const last = histogram.bin(joins ? length - 1 : length++);
      if (!joins) last.low = bin.low;
      last.count = joins ? last.count + bin.count : bin.count;
      last.high = bin.high;
      lastKey = key;
    }
    histogram.level = level;
    histogram.length = length;
  }

  @inline
  private patternOf(value: f64): i64 {
    return reinterpret<i64>(abs(value) + this.offset);
  }

  /** It rises with the value. 0 has a bin to itself, since many runs end there. */
  @inline
  private keyOf(value: f64, level: i64): i64 {
    const key = abs(value) < EMPTY ? 0 : (this.patternOf(value) >> level) + 1;
    return value < 0 ? -key : key;
  }
}
