// Doty-Humphrey's SFC64, which NumPy also offers. Its counter gives every stream a period of 2⁶⁴ or
// more. An instance of the core serves one run at a time, so the state is global.
import { Vector } from '../linalg/vector';

/** 2⁶⁴ divided by the golden ratio. */
const GOLDEN: u64 = 0x9e3779b97f4a7c15;
/** The bits of the double 1. */
const ONE: u64 = 0x3ff0000000000000;

/** Words are made many at a time, with the state in registers. */
const STOCK_BYTES: usize = 1024;
const STOCK = memory.data(<i32>STOCK_BYTES, 16);

let s0: u64 = 0;
let s1: u64 = 0;
let s2: u64 = 0;
let counter: u64 = 0;
let used: usize = 0;

/** SplitMix64's bijection, in which each bit of the result depends on every bit of z. */
function scramble(z: u64): u64 {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/** A slot that takes a word as it is. */
@unmanaged
@final
class Word {
  @inline
  put(word: u64): void {
    store<u64>(changetype<usize>(this), word);
  }
}

/**
 * Puts a random word in each of `count` slots, `stride` bytes apart. A slot may shape its word at
 * almost no cost, since the generator leaves the processor half idle, but it must not draw.
 */
export function fill<S>(start: usize, count: i32, stride: usize): void {
  let a = s0;
  let b = s1;
  let c = s2;
  let n = counter;
  const end = start + <usize>count * stride;
  do {
    const word = a + b + n++;
    a = b ^ (b >> 11);
    b = c + (c << 3);
    c = rotl<u64>(c, 24) + word;
    changetype<S>(start).put(word);
  } while ((start += stride) < end);
  s0 = a;
  s1 = b;
  s2 = c;
  counter = n;
}

export abstract class Random {
  /** Starts the stream of one run. `key` holds a seed as four numbers of 32 bits. */
  static start(key: Vector, run: f64): void {
    s0 = scramble((((<u64>key[0]) << 32) | (<u64>key[1])) + GOLDEN * <u64>run);
    s1 = scramble((((<u64>key[2]) << 32) | (<u64>key[3])) + s0);
    s2 = scramble(s1 + GOLDEN);
    counter = scramble(s2 + s0);
    used = STOCK_BYTES;
  }

  @inline
  static bits(): u64 {
    if (used == STOCK_BYTES) {
      fill<Word>(STOCK, <i32>(STOCK_BYTES >> 3), 8);
      used = 0;
    }
    const word = load<u64>(STOCK + used);
    used += 8;
    return word;
  }

  /** The top 52 of some bits, as a number in [0, 1). */
  @inline
  static fraction(bits: u64): f64 {
    return reinterpret<f64>(ONE | (bits >> 12)) - 1;
  }
}

/** In [0, 1). */
export function uniform(): f64 {
  return Random.fraction(Random.bits());
}
