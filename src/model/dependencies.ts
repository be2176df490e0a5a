import type { Input } from './input.js';
import { list, quote } from './wording.js';

/** Sorts the entries of a model's `section` so that each comes after those that it `uses`. */
export function inDependencyOrder<T>(
  entries: ReadonlyMap<string, T>,
  uses: (value: T) => string[],
  section: Input,
): Map<string, T> {
  const sorted = new Map<string, T>();
  // The chain of entries being visited, and for each the names that it still waits for.
  const chain: string[] = [];
  const waiting = new Map<string, string[]>();
  const enter = (name: string): void => {
    if (sorted.has(name) || !entries.has(name)) return;
    if (waiting.has(name)) {
      const cycle = list([...chain.slice(chain.indexOf(name)), name]).replaceAll(', ', ' → ');
      const message = `${quote(name)} is defined by itself: ${cycle}. Write one of them without the others.`;
      section.get(name).fail(message, 'circular-definition');
    }
    chain.push(name);
    waiting.set(name, uses(entries.get(name) as T));
  };
  for (const root of entries.keys()) {
    enter(root);
    while (chain.length > 0) {
      const name = chain[chain.length - 1];
      const next = waiting.get(name)?.pop();
      if (next !== undefined) enter(next);
      else sorted.set(chain.pop() as string, entries.get(name) as T);
    }
  }
  return sorted;
}
