import { Vector } from '../linalg/vector';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver, Status } from '../run/run';

@final
class Euler extends FixedStepSolver {
  private readonly slope: Vector;

  constructor(run: Run, count: f64) {
    super(run, count);
    this.slope = Vector.zeros(run.size);
    for (let i = 0; i < run.size; i++) this.stability.reach[i] = this.h / 2;
  }

  step(t: f64, _next: f64): Status {
    const run = this.run;
    run.derivative.call(t, run.x, this.slope);
    run.x.combine(run.x, this.h, this.slope, run.width);
    return run.inspect();
  }
}

export function createEuler(run: Run, count: f64): Solver {
  return new Euler(run, count);
}
