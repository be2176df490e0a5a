import { Simd, Vector } from '../linalg/vector';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { march, Steps } from '../run/stepped';

/** Where the stability region ends on the negative real axis. */
const STABILITY_LIMIT: f64 = 2.7853;

/** The classical Runge–Kutta method of order 4. */
@final
class RungeKutta4 extends FixedStepSolver {
  private readonly stage: Vector;
  /** The four slopes, one after another. */
  private readonly slopes: Vector;

  constructor(run: Run, steps: Steps) {
    super(run, steps);
    this.stage = Vector.zeros(run.size);
    this.slopes = Vector.zeros(4 * run.width);
    for (let i = 0; i < run.size; i++) this.stability.reach[i] = this.h / STABILITY_LIMIT;
  }

  protected march(last: f64): Status {
    return march(this, last);
  }

  step(t: f64, next: f64, h: f64): Status {
    const run = this.run;
    const width = run.width;
    // The ends are sampled from just inside, so that a rate that jumps there keeps the order.
    const inset = 2 * f64.EPSILON * max(abs(t), abs(next));
    let slope = this.slopes;
    run.derivative.call(t + inset, run.x, slope);
    for (let stage = 1; stage < 4; stage++) {
      this.stage.combine(run.x, stage < 3 ? h / 2 : h, slope, width);
      slope = slope.from(width);
      run.derivative.call(stage < 3 ? t + h / 2 : next - inset, this.stage, slope);
    }
    this.weigh(run.x, run.x, h / 6, h / 3, h / 6);
    return run.inspect();
  }

  /** The method's continuous extension, whose error is of order 4 too. */
  protected interpolate(theta: f64, out: Vector): void {
    const square = this.length * theta * theta;
    const cube = (2 * square * theta) / 3;
    const first = this.length * theta - 1.5 * square + cube;
    this.weigh(out, this.previous, first, square - cube, cube - square / 2);
  }

  /** out = start + first · k₁ + middle · (k₂ + k₃) + last · k₄ */
  private weigh(out: Vector, start: Vector, first: f64, middle: f64, last: f64): void {
    const width = this.run.width;
    for (let i = 0; i < width; i += 2) {
      const k = this.slopes.from(i);
      let sum = f64x2.mul(f64x2.splat(first), k.pair(0));
      sum = Simd.addProduct(sum, f64x2.splat(middle), f64x2.add(k.pair(width), k.pair(2 * width)));
      sum = Simd.addProduct(sum, f64x2.splat(last), k.pair(3 * width));
      out.setPair(i, f64x2.add(start.pair(i), sum));
    }
  }
}

export function createRungeKutta4(run: Run, steps: Steps): Solver {
  return new RungeKutta4(run, steps);
}
