import { allocateBlock, checked } from './guard';

/** Zeroed bytes, aligned for SIMD. They last until the next `reset`. */
function zeroed(bytes: usize): usize {
  const start = allocateBlock(bytes);
  memory.fill(start, 0, bytes);
  return start;
}

/** The length rounded up to whole pairs. Kernels work on pairs, and the padding stays 0. */
export function padded(length: i32): i32 {
  return (length + 1) & ~1;
}

export function pairsIn(length: i32): i32 {
  return (length + 1) >> 1;
}

/** A pointer to doubles. It does not know its length. */
@unmanaged
@final
export class Vector {
  static zeros(length: i32): Vector {
    return changetype<Vector>(zeroed((<usize>padded(length)) << 3));
  }

  /** For a large buffer that is written before it is read. It may hold an earlier run's values. */
  static unset(length: i32): Vector {
    return changetype<Vector>(allocateBlock((<usize>padded(length)) << 3));
  }

  @inline
  @operator('[]')
  get(i: i32): f64 {
    return load<f64>(checked(changetype<usize>(this) + ((<usize>i) << 3), 8));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: f64): void {
    store<f64>(checked(changetype<usize>(this) + ((<usize>i) << 3), 8), value);
  }

  /** Entries i and i + 1. */
  @inline
  pair(i: i32): v128 {
    return v128.load(checked(changetype<usize>(this) + ((<usize>i) << 3), 16));
  }

  @inline
  setPair(i: i32, value: v128): void {
    v128.store(checked(changetype<usize>(this) + ((<usize>i) << 3), 16), value);
  }

  /** Entry i in both lanes. */
  @inline
  twice(i: i32): v128 {
    return v128.load64_splat(checked(changetype<usize>(this) + ((<usize>i) << 3), 8));
  }

  /** The entries from i on, as a view. */
  @inline
  from(i: i32): Vector {
    return changetype<Vector>(changetype<usize>(this) + ((<usize>i) << 3));
  }

  fill(value: f64, length: i32): Vector {
    for (let i = 0; i < length; i++) this[i] = value;
    return this;
  }

  // The loops below take an even length. They beat memory.copy and memory.fill, which leave
  // WebAssembly, at the lengths of usual models.

  @inline
  copy(source: Vector, length: i32): void {
    for (let i = 0; i < length; i += 2) this.setPair(i, source.pair(i));
  }

  @inline
  clear(length: i32): void {
    for (let i = 0; i < length; i += 2) this.setPair(i, f64x2.splat(0));
  }

  /** this = factor · source, where source may be this. */
  @inline
  scale(factor: f64, source: Vector, length: i32): void {
    const both = f64x2.splat(factor);
    for (let i = 0; i < length; i += 2) this.setPair(i, f64x2.mul(both, source.pair(i)));
  }

  /** this = a + factor · b, where a may be this. */
  @inline
  combine(a: Vector, factor: f64, b: Vector, length: i32): void {
    const both = f64x2.splat(factor);
    for (let i = 0; i < length; i += 2)
      this.setPair(i, Simd.addProduct(a.pair(i), both, b.pair(i)));
  }
}

/** A pointer to pairs of doubles. */
@unmanaged
@final
export class Pairs {
  static zeros(length: i32): Pairs {
    return changetype<Pairs>(zeroed((<usize>length) << 4));
  }

  @inline
  @operator('[]')
  get(i: i32): v128 {
    return v128.load(checked(changetype<usize>(this) + ((<usize>i) << 4), 16));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: v128): void {
    v128.store(checked(changetype<usize>(this) + ((<usize>i) << 4), 16), value);
  }

  /** The pairs from i on, as a view. */
  @inline
  from(i: i32): Pairs {
    return changetype<Pairs>(changetype<usize>(this) + ((<usize>i) << 4));
  }
}

/**
 * Values smaller than this are set to 0 now and then. They are on their way to the subnormal
 * numbers, where arithmetic is many times slower and rounding can hold a decay for ever.
 */
export const NEGLIGIBLE: f64 = 1e-290;

export abstract class Simd {
  /** a + b · c, rounded twice: a fused operation would give other bits on other processors. */
  @inline
  static addProduct(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(a, f64x2.mul(b, c));
  }

  @inline
  static sum(pair: v128): f64 {
    return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  }

  @inline
  static largest(pair: v128): f64 {
    return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  }

  /** The pair with any negligible lane set to 0. */
  @inline
  static flush(pair: v128): v128 {
    return v128.andnot(pair, f64x2.lt(f64x2.abs(pair), f64x2.splat(NEGLIGIBLE)));
  }
}

export function largestMagnitude(x: Vector, length: i32): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < length; i++) largest = max(largest, abs(x[i]));
  return largest;
}

export function sumOfMagnitudes(x: Vector, length: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < length; i++) sum += abs(x[i]);
  return sum;
}

export function dot(a: Vector, b: Vector, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) sum = Simd.addProduct(sum, a.pair(i), b.pair(i));
  return Simd.sum(sum);
}
