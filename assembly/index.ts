// The exports of the core's main module. scripts/bindings.mjs derives the facade's types and constants from them.
export * from './common';

export * from './run/api';
export { stepsBy } from './run/grid';
export { createSteps } from './run/stepped';
export * from './events/api';

export { createAdaptive, createSwitches } from './adaptive/api';
export { createGrunwald } from './fractional/grunwald';
export { createImplicitGrunwald } from './fractional/grunwald-implicit';
export { createPredictorCorrector } from './fractional/pece';
export { createEuler } from './ode/euler';
export { createRungeKutta4 } from './ode/rk4';

export * from './stochastic/index';
