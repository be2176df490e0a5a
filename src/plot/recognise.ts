import { EpifracError } from '../errors.js';
import type { Simulation } from '../simulate/result.js';
import type { Figures } from './figures/common.js';
import { runFigures } from './figures/runs.js';
import type { Settings } from './options.js';

/** What `plot` draws. */
export type Plottable = Simulation | readonly Simulation[];

export function figuresOf(result: Plottable, settings: Settings): Figures {
  const runs = [result].flat();
  if (runs.length > 0 && runs.every((run) => run?.series)) return runFigures(runs, settings);
  throw new EpifracError('invalid-option', 'plot needs a result of simulate, or a list of them.');
}
