import { Vector } from '../linalg/vector';
import { Integers } from './integers';

/** Vectors of counts, numbered in the order of their arrival and found again by a hash table. */
@unmanaged
@final
export class States {
  readonly counts: Vector;
  /** The number of the state in each slot, or 0 if it is free. At most half are taken. */
  private readonly slots: Integers;
  private readonly shift: i32;

  /** The numbers below `size`, of which there must be at least one, are kept for other uses. */
  constructor(
    readonly width: i32,
    public size: i32,
    private readonly capacity: i32,
  ) {
    const bits = 33 - clz(capacity - 1);
    this.counts = Vector.unset((capacity + 1) * width);
    this.slots = Integers.zeros(1 << bits);
    this.shift = 64 - bits;
  }

  @inline
  at(i: i32): Vector {
    return this.counts.from(i * this.width);
  }

  /** The number of the state written `at(size)`, which is added if it is new; 0 if there is no room. */
  intern(): i32 {
    const width = this.width;
    const state = this.at(this.size);
    let hash: u64 = 0;
    for (let j = 0; j < width; j++)
      hash = (hash ^ (hash >> 29) ^ (<i64>state[j])) * 0x9e3779b97f4a7c15;
    const mask = <i32>(u64.MAX_VALUE >> this.shift);
    let slot = <i32>(hash >> this.shift);
    for (; this.slots[slot] != 0; slot = (slot + 1) & mask) {
      const other = this.at(this.slots[slot]);
      let j = 0;
      while (j < width && other[j] == state[j]) j++;
      if (j == width) return this.slots[slot];
    }
    if (this.size == this.capacity) return 0;
    this.slots[slot] = this.size;
    return this.size++;
  }
}
