// The product of a contact matrix with a vector, which compiled models call.
import { weightedPair } from './product';
import { padded, Simd, Vector } from './vector';

/** How many columns, or sums of them, make one sum. */
const FAN: i32 = 16;

/** out = Σ weights[c] · columns[c]. Four running sums hide the latency of an addition. */
function weightedSum(out: Vector, weights: Vector, count: i32, columns: Vector, width: i32): void {
  let i = 0;
  for (; i + 8 <= width; i += 8) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let column = columns.from(i);
    for (let c = 0; c < count; c++, column = column.from(width)) {
      const weight = weights.twice(c);
      s0 = Simd.addProduct(s0, weight, column.pair(0));
      s1 = Simd.addProduct(s1, weight, column.pair(2));
      s2 = Simd.addProduct(s2, weight, column.pair(4));
      s3 = Simd.addProduct(s3, weight, column.pair(6));
    }
    out.setPair(i, s0);
    out.setPair(i + 2, s1);
    out.setPair(i + 4, s2);
    out.setPair(i + 6, s3);
  }
  for (; i < width; i += 2) out.setPair(i, weightedPair(weights, count, columns, width, i));
}

/**
 * M x as a tree of partial sums over the columns, of which only those above a changed entry of x are
 * renewed. One event of a Markov chain thus costs a few columns, and not the matrix. Adding the change
 * to the last product would be quicker still, but its rounding would build up, and could go below 0.
 */
@final
class Product {
  private readonly last: Vector;
  private readonly changed: Vector;
  private readonly ones: Vector;
  /** Each level of the tree, from the leaves up. */
  private readonly sums: Vector;

  constructor(private readonly size: i32) {
    this.last = Vector.zeros(size);
    this.changed = Vector.zeros(size);
    this.ones = Vector.zeros(size).fill(1, size);
    this.sums = Vector.zeros((size / (FAN - 1) + 4) * padded(size));
  }

  of(matrix: Vector, x: Vector): Vector {
    const width = padded(this.size);
    const changed = this.changed;
    let count = this.size;
    for (let j = 0; j < count; j++) {
      changed[j] = <f64>(x[j] != this.last[j]);
      this.last[j] = x[j];
    }
    let columns = matrix;
    for (let sums = this.sums; count > 1; x = this.ones) {
      let made = 0;
      for (let first = 0; first < count; first += FAN, made++) {
        const length = min(FAN, count - first);
        let any: f64 = 0;
        for (let c = 0; c < length; c++) any += changed[first + c];
        changed[made] = any;
        if (any == 0) continue;
        weightedSum(
          sums.from(made * width),
          x.from(first),
          length,
          columns.from(first * width),
          width,
        );
      }
      columns = sums;
      sums = sums.from(made * width);
      count = made;
    }
    return columns;
  }
}

// Compiled code holds an address as a count of doubles.
function vectorAt(address: f64): Vector {
  return changetype<Vector>((<usize>address) << 3);
}

function addressOf(vector: Vector): f64 {
  return <f64>(changetype<usize>(vector) >> 3);
}

/**
 * @param operands Has a place for this function's own use, which starts as 0, the address of the matrix,
 *   and then x. A matrix is by columns, each padded to whole pairs.
 */
export function multiply(size: f64, operands: f64): f64 {
  const own = vectorAt(operands);
  if (own[0] == 0) own[0] = <f64>changetype<usize>(new Product(<i32>size));
  return addressOf(changetype<Product>(<usize>own[0]).of(vectorAt(own[1]), own.from(2)));
}

export function transpose(matrix: f64, size: f64): f64 {
  const n = <i32>size;
  const turned = Vector.zeros(n * padded(n));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) turned[i * padded(n) + j] = vectorAt(matrix)[j * padded(n) + i];
  }
  return addressOf(turned);
}
