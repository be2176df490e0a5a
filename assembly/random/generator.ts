// xoshiro256++, by Blackman and Vigna. An instance of the core serves one run at a time, so the
// state is global, which spares the hot loops a pointer.
import { Vector } from '../linalg/vector';

/** 2⁶⁴ divided by the golden ratio. */
const GOLDEN: u64 = 0x9e3779b97f4a7c15;
/** 2⁻⁵³ */
const UNIT: f64 = 1.0 / 9007199254740992;

let s0: u64 = 0;
let s1: u64 = 0;
let s2: u64 = 0;
let s3: u64 = 0;

/** SplitMix64's bijection, in which each bit of the result depends on every bit of z. */
function scramble(z: u64): u64 {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

export abstract class Random {
  /** Starts the stream of one run. `key` holds a seed as four numbers of 32 bits. */
  static start(key: Vector, run: f64): void {
    s0 = scramble((((<u64>key[0]) << 32) | (<u64>key[1])) + GOLDEN * <u64>run);
    s1 = scramble((((<u64>key[2]) << 32) | (<u64>key[3])) + s0);
    s2 = scramble(s1 + GOLDEN);
    s3 = scramble(s2 + s0);
  }

  @inline
  static bits(): u64 {
    const a = s0;
    const b = s1;
    const d = s3;
    const ac = a ^ s2;
    const bd = b ^ d;
    s0 = a ^ bd;
    s1 = b ^ ac;
    s2 = ac ^ (b << 17);
    s3 = rotl<u64>(bd, 45);
    return rotl<u64>(a + d, 23) + a;
  }

  /** The top 53 of some bits, as a number in [0, 1). A signed conversion is one instruction. */
  @inline
  static fraction(bits: u64): f64 {
    return <f64>(<i64>(bits >> 11)) * UNIT;
  }

  @inline
  static uniform(): f64 {
    return Random.fraction(Random.bits());
  }
}

/** `Random.uniform` as a call, for code that is better short than fast. */
export function uniform(): f64 {
  return Random.uniform();
}
