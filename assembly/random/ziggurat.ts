// Marsaglia and Tsang's ziggurat: a falling density f is covered by layers of equal area, and most
// points of a layer lie under f for certain, so a draw seldom needs a logarithm. Layer i is edge[i]
// wide and reaches from f(edge[i]) to f(edge[i + 1]). Layer 0 stands for the base and the tail.
import { Vector } from '../linalg/vector';
import { fill, Random, uniform } from './generator';

const LAYERS = 1024;

// Where the tail starts, and the area of a layer, for exp(−x) and for exp(−x²/2).
const EXPONENTIAL_TAIL: f64 = 9.256164544265543;
const EXPONENTIAL_AREA: f64 = 0.0009796789906620208;
const NORMAL_TAIL: f64 = 4.038849846109504;
const NORMAL_AREA: f64 = 0.001226324646353088;

// The edges, and after them f at each. Static memory outlasts `reset`, so they are built once.
const EXPONENTIAL_TABLE = memory.data(16 * (LAYERS + 1), 8);
const NORMAL_TABLE = memory.data(16 * (LAYERS + 1), 8);

/** A bit that keeps a fraction above 0, so that a wait divided by a rate of 0 is infinite. */
const LAST_BIT: u64 = 1 << 12;

function build(edges: Vector, tail: f64, area: f64, normal: bool): void {
  const heights = edges.from(LAYERS + 1);
  edges[1] = tail;
  heights[1] = Math.exp(normal ? -0.5 * tail * tail : -tail);
  edges[0] = area / heights[1];
  for (let i = 2; i < LAYERS; i++) {
    heights[i] = heights[i - 1] + area / edges[i - 1];
    const depth = -Math.log(heights[i]);
    edges[i] = normal ? sqrt(2 * depth) : depth;
  }
  heights[LAYERS] = 1;
}

/** Must come before the first draw. */
export function prepareZiggurats(): void {
  if (load<f64>(NORMAL_TABLE) != 0) return;
  build(changetype<Vector>(EXPONENTIAL_TABLE), EXPONENTIAL_TAIL, EXPONENTIAL_AREA, false);
  build(changetype<Vector>(NORMAL_TABLE), NORMAL_TAIL, NORMAL_AREA, true);
}

/** Whether a random height in a layer is under the density exp(−depth). */
function isUnder(table: usize, layer: i32, depth: f64): bool {
  const heights = changetype<Vector>(table).from(LAYERS + 1 + layer);
  return heights[0] + uniform() * (heights[1] - heights[0]) < Math.exp(-depth);
}

/** A point of the exponential's ziggurat. The low bits of a word pick its layer. */
abstract class Point {
  @inline
  static layer(bits: u64): i32 {
    return (<i32>bits) & (LAYERS - 1);
  }

  @inline
  static across(bits: u64): f64 {
    return Random.fraction(bits | LAST_BIT) * load<f64>(8 * Point.layer(bits), EXPONENTIAL_TABLE);
  }

  /** Whether it is under the density at any height. */
  @inline
  static isSure(bits: u64, x: f64): bool {
    return x < load<f64>(8 * Point.layer(bits), EXPONENTIAL_TABLE + 8);
  }
}

/** The exponential number for a point that is not sure. */
function settle(bits: u64): f64 {
  const layer = Point.layer(bits);
  const x = Point.across(bits);
  if (layer == 0) return EXPONENTIAL_TAIL + exponential();
  return isUnder(EXPONENTIAL_TABLE, layer, x) ? x : exponential();
}

/** With mean 1, and never 0. */
export function exponential(): f64 {
  const bits = Random.bits();
  const x = Point.across(bits);
  return Point.isSure(bits, x) ? x : settle(bits);
}

/** The most pairs that `drawPairs` makes. */
export const MOST_PAIRS = 256;

/** The slots that still hold their word, since `settle` needs further draws. */
const UNSETTLED = memory.data(4 * MOST_PAIRS, 4);
let unsettled: usize = 0;

@unmanaged
@final
class ExponentialSlot {
  @inline
  put(word: u64): void {
    const x = Point.across(word);
    store<f64>(changetype<usize>(this), x);
    if (Point.isSure(word, x)) return;
    store<u64>(changetype<usize>(this), word);
    store<ExponentialSlot>(UNSETTLED + 4 * unsettled++, this);
  }
}

@unmanaged
@final
class UniformSlot {
  @inline
  put(word: u64): void {
    store<f64>(changetype<usize>(this), Random.fraction(word));
  }
}

/** Fills a vector with pairs of an exponential and a uniform number. */
export function drawPairs(out: Vector, pairs: i32): void {
  fill<ExponentialSlot>(changetype<usize>(out), pairs, 16);
  fill<UniformSlot>(changetype<usize>(out.from(1)), pairs, 16);
  while (unsettled > 0) {
    const slot = load<usize>(UNSETTLED + 4 * --unsettled);
    store<f64>(slot, settle(load<u64>(slot)));
  }
}

function normalTail(): f64 {
  let excess: f64;
  do excess = exponential() / NORMAL_TAIL;
  while (2 * exponential() < excess * excess);
  return NORMAL_TAIL + excess;
}

/** With mean 0 and variance 1. */
export function normal(): f64 {
  const bits = Random.bits();
  const layer = Point.layer(bits);
  const edges = changetype<Vector>(NORMAL_TABLE).from(layer);
  let x = Random.fraction(bits) * edges[0];
  if (x >= edges[1]) {
    if (layer == 0) x = normalTail();
    else if (!isUnder(NORMAL_TABLE, layer, 0.5 * x * x)) return normal();
  }
  // Bit 10, which neither the layer nor the fraction uses, becomes the sign.
  return copysign(x, reinterpret<f64>(bits << 53));
}
