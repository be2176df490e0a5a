import { Integration } from '../../engine/solvers.js';
import { ZERO, literal, substitute, type Expr } from '../../model/expression/tree.js';
import type { System } from '../../model/system.js';
import { Status } from '../../wasm/bindings.js';
import { withMachine } from '../../wasm/main.js';
import { largest, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from './dynamics.js';

/** The length of the run, in units of the slowest compartment's time. */
const HORIZON = 1e5;
const MOST_STEPS = 3_000;
const RTOL = 1e-7;
/** The solver for stiff equations has dense matrices, so larger models do without it. */
const MOST_IMPLICIT = 700;

const variants = new WeakMap<System, { key: string; system: System }>();

/** The model with the clock stopped, and with only the compartments of `face` changing. */
function confined({ system, structure, time }: Dynamics, face: Vector): System {
  const key = `${time} ${face.join()}`;
  const kept = variants.get(system);
  if (kept?.key === key) return kept.system;
  const [clock, members, done] = [literal(time), new Set(face), new Map<Expr, Expr>()];
  const equations = structure.equations.map((equation, i) =>
    members.has(i)
      ? substitute(equation, (name) => (name === 't' ? clock : undefined), done)
      : ZERO,
  );
  const variant = { ...system, equations, events: [] };
  variants.set(system, { key, system: variant });
  return variant;
}

/** Where a long run from `start` gets to at order 1. It is a start for Newton's method, no more. */
export function settle(dynamics: Dynamics, face: Vector, start: Vector): number[] {
  const members = new Set(face);
  const waits = dynamics
    .sparseJacobian(start, face, face)
    .map(({ indices, gross }, k) => 1 / gross[indices.indexOf(k)])
    .filter(Number.isFinite);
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
        solver: dynamics.size > MOST_IMPLICIT ? 'rk45' : 'auto',
        rtol: RTOL,
        atol,
        follow: start.map(() => 0),
        maxSteps: MOST_STEPS,
      },
    );
    while (integration.advance(MOST_STEPS) === Status.Running);
    // The solver's rounding must not pass for a trace of infection, or for a negative count.
    return Array.from(integration.run.read('x'), (x, i) =>
      !members.has(i) ? start[i] : Math.abs(x) < atol[i] ? 0 : x,
    );
  });
}
