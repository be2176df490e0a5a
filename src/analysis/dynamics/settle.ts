import { Integration } from '../../engine/solvers.js';
import { ZERO, literal, substitute } from '../../model/expression/tree.js';
import type { System } from '../../model/system.js';
import { Status } from '../../wasm/bindings.js';
import { withMachine } from '../../wasm/main.js';
import { largest, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from './dynamics.js';

/** The length of the run, in units of the slowest compartment's time. */
const HORIZON = 1e5;
const MOST_STEPS = 3_000;
const RTOL = 1e-7;

const variants = new WeakMap<System, { key: string; system: System }>();

/** The model with the clock stopped, and with only the compartments of `face` changing. */
function confined({ system, structure, time }: Dynamics, face: Vector): System {
  const key = `${time} ${face.join()}`;
  const kept = variants.get(system);
  if (kept?.key === key) return kept.system;
  const clock = literal(time);
  const equations = structure.equations.map((equation, i) =>
    face.includes(i) ? substitute(equation, (name) => (name === 't' ? clock : undefined)) : ZERO,
  );
  const variant = { ...system, equations, events: [] };
  variants.set(system, { key, system: variant });
  return variant;
}

/** Where a long run from `start` gets to at order 1. It is a start for Newton's method, no more. */
export function settle(dynamics: Dynamics, face: Vector, start: Vector): number[] {
  const { gross } = dynamics.jacobian(start, face);
  const waits = face.map((i, k) => 1 / gross[i][k]).filter(Number.isFinite);
  const until = HORIZON * (largest(waits) || 1);
  const scenario = {
    ...dynamics.scenario,
    system: confined(dynamics, face),
    initial: Float64Array.from(start),
    orders: start.map(() => 1),
  };
  const atol = start.map((x) => 1e-3 * RTOL * (Math.abs(x) || dynamics.scale));
  return withMachine((machine) => {
    const integration = new Integration(
      machine,
      { scenario, from: 0, times: Float64Array.of(until) },
      {
        solver: 'auto',
        rtol: RTOL,
        atol,
        follow: start.map(() => 0),
        maxSteps: MOST_STEPS,
      },
    );
    while (integration.advance(MOST_STEPS) === Status.Running);
    // The solver's rounding must not pass for a trace of infection, or for a negative count.
    return Array.from(integration.run.read('x'), (x, i) =>
      !face.includes(i) ? start[i] : Math.abs(x) < atol[i] ? 0 : x,
    );
  });
}
