import { Collocation } from '../collocation/collocation';
import { Vector } from '../linalg/vector';
import { DormandPrince } from '../ode/dormand-prince';
import { Switching } from '../ode/switching';
import { Breakpoints } from '../run/breakpoints';
import { Run, Solver } from '../run/run';
import { Clock } from './clock';
import { AdaptiveSolver } from './solver';
import { Stepper } from './stepper';
import { Tolerance } from './tolerance';

/** src/wasm/integration.ts has the same list. */
const enum Kind {
  Explicit,
  Implicit,
  Switching,
}

export function createAdaptive(
  run: Run,
  kind: Kind,
  orders: Vector,
  breakpoints: Breakpoints,
  rtol: f64,
  atol: Vector,
  follow: Vector,
  longestStep: f64,
  maxSteps: f64,
): Solver {
  const clock = new Clock(breakpoints);
  const tolerance = new Tolerance(run, rtol, atol, follow);
  let stepper: Stepper;
  if (kind == Kind.Explicit) stepper = new DormandPrince(run, clock, tolerance);
  else if (kind == Kind.Implicit) stepper = new Collocation(run, clock, tolerance, orders);
  else stepper = new Switching(run, clock, tolerance);
  return new AdaptiveSolver(run, clock, tolerance, stepper, longestStep, maxSteps);
}
