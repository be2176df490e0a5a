// Flags that several commands share. Each carries the name of the library's option.
import { InvalidArgumentError, type Command } from 'commander';
import type { Order, Overrides } from '../model/spec.js';
import type { SimulateOptions } from '../simulate/options.js';

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

export function parseNumber(text: string): number {
  if (NUMBER.test(text.trim())) return Number(text);
  throw new InvalidArgumentError(`"${text}" is not a number. Write one like 0.25 or 1e-6.`);
}

/** Numbers separated by commas. A repeated flag adds to the list. */
export function parseNumbers(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, ...text.split(',').map(parseNumber)];
}

/** Items separated by commas outside brackets. A repeated flag adds to them. */
export function parseList(text: string, earlier: readonly string[] = []): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return [...earlier, ...items.map((item) => item.trim())];
}

/** The two sides of `name=value`. The `=` of a comparison, such as `>=` or `==`, makes no pair. */
export function splitPair(item: string): [name: string, value: string] | undefined {
  const at = item.search(/(?<![<>=!])=(?!=)/);
  return at > 0 ? [item.slice(0, at).trim(), item.slice(at + 1).trim()] : undefined;
}

/** `name=number` pairs separated by commas. A repeated flag adds to them. */
export function parseAssignments(
  text: string,
  earlier: Readonly<Record<string, number>> = {},
): Record<string, number> {
  const pairs = text.split(',').map((pair): [string, number] => {
    const [name, value, ...rest] = pair.split('=');
    if (value === undefined || rest.length > 0) {
      throw new InvalidArgumentError(`"${pair}" is not name=value. Write it like beta=0.3.`);
    }
    return [name.trim(), parseNumber(value)];
  });
  return Object.fromEntries([...Object.entries(earlier), ...pairs]);
}

/** One order, or `S=0.9,I=0.7`. */
export function parseOrder(text: string): Order {
  return text.includes('=') ? parseAssignments(text) : parseNumber(text);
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
  readonly set?: Record<string, number>;
  readonly init?: Record<string, number>;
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
  command
    .option('--set <name=value>', "replace a parameter's value; may be repeated", parseAssignments)
    .option('--init <name=value>', 'replace an initial value; may be repeated', parseAssignments);
}

export function addTimeFlags(command: Command): void {
  command
    .option('--from <time>', 'the start (default: 0)', parseNumber)
    .option('--until <time>', "the horizon (default: the model's)", parseNumber)
    .option('--points <count>', 'the number of output times (default: 501)', parseNumber)
    .option('--spacing <kind>', 'linear or log (default: linear)')
    .option('--times <list>', 'the exact output times, such as 0,10,50', parseNumbers);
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
