// What the page asks of its workers, and what comes back.
import type {
  Analysis,
  AnalyzeOptions,
  Ensemble,
  EnsembleOptions,
  Fit,
  FitOptions,
  Model,
  SimulateOptions,
  Simulation,
  Table,
} from '../../index.js';
import { horizonOf, orderOf, stepOf } from '../state.js';
import type { Settings } from '../settings.js';

/** A data file, and what to make of it. */
export interface FitPlan {
  readonly table: Table;
  readonly options: Pick<FitOptions, 'observe' | 'estimate' | 'time' | 'start' | 'loss'>;
}

export type Task = { readonly model: string } & (
  | { readonly kind: 'run'; readonly options: SimulateOptions }
  | {
      readonly kind: 'orders';
      readonly options: SimulateOptions;
      readonly orders: readonly number[];
    }
  | { readonly kind: 'ensemble'; readonly options: EnsembleOptions }
  | { readonly kind: 'fit'; readonly options: FitOptions; readonly table: Table }
  | { readonly kind: 'analysis'; readonly options: AnalyzeOptions }
);

export type Drawable =
  | { readonly kind: 'run'; readonly result: Simulation }
  | { readonly kind: 'orders'; readonly result: Simulation[] }
  | { readonly kind: 'ensemble'; readonly result: Ensemble }
  | { readonly kind: 'fit'; readonly result: Fit };

export type Outcome = Drawable | { readonly kind: 'analysis'; readonly result: Analysis };

function modelOptions(
  settings: Settings,
): Pick<AnalyzeOptions, 'parameters' | 'initial' | 'order'> {
  return { parameters: settings.parameters, initial: settings.initial, order: orderOf(settings) };
}

/** Rates that change with time are taken at the start, and the analysis warns of that. */
export function analysisTask(settings: Settings): Task {
  return { kind: 'analysis', model: settings.model, options: { ...modelOptions(settings), at: 0 } };
}

/** The work behind the figure. A fit has none until there is data. */
export function figureTask(settings: Settings, model: Model, plan?: FitPlan): Task | undefined {
  const { model: text, view, orders, method, runs, seed } = settings;
  if (view === 'fit') {
    const options = plan && { ...modelOptions(settings), ...plan.options };
    return options && { kind: 'fit', model: text, table: plan.table, options };
  }
  const options = {
    ...modelOptions(settings),
    until: horizonOf(settings, model),
    spacing: settings.logTime ? 'log' : 'linear',
  } as const;
  if (view === 'orders') return { kind: 'orders', model: text, options, orders };
  if (view !== 'stochastic') return { kind: 'run', model: text, options };
  const step = method === 'sde' ? stepOf(settings, model) : undefined;
  const random = { ...options, method, step, seed };
  return runs === 1
    ? { kind: 'run', model: text, options: random }
    : { kind: 'ensemble', model: text, options: { ...random, runs } };
}

/** The settings under which the model follows a fit. */
export function withEstimates(settings: Settings, { options }: Fit): Settings {
  return {
    ...settings,
    parameters: { ...options.parameters } as Settings['parameters'],
    initial: { ...options.initial } as Settings['initial'],
    order: typeof options.order === 'number' ? options.order : settings.order,
  };
}
