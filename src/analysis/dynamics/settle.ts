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

/** A time by which a run from `start` has long come to rest. */
export function horizonOf(dynamics: Dynamics, face: Vector, start: Vector): number {
  const waits = dynamics
    .sparseJacobian(start, face, face)
    .map(({ indices, gross }, k) => 1 / gross[indices.indexOf(k)])
    .filter(Number.isFinite);
  return HORIZON * (largest(waits) || 1);
}

/** A run at order 1 from `start`: its last state, and if it ends well its states at the `times`. */
function runFrom(
  dynamics: Dynamics,
  face: Vector,
  start: Vector,
  times: Vector,
): { last: number[]; course?: Vector[] } {
  const members = new Set(face);
  const scenario = {
    ...dynamics.scenario,
    system: confined(dynamics, face),
    initial: Float64Array.from(start),
    orders: start.map(() => 1),
  };
  const atol = start.map((x) => 1e-3 * RTOL * (Math.abs(x) || dynamics.scale));
  // The solver's rounding must not pass for a trace of infection, or for a negative count.
  const tidy = (x: ArrayLike<number>): number[] =>
    start.map((own, i) => (!members.has(i) ? own : Math.abs(x[i]) < atol[i] ? 0 : x[i]));
  return withMachine((machine) => {
    const integration = new Integration(
      machine,
      { scenario, from: 0, times: Float64Array.from(times) },
      {
        solver: dynamics.size > MOST_IMPLICIT ? 'rk45' : 'auto',
        rtol: RTOL,
        atol,
        follow: start.map(() => 0),
        maxSteps: MOST_STEPS,
      },
    );
    let status: number = Status.Running;
    while (status === Status.Running) status = integration.advance(MOST_STEPS);
    const last = tidy(integration.run.read('x'));
    if (status !== Status.Done) return { last };
    const { outputs } = integration.run;
    return { last, course: times.map((_, k) => tidy(outputs.map((series) => series[k]))) };
  });
}

/** Where a long run from `start` gets to. It is a start for Newton's method, no more. */
export const settle = (dynamics: Dynamics, face: Vector, start: Vector): number[] =>
  runFrom(dynamics, face, start, [horizonOf(dynamics, face, start)]).last;

/** The states of such a run at some times, unless it fails. */
export const courseOf = (
  dynamics: Dynamics,
  face: Vector,
  start: Vector,
  times: Vector,
): Vector[] | undefined => runFrom(dynamics, face, start, times).course;
