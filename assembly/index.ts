// The core's exports. scripts/bindings.mjs derives the facade's types and constants from them.
export * from './math/elementary';
export { mittagLeffler } from './math/mittag-leffler';

export * from './run/api';
export { createBreakpoints, findShortPiece, findSteepStep } from './run/breakpoints';
export { createEnclosure } from './run/enclosure';
export { stepsBy } from './run/grid';
export { schedule } from './run/schedule';
export { createSteps } from './run/stepped';
export * from './events/api';

export { createAdaptive, createSwitches } from './adaptive/api';
export { createGrunwald } from './fractional/grunwald';
export { createImplicitGrunwald } from './fractional/grunwald-implicit';
export { createPredictorCorrector } from './fractional/pece';
export { createEuler } from './ode/euler';
export { createRungeKutta4 } from './ode/rk4';

export * from './distribution/index';
export * from './stochastic/index';
