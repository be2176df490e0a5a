import { Simd, Vector } from '../linalg/vector';
import { gamma } from '../math/gamma';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { Steps } from '../run/stepped';
import { createMemory, stepPowers } from './convolution';
import { Kernel, Memory } from './memory';
import { firstTrapezoidWeight, Rule } from './weights';

/**
 * The Adams predictor–corrector of Diethelm, Ford and Freed: the product rectangle rule predicts, and
 * the product trapezoid rule corrects once.
 */
@final
class PredictorCorrector extends FixedStepSolver {
  private readonly rectangles: Memory;
  private readonly trapezoids: Memory;
  /** Each rule's h^α w[0]. */
  private readonly rectangleLead: Vector;
  private readonly trapezoidLead: Vector;
  private readonly slope: Vector;
  /** f[0], which has a weight of its own in the trapezoid rule and so stays out of its memory. */
  private readonly firstSlope: Vector;
  private readonly predicted: Vector;
  /** The rates just before an event. */
  private readonly before: Vector;
  private hasJumped: bool = false;
  private taken: f64 = 0;

  constructor(
    run: Run,
    steps: Steps,
    private readonly orders: Vector,
    direct: bool,
  ) {
    super(run, steps);
    const size = run.size;
    const powers = stepPowers(run, steps.count, orders);
    this.rectangles = createMemory(
      new Kernel(Rule.Rectangle, size, orders, powers),
      steps.count,
      direct,
    );
    this.trapezoids = createMemory(
      new Kernel(Rule.Trapezoid, size, orders, powers),
      steps.count,
      direct,
    );
    this.rectangleLead = Vector.zeros(size);
    this.trapezoidLead = Vector.zeros(size);
    this.slope = Vector.zeros(size);
    this.firstSlope = Vector.zeros(size);
    this.predicted = Vector.zeros(size);
    this.before = Vector.zeros(size);
    this.divisible = false;
    for (let i = 0; i < size; i++) {
      this.rectangleLead[i] = powers[i] / gamma(orders[i] + 1);
      this.trapezoidLead[i] = powers[i] / gamma(orders[i] + 2);
      // The method is stable for h^α |λ| < Γ(α + 2).
      this.stability.reach[i] = this.trapezoidLead[i];
    }
  }

  protected jumped(): void {
    this.hasJumped = true;
  }

  step(t: f64, next: f64, _h: f64): Status {
    const run = this.run;
    const slope = this.slope;
    if (this.hasJumped) this.before.copy(slope, run.width);
    run.derivative.call(t + this.inset(t), run.x, slope);
    for (let i = 0; i < run.width; i += 2) {
      const known = f64x2.add(run.origin.pair(i), this.rectangles.past(i >> 1));
      this.predicted.setPair(i, Simd.addProduct(known, this.rectangleLead.pair(i), slope.pair(i)));
    }
    this.rectangles.push(slope);
    // The trapezoids on the two sides of an event share this sample, and each wants its own side's rates.
    if (this.hasJumped && this.taken > 0) {
      slope.combine(slope, 1, this.before, run.width);
      slope.scale(0.5, slope, run.width);
    }
    this.hasJumped = false;
    if (++this.taken == 1) this.firstSlope.copy(slope, run.width);
    else this.trapezoids.push(slope);

    run.derivative.call(next - this.inset(next), this.predicted, slope);
    for (let i = 0; i < run.width; i += 2) run.x.setPair(i, this.trapezoids.past(i >> 1));
    let first: f64 = 0;
    for (let i = 0; i < run.size; i++) {
      const alpha = this.orders[i];
      if (i == 0 || alpha != this.orders[i - 1]) first = firstTrapezoidWeight(alpha, this.taken);
      const ends = this.trapezoidLead[i] * (first * this.firstSlope[i] + slope[i]);
      run.x[i] += run.origin[i] + ends;
    }
    return run.inspect();
  }
}

export function createPredictorCorrector(
  run: Run,
  steps: Steps,
  orders: Vector,
  direct: bool,
): Solver {
  return new PredictorCorrector(run, steps, orders, direct);
}
