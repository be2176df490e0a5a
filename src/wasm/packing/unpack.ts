// Restores a module of the core from the text that the build embeds. pack.ts is the inverse.
import { decoderText } from '../decoder-bytes.js';
import { mathTables, ROWS, WORDS } from './math-tables.js';

/**
 * What is coded is a header and then the module, with the words of the mathematical tables cleared.
 * The header has the reciprocals, as doubles, and the distance of each word from the one before.
 */
export const DISTANCES = 8 * ROWS;
export const HEADER = DISTANCES + 4 * WORDS;

/** Clears the tables' words if they are there, and restores them if not. An exclusive or does both. */
export function toggleTables(bytes: Uint8Array<ArrayBuffer>): void {
  const view = new DataView(bytes.buffer);
  let at = HEADER;
  mathTables(new Float64Array(bytes.buffer, 0, ROWS)).forEach((word, i) => {
    at += view.getInt32(DISTANCES + 4 * i, true);
    view.setBigUint64(at, view.getBigUint64(at, true) ^ word, true);
  });
}

/** It returns the length of its output. */
type Coder = (input: number, output: number, length: number) => number;

/** Runs a new instance of assembly/packing's encoder or decoder on `length` plain bytes. */
export function runCoder(
  module: BufferSource,
  input: Uint8Array,
  length: number,
): Uint8Array<ArrayBuffer> {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module));
  const { memory, run } = exports as { memory: WebAssembly.Memory; run: Coder };
  const start = memory.grow(2 + ((input.length + 6 * length) >> 16)) << 16;
  const output = start + input.length;
  const bytes = new Uint8Array(memory.buffer);
  bytes.set(input, start);
  return bytes.slice(output, output + run(start, output, length));
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** The `length` bytes of a module. */
export function unpack(length: number, text: string): Uint8Array<ArrayBuffer> {
  const bytes = runCoder(fromBase64(decoderText()), fromBase64(text), HEADER + length);
  toggleTables(bytes);
  return bytes.subarray(HEADER);
}
