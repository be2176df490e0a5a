export { EpifracError } from './errors.js';
export type { ErrorCode, ErrorPlace } from './errors.js';

export { defineModel } from './model/define.js';
export { parseModel } from './io/model-file.js';
export { formatModel } from './io/yaml.js';
export type { ParseOptions } from './io/model-file.js';
export type {
  EventSpec,
  Expression,
  FlowSpec,
  Model,
  ModelSpec,
  Order,
  Overrides,
  ParameterSpec,
  ScheduleSpec,
  TableSpec,
  Time,
} from './model/spec.js';
export { models } from './models/index.js';

export { simulate } from './simulate/simulate.js';
export { mittagLeffler } from './simulate/mittag-leffler.js';
export type { MethodName, StochasticMethod } from './simulate/methods.js';
export type { SeriesOption, SimulateOptions } from './simulate/options.js';
export type { ProgressOptions } from './simulate/progress.js';
export type { Simulation, SimulationStats } from './simulate/result.js';
export type { TimeOptions } from './simulate/times.js';

export * from './analysis/index.js';
export * from './distribution/index.js';
export * from './ensemble/index.js';
export * from './inference/index.js';
