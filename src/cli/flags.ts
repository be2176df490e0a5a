// Flags that several commands share. Each carries the name of the library's option.
import { InvalidArgumentError, type Command } from 'commander';
import { dateOf } from '../model/dates.js';
import { numberIn } from '../model/quoted-numbers.js';
import type { Order, Overrides, TableValues, Time } from '../model/spec.js';
import type { SimulateOptions } from '../simulate/options.js';
import { printWarnings } from './terminal.js';

export function parseNumber(text: string): number {
  const number = numberIn(text);
  if (number !== undefined) return number;
  throw new InvalidArgumentError(`"${text}" is not a number. Write one like 0.25 or 1e-6.`);
}

/** A number, or a date. Only the library can read that, since it has the model's `start`. */
export const parseTime = (text: string): number | string =>
  numberIn(text) ?? (dateOf(text) ? text.trim() : parseNumber(text));

/** Times separated by commas. A repeated flag adds to the list. */
export function parseTimes(text: string, earlier: readonly Time[] = []): Time[] {
  return [...earlier, ...text.split(',').map(parseTime)];
}

/** The last value counts, so that a script can override its defaults. A person may have meant both. */
function warnIfReplaced(name: string, earlier: unknown, value: unknown): void {
  if (earlier === undefined || typeof earlier === 'object' || earlier === value) return;
  printWarnings([`${name} is given twice, so ${String(value)} replaces ${String(earlier)}.`]);
}

/** Makes the flags that a command has so far warn when a repeat replaces their value. */
export function warnOfRepeats(command: Command): void {
  for (const option of command.options.filter(({ required }) => required)) {
    const { parseArg, long } = option;
    option.argParser((text, earlier: unknown) => {
      const value = parseArg ? parseArg(text, earlier) : text;
      warnIfReplaced(long as string, earlier, value);
      return value;
    });
  }
}

/** Numbers separated by commas. A repeated flag adds to the list. */
export function parseNumbers(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, ...text.split(',').map(parseNumber)];
}

/** The text with its labels and tables blanked out, since they may hold any mark that parts a flag. */
function masked(text: string): string {
  const blank = (part: string): string => '_'.repeat(part.length);
  let plain = text;
  for (const innermost of [/\[[^[\]]*\]/g, /"[^"]*"/g, /\{[^{}]*\}/g])
    while (plain.search(innermost) >= 0) plain = plain.replace(innermost, blank);
  return plain;
}

/** The parts between each `mark` outside labels and tables. */
function splitAt(mark: string, text: string): string[] {
  let end = -1;
  return masked(text)
    .split(mark)
    .map(({ length }) => text.slice(end + 1, (end += length + 1)));
}

/** Items separated by commas outside brackets. A repeated flag adds to them. */
export function parseList(text: string, earlier: readonly string[] = []): string[] {
  const items: string[] = [];
  let depth = 0;
  for (const part of splitAt(',', text)) {
    items.push(depth === 0 ? part : `${items.pop()},${part}`);
    depth += splitAt('(', part).length - splitAt(')', part).length;
  }
  return [...earlier, ...items.map((item) => item.trim())];
}

/** The two sides of `name=value`. The `=` of a comparison, such as `>=` or `==`, makes no pair. */
export function splitPair(item: string): [name: string, value: string] | undefined {
  const at = masked(item).search(/(?<![<>=!])=(?!=)/);
  return at > 0 ? [item.slice(0, at).trim(), item.slice(at + 1).trim()] : undefined;
}

/** A parser of `name=value` pairs separated by commas. A repeated flag adds to them. */
const assignmentsOf =
  <T>(read: (value: string) => T, hint?: (text: string) => string) =>
  (text: string, earlier: Readonly<Record<string, T>> = {}): Record<string, T> => {
    const all = new Map(Object.entries(earlier));
    for (const pair of splitAt(',', text)) {
      const [name, value, ...rest] = splitAt('=', pair);
      if (value === undefined || rest.length > 0) {
        throw new InvalidArgumentError(
          `"${pair}" is not name=value. Write it like beta=0.3.${hint?.(text) ?? ''}`,
        );
      }
      const [key, parsed] = [name.trim(), read(value)];
      // An object counts as a list that grows, so tables are compared as text.
      warnIfReplaced(key, JSON.stringify(all.get(key)), JSON.stringify(parsed));
      all.set(key, parsed);
    }
    return Object.fromEntries(all);
  };

export const parseAssignments = assignmentsOf(parseNumber);

/** A number, a date, or a table in JSON. */
function parseOverride(text: string): Time | TableValues<number> {
  if (!/^\s*[[{]/.test(text)) return parseTime(text);
  try {
    return JSON.parse(text) as TableValues<number>;
  } catch {
    const remedy = 'Write it like [0,0.5,1] or {"f":1,"m":2}, with the whole in single quotes.';
    throw new InvalidArgumentError(`${text} is no table in JSON. ${remedy}`);
  }
}

/** How to write the first list of numbers that lacks its brackets. */
function bracketsHint(text: string): string {
  const found = /([^,=]+)=([-+.\de ]+(?:,[-+.\de ]+)+)(?=,|$)/di.exec(masked(text));
  if (!found?.indices) return '';
  const name = text.slice(...found.indices[1]).trim();
  return ` A table needs brackets: '${name}=[${found[2]}]'.`;
}

/** One order, or `S=0.9,I=0.7`, to which a repeated flag adds. */
export function parseOrder(text: string, earlier?: Order): Order {
  const [order, ...others] = parseOrders(text, earlier === undefined ? [] : [earlier]);
  if (others.every((other) => other === order)) return order;
  throw new InvalidArgumentError('This command takes one order. Run it once for each.');
}

/** Orders to compare, or one `S=0.9,I=0.7`. A repeated flag adds to them. */
function parseOrders(text: string, earlier: readonly Order[] = []): Order[] {
  const isMixed = text.includes('=');
  if (earlier.some((order) => (typeof order === 'object') !== isMixed)) {
    throw new InvalidArgumentError(
      'Mixed orders make one run. Compare it in a command of its own.',
    );
  }
  if (isMixed) return [parseAssignments(text, earlier[0] as Record<string, number> | undefined)];
  return parseNumbers(text, earlier as number[]);
}

/** Whole numbers are numbers, so that `--seed 1` is the library's `seed: 1`. */
export function parseSeed(text: string): number | string {
  return String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;
}

export interface OverrideFlags {
  readonly set?: Record<string, Time | TableValues<Time>>;
  readonly init?: Record<string, number | TableValues<number>>;
}

export interface OutputFlags {
  readonly out?: string;
  readonly format?: string;
}

/** The flags of `addOverrideFlags`, `addTimeFlags` and `addMethodFlags`. */
export type RunFlags = OverrideFlags & Omit<SimulateOptions, 'order' | keyof Overrides>;

export function addOrdersFlag(command: Command): void {
  const help = '0.8; or 0.5,0.9 to compare; or S=0.9,I=0.7 to mix';
  command.option('--order <orders>', help, parseOrders);
}

export function addOverrideFlags(command: Command): void {
  const parse = assignmentsOf(parseOverride, bracketsHint);
  command
    .option('--set <name=value>', "replace a parameter's value or table; may be repeated", parse)
    .option('--init <name=value>', 'replace an initial value; may be repeated', parse);
}

export function addTimeFlags(command: Command): void {
  command
    .option('--from <time>', 'the start (default: 0)', parseTime)
    .option('--until <time>', "the horizon, as a time or a date (default: the model's)", parseTime)
    .option('--points <count>', 'the number of output times (default: 501)', parseNumber)
    .option('--spacing <kind>', 'linear or log (default: linear)')
    .option('--times <list>', 'the exact output times, such as 0,10,50', parseTimes);
}

export function addMethodFlags(command: Command, methods: readonly string[]): void {
  command
    .option('--method <name>', methods.join(', '))
    .option('--step <size>', 'the step of a fixed-step method', parseNumber)
    .option('--rtol <tolerance>', 'the relative tolerance of an adaptive method', parseNumber)
    .option('--atol <tolerance>', 'the absolute tolerance of an adaptive method', parseNumber)
    .option('--max-steps <count>', 'the steps after which an adaptive method gives up', parseNumber)
    .option('--memory <kind>', 'fast or direct, for a fixed fractional step (default: fast)')
    .option('--derivative <kind>', 'caputo or uncorrected, for gl (default: caputo)');
}

/** The library's options from a command's flags: `--set` and `--init` renamed, and output left out. */
export function libraryOptions<F extends OverrideFlags & OutputFlags>(
  flags: F,
): Omit<F, keyof OverrideFlags | keyof OutputFlags> & Overrides {
  const { set, init, out: _out, format: _format, ...rest } = flags;
  return { ...rest, parameters: set, initial: init };
}
