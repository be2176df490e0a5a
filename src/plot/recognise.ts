// Results are plain data, so each is known by its fields.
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

const RUN_FIELDS = ['t', 'series', 'stats', 'order'];

const OTHERS: readonly [string[], (result: never, settings: Settings) => Figures][] = [
  [['t', 'mean', 'sd', 'quantiles', 'runs', 'stats'], ensembleFigures],
  [['t', 'mean', 'sd', 'states', 'probabilities', 'infected', 'stats'], distributionFigures],
  [['quasiStationary', 'infected'], persistenceFigures],
  [['estimates', 'observations', 'profiles', 'trajectory', 'stats'], fitFigures],
  [['inputs', 'outputs', 'failures'], sweepFigures],
  [['equilibria', 'sensitivity', 'order', 'warnings'], analysisFigures],
  [['branches', 'points', 'parameter', 'infected'], bifurcationFigures],
  [['crossings', 'parameter', 'target'], thresholdFigures],
  [['compartments', 'flows'], diagramFigures],
  [['compartments', 'equations'], diagramFigures],
];

const has = (value: unknown, fields: readonly string[]): boolean =>
  fields.every((field) => (value as Record<string, unknown> | undefined)?.[field] != null);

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
  if (runs.length > 0 && runs.every((run) => has(run, RUN_FIELDS))) {
    runs.forEach(checkRun);
    return runFigures(runs, settings);
  }
  if (settings.labels.given) settings.labels.fail('"labels" is for a list of runs. Leave it out.');
  const match = OTHERS.find(([fields]) => has(result, fields));
  if (match) return match[1](result as never, settings);
  if (has(result, ['then'])) refuse('this is a promise. Await it first.');
  if (Array.isArray(result)) refuse('a list must hold one or more results of simulate.');
  const sources =
    'simulate, ensemble, distribution, persistence, fit, sweep, analyze, bifurcation or threshold';
  refuse(`it is ${describe(result)}. Pass a model, or the whole result of ${sources}.`);
}
