// Marsaglia and Tsang's ziggurat: a falling density f is covered by layers of equal area, and most
// points of a layer lie under f for certain, so a draw seldom needs a logarithm. Layer i is edge[i]
// wide and reaches from f(edge[i]) to f(edge[i + 1]). Layer 0 stands for the base and the tail.
import { Vector } from '../linalg/vector';
import { Random, uniform } from './generator';

const LAYERS = 256;

// Where the tail starts, and the area of a layer, for exp(−x) and for exp(−x²/2).
const EXPONENTIAL_TAIL: f64 = 7.69711747013105;
const EXPONENTIAL_AREA: f64 = 0.003949659822581557;
const NORMAL_TAIL: f64 = 3.654152885361009;
const NORMAL_AREA: f64 = 0.004928673233974655;

// Static memory outlasts `reset`, so the tables are built once.
const EXPONENTIAL_EDGES = memory.data(8 * (LAYERS + 1), 8);
const NORMAL_EDGES = memory.data(8 * (LAYERS + 1), 8);

function density(x: f64, normal: bool): f64 {
  return Math.exp(normal ? -0.5 * x * x : -x);
}

function build(edges: Vector, tail: f64, area: f64, normal: bool): void {
  edges[0] = area / density(tail, normal);
  edges[1] = tail;
  for (let i = 1; i < LAYERS - 1; i++) {
    const depth = -Math.log(density(edges[i], normal) + area / edges[i]);
    edges[i + 1] = normal ? sqrt(2 * depth) : depth;
  }
}

/** Whether a point at x, at a random height in its layer, lies under the density. */
function isUnder(edges: Vector, layer: i32, x: f64, normal: bool): bool {
  const bottom = density(edges[layer], normal);
  return bottom + uniform() * (density(edges[layer + 1], normal) - bottom) < density(x, normal);
}

function settleExponential(layer: i32, x: f64): f64 {
  if (layer == 0) return EXPONENTIAL_TAIL + exponential();
  return isUnder(changetype<Vector>(EXPONENTIAL_EDGES), layer, x, false) ? x : exponential();
}

function normalTail(): f64 {
  let excess: f64;
  do excess = exponential() / NORMAL_TAIL;
  while (2 * exponential() < excess * excess);
  return NORMAL_TAIL + excess;
}

export abstract class Ziggurat {
  /** Must come before the first draw. */
  static prepare(): void {
    if (load<f64>(NORMAL_EDGES) != 0) return;
    build(changetype<Vector>(EXPONENTIAL_EDGES), EXPONENTIAL_TAIL, EXPONENTIAL_AREA, false);
    build(changetype<Vector>(NORMAL_EDGES), NORMAL_TAIL, NORMAL_AREA, true);
  }

  /** With mean 1. It is never 0, so that its quotient by a rate of 0 is infinite. */
  @inline
  static exponential(): f64 {
    const edges = changetype<Vector>(EXPONENTIAL_EDGES);
    const bits = Random.bits();
    const layer = (<i32>bits) & (LAYERS - 1);
    const x = Random.fraction(bits | (1 << 11)) * edges[layer];
    return x < edges[layer + 1] ? x : settleExponential(layer, x);
  }
}

/** `Ziggurat.exponential` as a call. */
export function exponential(): f64 {
  return Ziggurat.exponential();
}

/** With mean 0 and variance 1. */
export function normal(): f64 {
  const edges = changetype<Vector>(NORMAL_EDGES);
  const bits = Random.bits();
  const layer = (<i32>bits) & (LAYERS - 1);
  let x = Random.fraction(bits) * edges[layer];
  if (x >= edges[layer + 1]) {
    if (layer == 0) x = normalTail();
    else if (!isUnder(edges, layer, x, true)) return normal();
  }
  // Bit 8, which neither the layer nor the fraction uses, becomes the sign.
  return copysign(x, reinterpret<f64>(bits << 55));
}
