import { list } from '../model/wording.js';
import { fixedStep, MEMORY_CHOICES } from './fixed-step.js';
import { METHOD_OPTIONS, type Request } from './request.js';
import type { Trajectory } from './result.js';

export type MethodName = 'auto' | 'gl' | 'euler' | 'rk4';

export interface Method {
  /** Whether it takes orders below 1. */
  readonly fractional: boolean;
  readonly options: readonly (typeof METHOD_OPTIONS)[number][];
  run(request: Request): Trajectory;
}

const METHODS: Record<Exclude<MethodName, 'auto'>, Method> = {
  gl: { fractional: true, options: ['step', 'memory', 'derivative'], run: fixedStep('gl') },
  euler: { fractional: false, options: ['step'], run: fixedStep('euler') },
  rk4: { fractional: false, options: ['step'], run: fixedStep('rk4') },
};

export const METHOD_NAMES = ['auto', ...Object.keys(METHODS)] as readonly MethodName[];

const namesWhere = (test: (method: Method) => boolean): string =>
  list(Object.entries(METHODS).flatMap(([name, method]) => (test(method) ? [name] : [])));

function automatic(fractional: boolean): keyof typeof METHODS {
  return fractional ? 'gl' : 'rk4';
}

/** The method that a request asks for, after checking that it suits the orders and the options. */
export function chooseMethod({ options, orders }: Request): Method {
  const input = options.get('method');
  const asked = input.optional((it) => it.choice(METHOD_NAMES)) ?? 'auto';
  const lowest = orders.reduce((a, b) => Math.min(a, b));
  const name = asked === 'auto' ? automatic(lowest < 1) : asked;
  const method = METHODS[name];
  if (lowest < 1 && !method.fractional) {
    const remedy = `Set "order" to 1, or use one of ${namesWhere((it) => it.fractional)}.`;
    input.fail(
      `The method "${name}" needs order 1, but the order is ${lowest}. ${remedy}`,
      'unsupported',
    );
  }
  for (const option of METHOD_OPTIONS) {
    const { given, value } = options.get(option);
    if (!given || method.options.includes(option)) continue;
    // Every method's memory is as good as the fast one, and at order 1 there is none to choose.
    if (option === 'memory' || option === 'derivative') {
      options.get(option).choice(MEMORY_CHOICES[option]);
      if (lowest === 1 || value === MEMORY_CHOICES[option][0]) continue;
    }
    const remedy = `Leave it out, or set "method" to one of ${namesWhere((it) => it.options.includes(option))}.`;
    options.get(option).fail(`"${option}" has no effect on the method "${name}". ${remedy}`);
  }
  return method;
}
