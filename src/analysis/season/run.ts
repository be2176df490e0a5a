// Runs equations that are derived from a model's, in the core.
import { Integration } from '../../engine/solvers.js';
import type { Scenario } from '../../model/scenario.js';
import { variantOf, type System } from '../../model/system.js';
import { failure } from '../../simulate/diagnose.js';
import { Status } from '../../wasm/bindings.js';
import { withMachine } from '../../wasm/main.js';
import type { Vector } from '../algebra/matrix.js';
import { refuse } from '../refusal.js';

export const RTOL = 1e-11;
const MOST_STEPS = 200_000;

/** Expanded equations, and events, in a model's parameters. */
type Derived = Pick<System, 'compartments' | 'equations' | 'events'>;

export const derivedSystem = (system: System, key: string, build: () => Derived): System =>
  variantOf(system, `season ${key}`, () => {
    const parts = build();
    return { ...parts, unbalanced: new Set(parts.compartments.keys()), expand: (expr) => expr };
  });

export interface Start {
  readonly state: Vector;
  readonly atol: Vector;
  /** How many of the first variables keep their relative accuracy however far they fall. */
  readonly followed: number;
}

/** Each variable's values at the `times`, in a run from t = 0 at order 1. Refuses if the run fails. */
export function runFrom(
  scenario: Scenario,
  { state, atol, followed }: Start,
  times: Vector,
): Float64Array[] {
  const task = {
    scenario: { ...scenario, initial: Float64Array.from(state), orders: state.map(() => 1) },
    from: 0,
    times: Float64Array.from(times),
  };
  const follow = state.map((_, i) => Number(i < followed));
  const plan = { solver: 'auto', rtol: RTOL, atol, follow, maxSteps: MOST_STEPS } as const;
  return withMachine((machine) => {
    const integration = new Integration(machine, task, plan);
    let status: number = Status.Running;
    while (status === Status.Running) status = integration.advance(MOST_STEPS);
    if (status === Status.Done) return integration.run.outputs;
    // The remedies that follow the first sentence are options of a simulation.
    const [cause] = failure(status, integration.run, plan).message.split(/(?<=\.) /);
    return refuse(
      `There is no seasonal R0, since a run over the season failed. ${cause} Check that the rates ` +
        'stay finite without infection, as I / N does not if a group is ever empty, and give the shortest period as "season".',
    );
  });
}
