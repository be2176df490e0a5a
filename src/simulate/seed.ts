import tychei from 'seedrandom/lib/tychei.js';
import type { Input } from '../model/input.js';

/** The option `seed`, or else the `fallback`: by default a random one that is short enough to type. */
export function readSeed(
  options: Input,
  fallback = Math.floor(Math.random() * 2 ** 48),
): number | string {
  const input = options.get('seed');
  if (!input.given) return fallback;
  return typeof input.value === 'string' ? input.value : input.number('a finite number or text');
}

/** Four numbers of 32 bits that stand for a text. A number has the key of its digits. */
export function keyOf(seed: number | string): number[] {
  const generator = tychei(String(seed));
  return Array.from({ length: 4 }, () => generator.int32() >>> 0);
}
