export { distribution } from './distribution.js';
export { generatorMatrix, transitionMatrix } from './matrices.js';
export { persistence } from './persistence.js';
export { deriveSde } from './sde.js';
export type {
  ChainOptions,
  DistributionMethod,
  DistributionOptions,
  GeneratorOptions,
  SdeOptions,
  TransitionOptions,
} from './options.js';
export type {
  ChainMatrix,
  DerivedSde,
  Distribution,
  DistributionStats,
  Persistence,
  QuasiStationary,
} from './result.js';
