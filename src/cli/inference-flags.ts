// Flags of the commands that fit and sweep.
import { InvalidArgumentError } from 'commander';
import type { Time } from '../model/spec.js';
import { parseList, parseTime, splitPair } from './flags.js';

/**
 * A parser of `name=value` pairs separated by commas, to which a repeated flag adds. An item
 * without `=` continues the value before it, as in `beta=0.1,0.2`.
 */
export function pairsOf<T>(
  read: (value: string) => T,
  example: string,
): (text: string, earlier?: Readonly<Record<string, T>>) => Record<string, T> {
  return (text, earlier = {}) => {
    const pairs: [name: string, value: string][] = [];
    for (const item of parseList(text)) {
      const pair = splitPair(item);
      if (pair) pairs.push(pair);
      else if (pairs.length > 0) pairs[pairs.length - 1][1] += `,${item}`;
      else throw new InvalidArgumentError(`"${item}" is not name=value. Write it like ${example}.`);
    }
    const all = new Map(Object.entries(earlier));
    for (const [name, value] of pairs) {
      if (all.has(name)) throw new InvalidArgumentError(`"${name}" is given twice. Remove one.`);
      all.set(name, read(value));
    }
    return Object.fromEntries(all);
  };
}

/** `min:max`, of which one may be left out. */
export function parseBounds(text: string): { min?: Time; max?: Time } {
  const ends = text.split(':');
  if (ends.length !== 2)
    throw new InvalidArgumentError(`"${text}" is not min:max. Write it like 0:5.`);
  const [min, max] = ends.map((end) => (end.trim() === '' ? undefined : parseTime(end)));
  return { min, max };
}
