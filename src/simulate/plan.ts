// Reads a call's method and its options, once.
import type { Input } from '../model/input.js';
import { list } from '../model/wording.js';
import { METHOD_NAMES, METHOD_OPTIONS, METHODS, type Method, type MethodName } from './methods.js';
import { readSeed } from './seed.js';

/** How a model is to be solved. What is left out has its default. */
export interface Plan {
  /** `auto` stays so only without a step, where the orders of each run decide. */
  readonly method: MethodName;
  readonly step?: number;
  readonly rtol?: number;
  readonly atol?: number;
  readonly maxSteps?: number;
  readonly direct: boolean;
  readonly uncorrected: boolean;
  /** For a stochastic method. */
  readonly seed?: number | string;
}

const RTOL_RANGE = [1e-14, 0.1] as const;

/** The values of two options, each with its default first. */
const MEMORY_CHOICES = {
  memory: ['fast', 'direct'],
  derivative: ['caputo', 'uncorrected'],
} as const;

const namesWhere = (test: (method: Method) => unknown): string =>
  list(METHOD_NAMES.filter((name) => name !== 'auto' && test(METHODS[name])));

function checkOrder(name: MethodName, lowest: number, input: Input): void {
  if (lowest === 1 || METHODS[name].fractional) return;
  const needs = `The method "${name}" needs order 1, but the order is`;
  if (Number.isNaN(lowest)) input.fail(`${needs} to vary. Leave out "method".`, 'unsupported');
  const remedy = METHODS[name].samples
    ? 'A random run has no memory of its past: set "order" to 1.'
    : `Set "order" to 1, or use one of ${namesWhere((it) => it.fractional)}.`;
  input.fail(`${needs} ${lowest}. ${remedy}`, 'unsupported');
}

function checkOptions(
  name: MethodName,
  lowest: number,
  options: Input,
  shared: readonly string[],
): void {
  for (const option of METHOD_OPTIONS) {
    const input = options.get(option);
    if (!input.given || METHODS[name].options.includes(option) || shared.includes(option)) continue;
    // Every method's memory is as good as the fast one, and at order 1 there is none to choose.
    if (option === 'memory' || option === 'derivative') {
      const choices: readonly string[] = MEMORY_CHOICES[option];
      if (input.choice(choices) === choices[0] || lowest === 1) continue;
    }
    const running = name !== 'auto' ? name : lowest === 1 ? 'rk45' : 'collocation';
    const remedy = `Leave it out, or set "method" to one of ${namesWhere((it) => it.options.includes(option))}.`;
    input.fail(`"${option}" has no effect on the method "${running}". ${remedy}`);
  }
}

export function readStep(options: Input, method: string): number {
  const input = options.get('step');
  if (!input.given) input.fail(`The method "${method}" needs a "step". Give one, such as 0.01.`);
  return input.positive();
}

/**
 * @param lowest The lowest order, or NaN if the order is to vary.
 * @param shared The options of methods for which the call has a use of its own.
 */
export function readPlan(
  asked: MethodName,
  options: Input,
  lowest: number,
  shared: readonly string[] = [],
): Plan {
  const [step, limit] = [options.get('step'), options.get('maxSteps')];
  // If the order varies, a change from gl to rk4 at order 1 would make the results jump there.
  const method = asked === 'auto' && step.given ? (lowest === 1 ? 'rk4' : 'gl') : asked;
  checkOrder(method, lowest, options.get('method'));
  checkOptions(method, lowest, options, shared);
  if (step.given && limit.given) {
    limit.fail('"maxSteps" has no effect beside a "step". Leave one of them out.');
  }
  const [least, most] = RTOL_RANGE;
  const readRtol = (it: Input): number =>
    it.number(`a number from ${least} to ${most}`, (value) => value >= least && value <= most);
  const isSecond = (option: keyof typeof MEMORY_CHOICES): boolean =>
    options.get(option).optional((it) => it.choice<string>(MEMORY_CHOICES[option])) ===
    MEMORY_CHOICES[option][1];
  return {
    method,
    step: step.given || !METHODS[method].maxSteps ? readStep(options, method) : undefined,
    rtol: options.get('rtol').optional(readRtol),
    atol: options.get('atol').optional((it) => it.positive()),
    maxSteps: limit.optional((it) => it.integer(1)),
    direct: isSecond('memory') && METHODS[method].options.includes('memory'),
    uncorrected: isSecond('derivative'),
    seed: METHODS[method].samples && readSeed(options),
  };
}
