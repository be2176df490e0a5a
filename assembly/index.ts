// The core's exports. src/wasm/ declares their types.
export * from './math/elementary';
export { mittagLeffler } from './math/mittag-leffler';
export * from './run/api';
export { createBreakpoints, findShortPiece } from './run/breakpoints';
export { createLookout } from './run/lookout';
export { schedule } from './run/schedule';

export { createAdaptive } from './adaptive/api';
export { createGrunwald } from './fractional/grunwald';
export { createImplicitGrunwald } from './fractional/grunwald-implicit';
export { createPredictorCorrector } from './fractional/pece';
export { createEuler } from './ode/euler';
export { createRungeKutta4 } from './ode/rk4';

export * from './distribution/index';
export * from './stochastic/index';
