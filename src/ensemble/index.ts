export { ensemble } from './ensemble.js';
export { mergeEnsembles } from './merge.js';
export type { EnsembleOptions } from './options.js';
export type { Ensemble, OutcomeSummary } from './result.js';
