import { Collocation } from '../collocation/collocation';
import { Vector } from '../linalg/vector';
import { AutoSwitch } from '../ode/auto-switch';
import { DormandPrince } from '../ode/dormand-prince';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Run, Solver } from '../run/run';
import { Sliding } from '../switches/sliding';
import { Switches } from '../switches/switches';
import { Transitions } from '../switches/transitions';
import { Clock } from './clock';
import { AdaptiveSolver } from './solver';
import { Stepper } from './stepper';
import { Tolerance } from './tolerance';

export const enum Scheme {
  Explicit,
  Implicit,
  /** Explicit, and implicit while the problem is stiff. */
  Automatic,
}

export function createSwitches(
  run: Run,
  count: i32,
  routine: Routine,
  traits: Vector,
  firstMode: i32,
  rtol: f64,
): Switches {
  return new Switches(run, count, routine, traits, firstMode, rtol);
}

export function createAdaptive(
  run: Run,
  scheme: Scheme,
  orders: Vector,
  breakpoints: Breakpoints,
  switches: Switches | null,
  rtol: f64,
  atol: Vector,
  follow: Vector,
  longestStep: f64,
  maxSteps: f64,
): Solver {
  const clock = new Clock(breakpoints, run.until - run.from);
  const tolerance = new Tolerance(run, clock, rtol, atol, follow);
  const sliding = switches ? new Sliding(run, switches, tolerance, orders) : null;
  let stepper: Stepper;
  if (scheme == Scheme.Implicit) stepper = new Collocation(run, clock, tolerance, orders, sliding);
  else if (scheme == Scheme.Explicit && !sliding)
    stepper = new DormandPrince(run, clock, tolerance);
  else stepper = new AutoSwitch(run, clock, tolerance, orders, sliding, scheme == Scheme.Automatic);
  const transitions =
    switches && sliding ? new Transitions(run, clock, stepper, switches, sliding, rtol) : null;
  return new AdaptiveSolver(run, clock, tolerance, stepper, transitions, longestStep, maxSteps);
}
