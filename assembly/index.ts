// The core's exports. src/wasm/ declares their types.
export * from './math/elementary';
export * from './run/api';
export { schedule } from './run/schedule';

export { createEuler } from './ode/euler';
export { createRungeKutta4 } from './ode/rk4';
export { createGrunwald } from './fractional/grunwald';
