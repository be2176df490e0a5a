// Finds the figures of a result, by its `kind`.
import type { Analysis, Bifurcation, Threshold } from '../analysis/result.js';
import type { Distribution, Persistence } from '../distribution/result.js';
import type { Ensemble } from '../ensemble/result.js';
import { EpifracError } from '../errors.js';
import type { Fit } from '../inference/fit/result.js';
import type { Sweep } from '../inference/sweep/result.js';
import type { ModelSpec } from '../model/spec.js';
import { describe } from '../model/wording.js';
import type { Simulation } from '../simulate/result.js';
import { diagramFigures } from './diagram/diagram.js';
import { analysisFigures } from './figures/analysis.js';
import { bifurcationFigures, thresholdFigures } from './figures/branches.js';
import type { Figures } from './figures/common.js';
import { distributionFigures, persistenceFigures } from './figures/distribution.js';
import { ensembleFigures } from './figures/ensemble.js';
import { fitFigures } from './figures/fit.js';
import { runFigures } from './figures/runs.js';
import { sweepFigures } from './figures/sweep.js';
import type { Settings } from './options.js';

/** What `plot` draws. */
export type Plottable =
  | Simulation
  | readonly Simulation[]
  | Ensemble
  | Distribution
  | Persistence
  | Fit
  | Sweep
  | Analysis
  | Bifurcation
  | Threshold
  | ModelSpec;

type Draw = (result: never, settings: Settings) => Figures;

/** Each kind's figures, and the fields without which a result is not whole. */
const KINDS: readonly (readonly [kind: string, fields: string[], draw?: Draw])[] = [
  ['simulation', ['t', 'series', 'stats', 'order']],
  ['ensemble', ['t', 'mean', 'sd', 'quantiles', 'runs', 'stats'], ensembleFigures],
  [
    'distribution',
    ['t', 'mean', 'sd', 'states', 'probabilities', 'infected', 'stats'],
    distributionFigures,
  ],
  ['persistence', ['quasiStationary', 'infected'], persistenceFigures],
  ['fit', ['estimates', 'observations', 'profiles', 'trajectory', 'stats'], fitFigures],
  ['sweep', ['inputs', 'outputs', 'failures'], sweepFigures],
  ['analysis', ['equilibria', 'sensitivity', 'order', 'warnings'], analysisFigures],
  ['bifurcation', ['branches', 'points', 'parameter', 'infected'], bifurcationFigures],
  ['threshold', ['crossings', 'parameter', 'target'], thresholdFigures],
];

const fieldOf = (value: unknown, field: string): unknown =>
  (value as Record<string, unknown> | undefined)?.[field];

const has = (value: unknown, fields: readonly string[]): boolean =>
  fields.every((field) => fieldOf(value, field) != null);

/** The row of a whole result. One that was saved without a `kind` is known by its fields alone. */
const rowOf = (value: unknown): (typeof KINDS)[number] | undefined =>
  KINDS.find(([kind, fields]) => (fieldOf(value, 'kind') ?? kind) === kind && has(value, fields));

const isModel = (value: unknown): value is ModelSpec =>
  ['flows', 'equations'].some((dynamics) => has(value, ['compartments', dynamics]));

function refuse(problem: string): never {
  throw new EpifracError('invalid-option', `There is nothing to plot: ${problem}`);
}

function checkRun({ t, series }: Simulation): void {
  const lengths = Object.values(series).map((values) => values?.length);
  if (t.length > 0 && lengths.length > 0 && lengths.every((length) => length === t.length)) return;
  refuse(
    'a run needs at least one series, each as long as "t". To save a run as JSON, turn its typed arrays into lists first.',
  );
}

export function figuresOf(result: Plottable, settings: Settings): Figures {
  const runs = [result].flat() as Simulation[];
  if (runs.length > 0 && runs.every((run) => rowOf(run)?.[0] === 'simulation')) {
    runs.forEach(checkRun);
    return runFigures(runs, settings);
  }
  if (settings.labels.given) settings.labels.fail('"labels" is for a list of runs. Leave it out.');
  const [kind, , draw] = rowOf(result) ?? [];
  if (settings.by.given && kind !== 'ensemble')
    settings.by.fail('"by" is for runs and ensembles. Leave it out.');
  if (draw) return draw(result as never, settings);
  if (isModel(result)) return diagramFigures(result, settings);
  if (has(result, ['then'])) refuse('this is a promise. Await it first.');
  if (Array.isArray(result)) refuse('a list must hold one or more results of simulate.');
  const sources =
    'simulate, ensemble, distribution, persistence, fit, sweep, analyze, bifurcation or threshold';
  refuse(`it is ${describe(result)}. Pass a model, or the whole result of ${sources}.`);
}
