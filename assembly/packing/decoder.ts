// A range decoder, the inverse of encoder.ts. An instance serves one call, since its predictor learns.
import { ESCAPE, LISTED, SHORT } from './alphabet';
import { KINDS, kind } from './contexts';
import { PRECISION, endByte, frequency, learn, predict } from './predictor';

let next: usize = 0;
/** The width of the interval, and how far into it the coded number lies. */
let range: u32 = 1;
let offset: u32 = 0;

function decodeDigit(): u32 {
  for (; range < 1 << 24; range <<= 8) offset = (offset << 8) | load<u8>(next++);
  predict();
  const unit = range >> PRECISION;
  let digit: u32 = 0;
  let rest = offset;
  let width = unit * frequency(0);
  while (width <= rest && digit < 15) {
    rest -= width;
    width = unit * frequency(++digit);
  }
  offset = rest;
  range = width;
  learn(digit);
  return digit;
}

function decodeByte(list: usize): u32 {
  const first = decodeDigit();
  if (first < SHORT) return load<u8>(list + first);
  const second = decodeDigit();
  if (first < ESCAPE) return load<u8>(list + SHORT + 16 * (first - SHORT) + second);
  return 16 * second + decodeDigit();
}

/** Writes `length` bytes at `output`, from the code at `input`, and returns their number. */
export function run(input: usize, output: usize, length: usize): usize {
  next = input + KINDS * LISTED;
  for (let at = output; at < output + length; at++) {
    const byte = decodeByte(input + kind() * LISTED);
    store<u8>(at, byte);
    endByte(byte);
  }
  return length;
}
