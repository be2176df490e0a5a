import { Vector } from '../linalg/vector';

/** A list of pairs of numbers that grows as needed. */
export class PairList {
  length: i32 = 0;
  entries: Vector = Vector.zeros(16);
  private capacity: i32 = 8;

  append(first: f64, second: f64): void {
    if (this.length == this.capacity) {
      const larger = Vector.unset(4 * this.capacity);
      larger.copy(this.entries, 2 * this.capacity);
      this.entries = larger;
      this.capacity *= 2;
    }
    this.entries.setPair(2 * this.length++, f64x2(first, second));
  }
}

/** A binary heap of items by their keys. */
@final
export class PriorityQueue extends PairList {
  /** The least key; infinite if there is none. */
  @inline
  get least(): f64 {
    return this.length > 0 ? this.entries[0] : Infinity;
  }

  push(key: f64, item: i32): void {
    let at = this.length;
    this.append(key, item);
    const entries = this.entries;
    for (; at > 0 && entries[2 * ((at - 1) >> 1)] > key; at = (at - 1) >> 1) {
      entries.setPair(2 * at, entries.pair(2 * ((at - 1) >> 1)));
    }
    entries.setPair(2 * at, f64x2(key, item));
  }

  /** Removes the item with the least key. */
  pop(): i32 {
    const entries = this.entries;
    const item = <i32>entries[1];
    const last = --this.length;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && entries[2 * child + 2] < entries[2 * child]) child++;
      if (entries[2 * child] >= entries[2 * last]) break;
      entries.setPair(2 * at, entries.pair(2 * child));
    }
    entries.setPair(2 * at, entries.pair(2 * last));
    return item;
  }
}
