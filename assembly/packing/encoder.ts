// A range encoder. Each digit narrows an interval in proportion to its frequency, and the code is the
// interval's lower end, in base 256. Only the build runs it, with a new instance for each call.
import { ESCAPE, LISTED, SHORT } from './alphabet';
import { KINDS, advance, kind, rewind } from './contexts';
import { PRECISION, endByte, frequency, learn, predict } from './predictor';

let end: usize = 0;
/** The width of the interval, in units of the last byte. */
let range: u32 = 1;

function encodeDigit(digit: u32): void {
  for (; range < 1 << 24; range <<= 8) store<u8>(end++, 0);
  predict();
  const unit = range >> PRECISION;
  let carry: u32 = 0;
  for (let k: u32 = 0; k < digit; k++) carry += unit * frequency(k);
  for (let at = end - 1; carry > 0; at--) {
    const sum = load<u8>(at) + (carry & 0xff);
    store<u8>(at, sum);
    carry = (carry >> 8) + (sum >> 8);
  }
  range = unit * frequency(digit);
  learn(digit);
}

function encodeByte(list: usize, byte: u32): void {
  let place: u32 = 0;
  while (place < LISTED && load<u8>(list + place) != byte) place++;
  if (place < SHORT) {
    encodeDigit(place);
  } else if (place < LISTED) {
    encodeDigit(SHORT + ((place - SHORT) >> 4));
    encodeDigit((place - SHORT) & 15);
  } else {
    encodeDigit(ESCAPE);
    encodeDigit(byte >> 4);
    encodeDigit(byte & 15);
  }
}

const COUNTS = memory.data(4 * 256 * KINDS, 4);

/** Lists the commonest bytes of each kind. */
function writeLists(input: usize, length: usize): void {
  for (let at = input; at < input + length; at++) {
    const count = COUNTS + 4 * (256 * kind() + load<u8>(at));
    store<i32>(count, load<i32>(count) + 1);
    advance(load<u8>(at));
  }
  rewind();
  for (let i: u32 = 0; i < KINDS * LISTED; i++) {
    const counts = COUNTS + 4 * 256 * (i / LISTED);
    let best: u32 = 0;
    for (let byte: u32 = 1; byte < 256; byte++)
      if (load<i32>(counts + 4 * byte) > load<i32>(counts + 4 * best)) best = byte;
    store<i32>(counts + 4 * best, -1);
    store<u8>(end++, best);
  }
}

/** Writes the code of `length` bytes at `output`, and returns its length. A byte takes 6 at the most. */
export function run(input: usize, output: usize, length: usize): usize {
  end = output;
  writeLists(input, length);
  for (let at = input; at < input + length; at++) {
    encodeByte(output + kind() * LISTED, load<u8>(at));
    endByte(load<u8>(at));
  }
  return end - output;
}
