import { checkLimit } from '../limits.js';
import type { Input } from '../model/input.js';
import type { System } from '../model/system.js';
import { STOCHASTIC_METHODS, type StochasticMethod } from '../simulate/methods.js';
import { SIMULATE_OPTIONS, type SimulateOptions } from '../simulate/options.js';
import { ENSEMBLE_LIMITS } from './limits.js';

export interface EnsembleOptions<C extends string = string> extends SimulateOptions<C> {
  /** By default `gillespie`, or `sde` for a model with `noise`. */
  readonly method?: StochasticMethod | 'auto';
  /** 1000 by default. */
  readonly runs?: number;
  /** The number of the first run, 0 by default. A run depends only on the seed and its number. */
  readonly firstRun?: number;
  /** The number of threads; 1 is the calling thread. By default a long job takes up to 8 cores. */
  readonly workers?: number;
  /** The levels of the quantiles. By default 0.025, 0.25, 0.5, 0.75 and 0.975. */
  readonly quantiles?: ArrayLike<number>;
}

export const ENSEMBLE_OPTIONS: readonly string[] = [
  ...SIMULATE_OPTIONS,
  'runs',
  'firstRun',
  'workers',
  'quantiles',
];

const DEFAULT_RUNS = 1000;
const DEFAULT_LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];

export function readMethod(options: Input, system: System): StochasticMethod {
  const input = options.get('method');
  if (input.given && input.value !== 'auto') return input.choice(STOCHASTIC_METHODS);
  return system.noise ? 'sde' : 'gillespie';
}

export function readRange(options: Input): { firstRun: number; runs: number } {
  const runs = options.get('runs').optional((it) => it.integer(1)) ?? DEFAULT_RUNS;
  checkLimit(
    runs,
    ENSEMBLE_LIMITS.runs,
    'runs',
    'Split them by "firstRun", and merge the results.',
  );
  const input = options.get('firstRun');
  const firstRun = input.optional((it) => it.integer(0)) ?? 0;
  if (!Number.isSafeInteger(firstRun + runs))
    input.expected('small enough for the last run to be below 2⁵³');
  if (firstRun > 0 && !options.get('seed').given) {
    input.fail('"firstRun" picks runs from those of a seed. Give every range the same "seed".');
  }
  return { firstRun, runs };
}

/** The levels of the quantiles, rising and without repeats. */
export function readLevels(options: Input): number[] {
  const input = options.get('quantiles');
  if (!input.given) return [...DEFAULT_LEVELS];
  const isLevel = (level: number): boolean => level >= 0 && level <= 1;
  const levels = new Set(input.items().map((item) => item.number('a number from 0 to 1', isLevel)));
  checkLimit(levels.size, ENSEMBLE_LIMITS.quantiles, 'quantiles', 'Ask for fewer.');
  return [...levels].sort((a, b) => a - b);
}
