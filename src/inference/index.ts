export { readTable } from '../io/table/read.js';
export type { TableOptions } from '../io/table/read.js';
export type { Table, TableColumn } from '../io/table/table.js';

export type { RunOptions } from './runner.js';
export { fit } from './fit/fit.js';
export type { FitData, FitOptions, LossName } from './fit/options.js';
export type { Estimate, Fit, Observation, Profile } from './fit/result.js';
export type { Forecast, Score, Scores } from './forecast/result.js';

export { sweep } from './sweep/sweep.js';
export type { SweepOptions, SweepRange } from './sweep/options.js';
export type { Sweep, SweepFailure } from './sweep/result.js';
