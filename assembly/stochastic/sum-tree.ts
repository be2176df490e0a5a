import { Vector } from '../linalg/vector';

/**
 * Weights from which one is drawn, or changed, in logarithmic time. Node n is the sum of nodes 2n and
 * 2n + 1, added anew at each change, so rounding does not build up.
 */
@final
export class SumTree {
  /** After `find`: how far into the weight that it found the level lies. */
  remainder: f64 = 0;
  private readonly leaves: i32;
  private readonly nodes: Vector;

  constructor(count: i32) {
    const leaves = 1 << (32 - clz(count - 1));
    this.leaves = leaves;
    this.nodes = Vector.zeros(2 * leaves);
  }

  @inline
  get total(): f64 {
    return this.nodes[1];
  }

  set(index: i32, weight: f64): void {
    const nodes = this.nodes;
    let node = this.leaves + index;
    for (; node > 1; node >>= 1) {
      nodes[node] = weight;
      weight += nodes[node ^ 1];
    }
    nodes[1] = weight;
  }

  /** The index of the weight on which `level` falls. Rounding can make it one whose weight is 0. */
  find(level: f64): i32 {
    const nodes = this.nodes;
    let node = 1;
    while (node < this.leaves) {
      // Arithmetic in place of a branch, which would be mispredicted half of the time.
      const left = nodes[2 * node];
      const right = <i32>(level >= left);
      level -= left * <f64>right;
      node = 2 * node + right;
    }
    this.remainder = level;
    return node - this.leaves;
  }
}
