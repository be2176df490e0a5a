export { analyze } from './analyze.js';
export { bifurcation } from './bifurcation.js';
export { threshold } from './threshold.js';
export type { AnalyzeOptions, BifurcationOptions, ThresholdOptions } from './options.js';
export type {
  Analysis,
  Bifurcation,
  BifurcationPoint,
  Branch,
  CentreManifold,
  Crossing,
  CubicConditions,
  DiseaseFreeState,
  Eigenvalue,
  Equilibrium,
  EquilibriumKind,
  NextGeneration,
  R0Formula,
  RouthTable,
  Stability,
  Threshold,
  Transcritical,
} from './result.js';
export type {
  Characteristic,
  Condition,
  ForceOfInfection,
  Formula,
  Subterm,
  Symbolic,
} from './symbolic/result.js';
