import { Vector } from '../linalg/vector';

/** The value at x of the polynomial that is 1 at nodes[j] and 0 at the other nodes. */
export function lagrange(nodes: Vector, count: i32, j: i32, x: f64): f64 {
  let value: f64 = 1;
  for (let m = 0; m < count; m++) if (m != j) value *= (x - nodes[m]) / (nodes[j] - nodes[m]);
  return value;
}
