import { Vector } from '../linalg/vector';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { march, Steps } from '../run/stepped';

@final
class Euler extends FixedStepSolver {
  private readonly slope: Vector;

  constructor(run: Run, steps: Steps) {
    super(run, steps);
    this.slope = Vector.zeros(run.size);
    for (let i = 0; i < run.size; i++) this.stability.reach[i] = this.h / 2;
  }

  protected march(last: f64): Status {
    return march(this, last);
  }

  @inline
  step(t: f64, _next: f64, h: f64): Status {
    const run = this.run;
    run.derivative.call(t + this.inset(t), run.x, this.slope);
    run.x.combine(run.x, h, this.slope, run.width);
    return run.inspect();
  }
}

export function createEuler(run: Run, steps: Steps): Solver {
  return new Euler(run, steps);
}
