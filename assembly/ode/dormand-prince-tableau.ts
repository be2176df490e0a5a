// The Dormand–Prince 5(4) pair, with Shampine's dense output of order 4.
import { Vector } from '../linalg/vector';

export const STAGES: i32 = 7;

export const NODES = changetype<Vector>(memory.data<f64>([0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1]));

/** The rows of stages 2 to 7, one after another, with 1 to 6 entries. The last is the solution. */
// prettier-ignore
export const COUPLINGS = changetype<Vector>(memory.data<f64>([
  1.0 / 5,
  3.0 / 40, 9.0 / 40,
  44.0 / 45, -56.0 / 15, 32.0 / 9,
  19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729,
  9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656,
  35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84,
]));

/** The weights of order 5, less those of order 4. */
// prettier-ignore
export const ERROR_WEIGHTS = changetype<Vector>(memory.data<f64>([
  71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40,
]));

/** The weights of the term θ²(1 − θ)², which the dense output adds to the cubic Hermite one. */
// prettier-ignore
export const DENSE_WEIGHTS = changetype<Vector>(memory.data<f64>([
  -12715105075.0 / 11282082432.0, 0, 87487479700.0 / 32700410799.0, -10690763975.0 / 1880347072.0,
  701980252875.0 / 199316789632.0, -1453857185.0 / 822651844.0, 69997945.0 / 29380423.0,
]));
