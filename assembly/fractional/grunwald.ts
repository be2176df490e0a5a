import { Simd, Vector } from '../linalg/vector';
import { FixedStepSolver } from '../run/fixed-step';
import { Run, Solver } from '../run/run';
import { createMemory, stepPowers } from './convolution';
import { Kernel, Memory } from './memory';
import { Rule } from './weights';

/**
 * What the Grünwald–Letnikov schemes share: x = start + past + h^α f. A compartment of order 1
 * starts each step from its last value and has no past. Its sum over the whole run would be the
 * same, but for the digits that a value which has decayed loses to cancellation.
 */
export abstract class GrunwaldSolver extends FixedStepSolver {
  protected readonly powers: Vector;
  protected readonly slope: Vector;
  protected readonly memory: Memory;
  /** x₀, or 0 at order 1. */
  protected readonly origin: Vector;
  /** 1 at order 1, otherwise 0. */
  private readonly carried: Vector;

  constructor(run: Run, count: f64, orders: Vector, direct: bool) {
    super(run, count);
    const powers = stepPowers(run, count, orders);
    const origin = Vector.zeros(run.size);
    const carried = Vector.zeros(run.size);
    const scales = Vector.zeros(run.size);
    for (let i = 0; i < run.size; i++) {
      carried[i] = orders[i] == 1 ? 1 : 0;
      origin[i] = orders[i] == 1 ? 0 : run.initial[i];
      scales[i] = orders[i] == 1 ? 0 : powers[i];
    }
    this.powers = powers;
    this.slope = Vector.zeros(run.size);
    this.origin = origin;
    this.carried = carried;
    this.memory = createMemory(new Kernel(Rule.Grunwald, run.size, orders, scales), count, direct);
  }

  /** The next state of compartments i and i + 1, but for the term h^α f. */
  @inline
  protected known(i: i32): v128 {
    const start = Simd.addProduct(this.origin.pair(i), this.carried.pair(i), this.run.x.pair(i));
    return f64x2.add(start, this.memory.past.pair(i));
  }
}

/** x[n] = x₀ + h^α Σ w[k] f[n − 1 − k]. Uncorrected, it has w[n] x₀ in place of x₀. */
@final
class ExplicitGrunwald extends GrunwaldSolver {
  private taken: f64 = 0;

  constructor(
    run: Run,
    count: f64,
    private readonly orders: Vector,
    direct: bool,
    private readonly uncorrected: bool,
  ) {
    super(run, count, orders, direct);
    for (let i = 0; i < run.size; i++) this.stability.reach[i] = Math.pow(this.h / 2, orders[i]);
  }

  protected step(t: f64, _next: f64): bool {
    const x = this.run.x;
    const slope = this.slope;
    if (this.uncorrected) this.fadeOrigin();
    this.run.derivative.call(t, x, slope);
    for (let i = 0, width = this.run.width; i < width; i += 2) {
      x.setPair(i, Simd.addProduct(this.known(i), this.powers.pair(i), slope.pair(i)));
    }
    this.memory.push(slope);
    return true;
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
  count: f64,
  orders: Vector,
  direct: bool,
  uncorrected: bool,
): Solver {
  return new ExplicitGrunwald(run, count, orders, direct, uncorrected);
}
