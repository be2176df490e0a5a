// Predicts each digit of alphabet.ts, by a multinomial logistic regression that learns as it goes.
// Each context selects a row of 16 weights w, and P(digit = k) ∝ 2^(Σ w[k]). A row is two SIMD values.
// Mixing bit by bit, as PAQ does, packs about as well and takes six times the steps.
import { CONTEXTS, DIRECT, KINDS, advance, context, hash, kind } from './contexts';

/** The frequencies of the 16 digits sum to at most 2 to this power. */
export const PRECISION: u32 = 15;
const TOTAL: u32 = 1 << PRECISION;

/** The direct contexts share the hashed rows. After those, each context has a row for each stage and history. */
const ROW_BITS: u32 = 14;
const ROWS: u32 = (1 << ROW_BITS) + 256 * CONTEXTS * (KINDS + 1);

/** Weights have 16 bits, so many of them after the point. */
const POINT: u32 = 10;
const WEIGHTS = memory.data(32 * ROWS, 32);

/** A row learns more slowly as its errors add up, as in AdaGrad. They are counted in sixteenths. */
const ERRORS = memory.data(2 * ROWS, 2);
const MOST_ERRORS: u32 = 16383;
const RATES = memory.data(2 * (MOST_ERRORS + 1), 2);
for (let errors: u32 = 0; errors <= MOST_ERRORS; errors++)
  store<i16>(2 * errors, <i16>((4.6 * <f64>(1 << POINT)) / sqrt<f64>(16 + errors)), RATES);

/** An entry has 8 more bits of a context's hash, to expose a collision, and the last two digits after it. */
const HISTORY_BITS: u32 = 18;
const HISTORIES = memory.data(2 << HISTORY_BITS, 2);
/** A rare history stands for none. */
const NO_HISTORY: u32 = 0xfe;

/** For each context, the row that it selected, and the offset of its history. */
const SELECTED = memory.data(4 * CONTEXTS, 4);
const ENTRIES = memory.data(4 * CONTEXTS, 4);
const FREQUENCIES = memory.data(32, 16);

/** The digits of the current byte so far. A first one that others follow is never 0. */
let prefix: u32 = 0;

function selectRow(i: u32, stage: u32): u32 {
  const key = hash(prefix, context(i));
  if (i < DIRECT) return key >> (32 - ROW_BITS);
  // A rare context would never train a row of its own, so those with the same history share one.
  const entry = 2 * (key >> (32 - HISTORY_BITS));
  const check = (key >> (24 - HISTORY_BITS)) & 0xff;
  const isKnown = load<u8>(entry, HISTORIES + 1) == check;
  const history = select<u32>(load<u8>(entry, HISTORIES), NO_HISTORY, isKnown);
  store<u8>(entry, check, HISTORIES + 1);
  store<u32>(4 * i, entry, ENTRIES);
  return (1 << ROW_BITS) + 256 * (CONTEXTS * stage + i) + history;
}

/** About 2^x, by writing x into the exponent of a float. The weights learn around its error. */
function exp2(x: v128): v128 {
  return i32x4.add(i32x4.shl(x, 23 - POINT), f32x4.splat(1));
}

/** None is 0, so that any digit can be coded. */
function toFrequencies(a: v128, b: v128, scale: v128): v128 {
  const low = i32x4.trunc_sat_f32x4_s(f32x4.mul(a, scale));
  const high = i32x4.trunc_sat_f32x4_s(f32x4.mul(b, scale));
  return i16x8.add(i16x8.narrow_i32x4_s(low, high), i16x8.splat(1));
}

/** Sets the frequencies of the next digit. WebAssembly's floats give the same ones in every engine. */
export function predict(): void {
  // A first digit means something else in each kind of byte, and the later ones are a stage of their own.
  const stage = prefix == 0 ? kind() : KINDS;
  let low = i16x8.splat(0);
  let high = low;
  for (let i: u32 = 0; i < CONTEXTS; i++) {
    const row = selectRow(i, stage);
    store<u32>(4 * i, row, SELECTED);
    low = i16x8.add_sat_s(low, v128.load(32 * row, WEIGHTS));
    high = i16x8.add_sat_s(high, v128.load(32 * row, WEIGHTS + 16));
  }
  const a = exp2(i32x4.extend_low_i16x8_s(low));
  const b = exp2(i32x4.extend_high_i16x8_s(low));
  const c = exp2(i32x4.extend_low_i16x8_s(high));
  const d = exp2(i32x4.extend_high_i16x8_s(high));
  let sum = f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
  sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
  sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 1, 0, 3, 2));
  const scale = f32x4.div(f32x4.splat(<f32>(TOTAL - 17)), sum);
  v128.store(FREQUENCIES, toFrequencies(a, b, scale));
  v128.store(FREQUENCIES, toFrequencies(c, d, scale), 16);
}

export function frequency(digit: u32): u32 {
  return load<u16>(2 * digit, FREQUENCIES);
}

/** A step down the gradient of the log-loss, which is P(k) − [k = digit]. */
function descend(digit: u32, error: u32): void {
  const wanted = i16x8.splat(<i16>digit);
  const isLow = i16x8.eq(wanted, i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  const isHigh = i16x8.eq(wanted, i16x8(8, 9, 10, 11, 12, 13, 14, 15));
  const low = i16x8.add(v128.load(FREQUENCIES), i16x8.shl(isLow, PRECISION));
  const high = i16x8.add(v128.load(FREQUENCIES, 16), i16x8.shl(isHigh, PRECISION));
  for (let i: u32 = 0; i < CONTEXTS; i++) {
    const row = load<u32>(4 * i, SELECTED);
    const errors = min(load<u16>(2 * row, ERRORS) + error, MOST_ERRORS);
    const rate = v128.load16_splat(2 * errors, RATES);
    const a = i16x8.sub_sat_s(v128.load(32 * row, WEIGHTS), i16x8.q15mulr_sat_s(low, rate));
    const b = i16x8.sub_sat_s(v128.load(32 * row, WEIGHTS + 16), i16x8.q15mulr_sat_s(high, rate));
    v128.store(32 * row, a, WEIGHTS);
    v128.store(32 * row, b, WEIGHTS + 16);
    store<u16>(2 * row, errors, ERRORS);
  }
}

/** Takes in the digit that came. */
export function learn(digit: u32): void {
  for (let i = DIRECT; i < CONTEXTS; i++) {
    // The low byte of the row is the history that selected it.
    store<u8>(load<u32>(4 * i, ENTRIES), (load<u32>(4 * i, SELECTED) << 4) | digit, HISTORIES);
  }
  // A digit that was predicted well is not worth the time.
  const error = (TOTAL - frequency(digit)) >> (PRECISION - 4);
  if (error > 0) descend(digit, error);
  prefix = 16 * prefix + digit;
}

/** Takes in the byte that the latest digits stood for. */
export function endByte(byte: u32): void {
  prefix = 0;
  advance(byte);
}
