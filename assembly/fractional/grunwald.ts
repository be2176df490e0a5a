import { Simd, Vector } from '../linalg/vector';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { march, Steps } from '../run/stepped';
import { createMemory, stepPowers } from './convolution';
import { BLOCK, Kernel, Memory } from './memory';
import { Rule } from './weights';

/**
 * What the Grünwald–Letnikov schemes share: x = origin + past + h^α f. A compartment of order 1
 * starts each step from its last value and has no past. Its sum over the whole run would be the
 * same, but for the digits that a value which has decayed loses to cancellation.
 */
export abstract class GrunwaldSolver extends FixedStepSolver {
  protected readonly powers: Vector;
  protected readonly slope: Vector;
  protected readonly memory: Memory;
  /** The run's origin, which at order 1 becomes the last value. */
  protected readonly origin: Vector;
  /** Whether any compartment has order 1. */
  protected carries: bool = false;

  constructor(
    run: Run,
    steps: Steps,
    protected readonly orders: Vector,
    direct: bool,
  ) {
    super(run, steps);
    const powers = stepPowers(run, steps.count, orders);
    const scales = Vector.zeros(run.size);
    for (let i = 0; i < run.size; i++) scales[i] = orders[i] == 1 ? 0 : powers[i];
    this.powers = powers;
    this.slope = Vector.zeros(run.size);
    this.origin = run.origin;
    this.memory = createMemory(
      new Kernel(Rule.Grunwald, run.size, orders, scales),
      steps.count,
      direct,
    );
    this.divisible = false;
    for (let i = 0; i < run.size; i++) if (orders[i] == 1) this.carries = true;
  }

  /** Moves the origin of each compartment of order 1 to its present value. */
  protected carry(): void {
    const origin = this.origin;
    for (let i = 0; i < this.run.width; i += 2) {
      const ordinary = f64x2.eq(this.orders.pair(i), f64x2.splat(1));
      origin.setPair(i, v128.bitselect(this.run.x.pair(i), origin.pair(i), ordinary));
    }
  }
}

/** x[n] = x₀ + h^α Σ w[k] f[n − 1 − k]. Uncorrected, it has w[n] x₀ in place of x₀. */
@final
class ExplicitGrunwald extends GrunwaldSolver {
  private taken: f64 = 0;

  constructor(
    run: Run,
    steps: Steps,
    orders: Vector,
    direct: bool,
    private readonly uncorrected: bool,
  ) {
    super(run, steps, orders, direct);
    for (let i = 0; i < run.size; i++) this.stability.reach[i] = Math.pow(this.h / 2, orders[i]);
  }

  protected march(last: f64): Status {
    return march(this, last);
  }

  @inline
  step(t: f64, _next: f64, _h: f64): Status {
    if (this.uncorrected) this.fadeOrigin();
    if (this.carries) this.carry();
    this.run.derivative.call(t + this.inset(t), this.run.x, this.slope);
    const usual = this.update();
    this.memory.moveOn();
    return usual ? Status.Running : this.run.noteUnusual();
  }

  /** A constant place in the block turns the sum over that block into straight code. */
  @inline
  private update(): bool {
    switch (this.memory.at) {
      case 0:
        return this.updateAt(0);
      case 1:
        return this.updateAt(1);
      case 2:
        return this.updateAt(2);
      case 3:
        return this.updateAt(3);
      case 4:
        return this.updateAt(4);
      case 5:
        return this.updateAt(5);
      case 6:
        return this.updateAt(6);
      default:
        return this.updateAt(BLOCK - 1);
    }
  }

  /** Takes the step, stores its sample, and tells whether the new state is usual. */
  @inline
  private updateAt(at: i32): bool {
    const x = this.run.x;
    const lowest = this.run.lowest;
    const slope = this.slope;
    const origin = this.origin;
    const powers = this.powers;
    let strip = this.memory.strip(0);
    let usual = i64x2.splat(-1);
    for (let i = 0, width = this.run.width; i < width; i += 2, strip = strip.next) {
      const sample = slope.pair(i);
      const known = f64x2.add(origin.pair(i), strip.past(at));
      const pair = Simd.addProduct(known, powers.pair(i), sample);
      x.setPair(i, pair);
      strip.samples[at] = sample;
      usual = v128.and(usual, Run.usualLanes(pair, lowest.pair(i)));
    }
    return i64x2.all_true(usual);
  }

  private fadeOrigin(): void {
    const n = ++this.taken;
    for (let i = 0; i < this.run.size; i++) {
      this.origin[i] -= (this.origin[i] * (1 - this.orders[i])) / n;
    }
  }
}

export function createGrunwald(
  run: Run,
  steps: Steps,
  orders: Vector,
  direct: bool,
  uncorrected: bool,
): Solver {
  return new ExplicitGrunwald(run, steps, orders, direct, uncorrected);
}
