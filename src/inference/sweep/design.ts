// The points of a sweep: a grid, or a Latin hypercube.
import { checkLimit } from '../../limits.js';
import type { Input } from '../../model/input.js';
import type { Scenario } from '../../model/scenario.js';
import { baseOf } from '../../model/strata/axes.js';
import type { System } from '../../model/system.js';
import { coreMath } from '../../wasm/main.js';
import { INFERENCE_LIMITS } from '../limits.js';
import { checkDistinct, isBounded, readVariable, valuesOf, type Variable } from '../variables.js';
import { readSeed } from '../../simulate/seed.js';
import { DEFAULT_SEED, latinHypercube, type Seed } from '../sampling.js';

export interface Design {
  readonly variables: readonly Variable[];
  /** Each variable's value at each point. */
  readonly columns: readonly Float64Array[];
  /** Each variable's own values, for a grid. */
  readonly axes?: readonly Float64Array[];
  readonly seed?: Seed;
}

/** The values of one variable. */
interface Spread {
  /** How many there are on a grid. */
  readonly count: number;
  onGrid(i: number): number;
  /** The value at a share of the way through them. */
  sampled(share: number): number;
}

const DEFAULT_POINTS = 11;

function readValue(input: Input, variable: Variable, system: System): number {
  if (variable.option === 'order')
    return input.number('above 0 and at most 1', (x) => x > 0 && x <= 1);
  if (isBounded(variable, system)) return input.number('a finite number, 0 or more', (x) => x >= 0);
  return variable.option === 'parameters' ? input.time(system.calendar) : input.number();
}

function readList(input: Input, read: (input: Input) => number): Spread {
  const values = input.items().map(read);
  if (values.length === 0) input.expected('a list of at least one number');
  return {
    count: values.length,
    onGrid: (i) => values[i],
    sampled: (share) => values[Math.floor(share * values.length)],
  };
}

function readRange(input: Input, read: (input: Input) => number, isSampled: boolean): Spread {
  if (!input.isRecord) input.expected('a list of values, or a range such as { min: 0, max: 1 }');
  input.only(['min', 'max', 'points', 'spacing']);
  const [min, max] = [read(input.get('min')), read(input.get('max'))];
  if (!(min < max && max - min < Infinity)) {
    input.fail(`${input.label} runs from ${min} to ${max}. Its "min" must be below its "max".`);
  }
  const points = input.get('points');
  if (points.given && isSampled)
    points.fail(`${points.label} has no effect with "samples". Leave out one of them.`);
  const isLog = input.get('spacing').optional((it) => it.choice(['linear', 'log'])) === 'log';
  if (isLog && min <= 0) input.get('min').expected('above 0 for the spacing "log"');
  const { exp, log } = coreMath();
  const sampled = (share: number): number => {
    const value = isLog ? exp(log(min) + share * (log(max) - log(min))) : min + share * (max - min);
    return Math.min(max, Math.max(min, value));
  };
  const count = points.optional((it) => it.integer(2)) ?? DEFAULT_POINTS;
  // Rounding makes the third of 0.1, 0.2, … the number 0.3, and not 0.30000000000000004.
  const onGrid = (i: number): number =>
    i === 0 ? min : i === count - 1 ? max : Number(sampled(i / (count - 1)).toPrecision(14));
  return { count, onGrid, sampled };
}

/** The override that a variable would make void. One of a whole table leaves a cell of it free to vary. */
function settingOf(
  { name, option, cells }: Variable,
  options: Input,
  system: System,
): Input | undefined {
  const setting = options.get(option);
  if (option === 'order' || !setting.isRecord) return setting;
  const own = new Set(cells);
  const isCovered = ([key, input]: [string, Input]): boolean =>
    input.given &&
    baseOf(key) === baseOf(name) &&
    readVariable(system, input, key).cells.every((cell) => own.has(cell));
  return setting.entries().find(isCovered)?.[1];
}

/** Refuses to give one value to cells that differ, which would erase the table. */
export function checkUniform(variables: readonly Variable[], base: Scenario, vary: Input): void {
  for (const variable of variables.filter(({ cells }) => cells.length > 1)) {
    const [{ name, cells }, values] = [variable, valuesOf(variable, base)];
    if (values.every((value) => value === values[0])) continue;
    const problem = `The cells of ${name} differ, and a sweep would give them all one value.`;
    const remedy = `Vary a cell such as ${cells[0]}, or multiply the table by a new parameter and vary that.`;
    vary.get(name).fail(`${problem} ${remedy}`);
  }
}

export function readDesign(system: System, options: Input): Design {
  const vary = options.get('vary');
  const entries = vary.entries();
  if (entries.length === 0)
    vary.fail('"vary" must give values to a name, as in { beta: [0.2, 0.3] }.');
  checkLimit(entries.length, INFERENCE_LIMITS.varied, 'varied names', 'Vary fewer.');
  const samples = options.get('samples').optional((it) => it.integer(1));
  const variables = entries.map(([name, input]) => readVariable(system, input, name));
  checkDistinct(
    variables,
    entries.map(([, input]) => input),
  );
  const spreads = entries.map(([name, input], j) => {
    const fixed = settingOf(variables[j], options, system);
    if (fixed?.given) fixed.fail(`${name} is both varied and set by ${fixed.label}. Keep one.`);
    const read = (value: Input): number => readValue(value, variables[j], system);
    return input.isList ? readList(input, read) : readRange(input, read, samples !== undefined);
  });

  const size = samples ?? spreads.reduce((product, { count }) => product * count, 1);
  const remedy = samples ? 'Lower "samples".' : 'Give fewer values, or use "samples".';
  checkLimit(size, INFERENCE_LIMITS.sweepPoints, 'points in a sweep', remedy);
  const width = variables.length + options.get('measure').items().length;
  checkLimit(size * width, INFERENCE_LIMITS.sweepValues, 'values in a sweep', remedy);
  if (samples) {
    const seed = readSeed(options, DEFAULT_SEED);
    const shares = latinHypercube(samples, variables.length, seed);
    return { variables, seed, columns: shares.map((column, j) => column.map(spreads[j].sampled)) };
  }
  // A grid draws nothing, but a seed that is no seed is still bad input.
  readSeed(options, DEFAULT_SEED);
  const axes = spreads.map(({ count, onGrid }) => new Float64Array(count).map((_, i) => onGrid(i)));
  let period = size;
  const columns = axes.map((axis) => {
    period /= axis.length;
    return new Float64Array(size).map((_, i) => axis[Math.floor(i / period) % axis.length]);
  });
  return { variables, columns, axes };
}
