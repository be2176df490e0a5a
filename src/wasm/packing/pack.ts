// The inverse of unpack.ts. Only the build runs it, so it is in no bundle.
import { mathTables, ROWS } from './math-tables.js';
import { DISTANCES, HEADER, runCoder, toggleTables, unpack } from './unpack.js';

/** The table of log starts with this double, and has one such 1/c in every 16 bytes. */
const FIRST_RECIPROCAL = Buffer.from('9fdee0c3f034f73f', 'hex');

export function findReciprocals(module: Buffer): Float64Array {
  const start = module.indexOf(FIRST_RECIPROCAL);
  return new Float64Array(ROWS).map((_, i) =>
    start < 0 ? 1 : module.readDoubleLE(start + 16 * i),
  );
}

/** A word that the module lacks is toggled at its start, which costs room and nothing else. */
function findDistances(module: Buffer, words: BigUint64Array): Int32Array {
  // A data segment may leave out a word's low bytes, where they are 0.
  const SKIPPED = 2;
  const taken = new Set<number>();
  let last = 0;
  return Int32Array.from({ length: words.length }, (_, i) => {
    if (words[i] === 0n) return 0;
    const high = new Uint8Array(words.buffer, 8 * i + SKIPPED, 8 - SKIPPED);
    const find = (from: number): number => {
      const at = module.indexOf(high, from + SKIPPED) - SKIPPED;
      return at >= 0 && taken.has(at) ? find(at + 1) : at;
    };
    const at = [find(last), find(0)].find((found) => found >= 0) ?? 0;
    taken.add(at);
    const distance = at - last;
    last = at;
    return distance;
  });
}

/** A module as base 64, which gzip brings back to within 1% of the bytes. `encoder` is a module too. */
export function pack(encoder: BufferSource, module: Buffer): string {
  const reciprocals = findReciprocals(module);
  const bytes = new Uint8Array(HEADER + module.length);
  new Float64Array(bytes.buffer, 0, ROWS).set(reciprocals);
  const distances = findDistances(module, mathTables(reciprocals));
  bytes.set(new Uint8Array(distances.buffer), DISTANCES);
  bytes.set(module, HEADER);
  toggleTables(bytes);
  const text = Buffer.from(runCoder(encoder, bytes, bytes.length)).toString('base64');
  if (!module.equals(unpack(module.length, text))) throw new Error('The module does not unpack.');
  return text;
}
