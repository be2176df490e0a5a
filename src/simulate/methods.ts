import { list } from '../model/wording.js';
import { adaptive } from './adaptive.js';
import { fixedStep, MEMORY_CHOICES } from './fixed-step.js';
import { METHOD_OPTIONS, type Request } from './request.js';
import type { Trajectory } from './result.js';
import { stochastic, type StochasticMethod } from './stochastic.js';

export type MethodName =
  | 'auto'
  | 'collocation'
  | 'gl'
  | 'gl-implicit'
  | 'pece'
  | 'rk45'
  | 'stiff'
  | 'euler'
  | 'rk4'
  | StochasticMethod;

export interface Method {
  /** Whether it takes orders below 1. */
  readonly fractional: boolean;
  readonly options: readonly (typeof METHOD_OPTIONS)[number][];
  run(request: Request): Trajectory;
}

const TOLERANCES = ['rtol', 'atol', 'maxSteps'] as const;

const METHODS: Record<Exclude<MethodName, 'auto'>, Method> = {
  collocation: { fractional: true, options: TOLERANCES, run: adaptive('collocation') },
  gl: { fractional: true, options: ['step', 'memory', 'derivative'], run: fixedStep('gl') },
  'gl-implicit': { fractional: true, options: ['step', 'memory'], run: fixedStep('gl-implicit') },
  pece: { fractional: true, options: ['step', 'memory'], run: fixedStep('pece') },
  rk45: { fractional: false, options: TOLERANCES, run: adaptive('rk45') },
  stiff: { fractional: false, options: TOLERANCES, run: adaptive('stiff') },
  euler: { fractional: false, options: ['step'], run: fixedStep('euler') },
  rk4: { fractional: false, options: ['step'], run: fixedStep('rk4') },
  gillespie: { fractional: false, options: ['seed', 'maxSteps'], run: stochastic('gillespie') },
  dtmc: { fractional: false, options: ['seed', 'step'], run: stochastic('dtmc') },
  'tau-leap': {
    fractional: false,
    options: ['seed', 'step', 'maxSteps'],
    run: stochastic('tau-leap'),
  },
  sde: { fractional: false, options: ['seed', 'step'], run: stochastic('sde') },
  'sde-log': { fractional: false, options: ['seed', 'step'], run: stochastic('sde-log') },
};

/** `auto` at order 1: `rk45`, and `stiff` while the problem is. */
const SWITCHING: Method = { ...METHODS.rk45, run: adaptive('switching') };

export const METHOD_NAMES = ['auto', ...Object.keys(METHODS)] as readonly MethodName[];

const namesWhere = (test: (method: Method) => boolean): string =>
  list(Object.entries(METHODS).flatMap(([name, method]) => (test(method) ? [name] : [])));

function automatic(fractional: boolean, hasStep: boolean): keyof typeof METHODS {
  if (hasStep) return fractional ? 'gl' : 'rk4';
  return fractional ? 'collocation' : 'rk45';
}

/** Checks that a method suits the orders and the options. */
export function checkMethod(name: keyof typeof METHODS, { options, orders }: Request): void {
  const [method, input] = [METHODS[name], options.get('method')];
  const lowest = orders.reduce((a, b) => Math.min(a, b));
  if (lowest < 1 && !method.fractional) {
    const remedy = method.options.includes('seed')
      ? 'A random run has no memory of its past: set "order" to 1.'
      : `Set "order" to 1, or use one of ${namesWhere((it) => it.fractional)}.`;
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
}

/** The method that a request asks for, after checking it. */
export function chooseMethod(request: Request): Method {
  const { options, orders } = request;
  const asked = options.get('method').optional((it) => it.choice(METHOD_NAMES)) ?? 'auto';
  const fractional = orders.some((order) => order < 1);
  const name = asked === 'auto' ? automatic(fractional, options.get('step').given) : asked;
  checkMethod(name, request);
  return asked === 'auto' && name === 'rk45' ? SWITCHING : METHODS[name];
}
