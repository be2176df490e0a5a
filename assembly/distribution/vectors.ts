// Whole-vector operations that are called, and not inlined as Vector's are, to keep the core small.
import { Simd, Vector } from '../linalg/vector';

/** out = a · x + b · y, where out may be x or y. It returns the 1-norm of the result. */
export function mix(out: Vector, a: f64, x: Vector, b: f64, y: Vector, length: i32): f64 {
  let norm = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) {
    const first = f64x2.mul(f64x2.splat(a), x.pair(i));
    const sum = Simd.flush(Simd.addProduct(first, f64x2.splat(b), y.pair(i)));
    out.setPair(i, sum);
    norm = f64x2.add(norm, f64x2.abs(sum));
  }
  return Simd.sum(norm);
}

export function copy(out: Vector, x: Vector, length: i32): void {
  memory.copy(changetype<usize>(out), changetype<usize>(x), (<usize>length) << 3);
}

export function clear(out: Vector, length: i32): void {
  memory.fill(changetype<usize>(out), 0, (<usize>length) << 3);
}
