/** The options that only some methods take. */
export const METHOD_OPTIONS = [
  'step',
  'rtol',
  'atol',
  'maxSteps',
  'memory',
  'derivative',
  'seed',
] as const;

export type StochasticMethod = 'gillespie' | 'dtmc' | 'tau-leap' | 'sde' | 'sde-log';
export type AdaptiveMethod = 'auto' | 'collocation' | 'rk45' | 'stiff';
export type FixedStepMethod = 'gl' | 'gl-implicit' | 'pece' | 'euler' | 'rk4';
export type MethodName = AdaptiveMethod | FixedStepMethod | StochasticMethod;

export interface Method {
  /** Whether it takes orders below 1. */
  readonly fractional?: boolean;
  /** For a stochastic method: what it samples. */
  readonly samples?: 'counts' | 'diffusion';
  readonly options: readonly (typeof METHOD_OPTIONS)[number][];
  /** The default of that option. For a sampler it takes about ten seconds on a small model. */
  readonly maxSteps?: number;
}

const TOLERANCES = ['rtol', 'atol', 'maxSteps'] as const;

/** Every list of methods, in options, help and messages, comes from this table. */
export const METHODS: Readonly<Record<MethodName, Method>> = {
  auto: { fractional: true, options: TOLERANCES, maxSteps: 2e7 },
  collocation: { fractional: true, options: TOLERANCES, maxSteps: 2e6 },
  gl: { fractional: true, options: ['step', 'memory', 'derivative'] },
  'gl-implicit': { fractional: true, options: ['step', 'memory'] },
  pece: { fractional: true, options: ['step', 'memory'] },
  rk45: { options: TOLERANCES, maxSteps: 2e7 },
  stiff: { options: TOLERANCES, maxSteps: 2e6 },
  euler: { options: ['step'] },
  rk4: { options: ['step'] },
  gillespie: { samples: 'counts', options: ['seed', 'maxSteps'], maxSteps: 1e9 },
  dtmc: { samples: 'counts', options: ['seed', 'step'] },
  'tau-leap': { samples: 'counts', options: ['seed', 'step', 'maxSteps'], maxSteps: 5e7 },
  sde: { samples: 'diffusion', options: ['seed', 'step'] },
  'sde-log': { samples: 'diffusion', options: ['seed', 'step'] },
};

export const METHOD_NAMES = Object.keys(METHODS) as readonly MethodName[];

export const isStochastic = (name: MethodName): name is StochasticMethod =>
  METHODS[name].samples !== undefined;

export const STOCHASTIC_METHODS = /* @__PURE__ */ METHOD_NAMES.filter(isStochastic);
export const DETERMINISTIC_METHODS = /* @__PURE__ */ METHOD_NAMES.filter(
  (name) => !isStochastic(name),
);
