import type { EnsembleOptions } from '../index.js';

export const VIEWS = ['fractional', 'ode', 'stochastic', 'orders', 'fit'] as const;
export type View = (typeof VIEWS)[number];

/** Those of the library's stochastic methods that the page offers and a link may name, with labels. */
export const METHODS = [
  ['gillespie', 'Gillespie (exact)'],
  ['tau-leap', 'Tau-leaping'],
  ['sde', 'SDE'],
] as const satisfies readonly (readonly [EnsembleOptions['method'], string])[];

export type Numbers = Readonly<Record<string, number>>;

/** All that decides what the page shows, but for a data file. A link holds exactly this. */
export interface Settings {
  /** The model as YAML or JSON, as it stands in the editor. */
  readonly model: string;
  readonly view: View;
  /** These four replace the model's own values. */
  readonly parameters: Numbers;
  readonly initial: Numbers;
  readonly order?: number;
  readonly until?: number;
  /** The orders to compare. */
  readonly orders: readonly number[];
  readonly method: (typeof METHODS)[number][0];
  /** The step of `sde`. */
  readonly step?: number;
  readonly runs: number;
  readonly seed: number;
  readonly logTime: boolean;
  readonly logValues: boolean;
  /** The compartments that are left out of the figure. */
  readonly hidden: readonly string[];
}

export type Update = (change: Partial<Settings>) => void;

/** The settings that leave a model as it is written. */
export const AS_WRITTEN = {
  parameters: {},
  initial: {},
  order: undefined,
  until: undefined,
  step: undefined,
};

/** What a link means by leaving a key out. Changing one would change the links that exist. */
export const DEFAULTS: Omit<Settings, 'model'> = {
  ...AS_WRITTEN,
  view: 'fractional',
  orders: [0.5, 0.75, 0.9, 1],
  method: 'gillespie',
  runs: 200,
  seed: 1,
  logTime: false,
  logValues: false,
  hidden: [],
};
