import { Clock } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { Tolerance } from '../adaptive/tolerance';
import { Collocation } from '../collocation/collocation';
import { Vector } from '../linalg/vector';
import { Jacobian } from '../run/jacobian';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { Sliding } from '../switches/sliding';
import { DormandPrince } from './dormand-prince';

/** The explicit steps between two looks at the stiffness. */
const INTERVAL: i32 = 8;
/** So many looks in a row must agree before the method changes. */
const AGREEING: i32 = 6;
/**
 * With h · |λ| above this, a fast mode sets the explicit step. Stability ends at 3.3, but a mode that
 * is driven holds the step well below that, while one that is resolved allows no more than 0.5.
 */
const STIFF: f64 = 0.7;
/** With h · ‖J‖ below this, an implicit step does no more than a few explicit ones. */
const MILD: f64 = 4;
/** From about this size on, the Jacobian is sparse, and an implicit step's cost grows as an explicit one's. */
const SPARSE: i32 = 32;
/** It then costs about so many explicit steps, and its progress is reviewed after so many attempts. */
const SPARSE_COST: f64 = 20;
const REVIEW: f64 = 40;

/** Dormand–Prince while it is efficient, and collocation while the problem is stiff or the state slides. */
@final
export class AutoSwitch extends Stepper {
  private readonly explicit: DormandPrince;
  private readonly slope: Vector;
  private implicit: Collocation | null = null;
  private stiff: bool = false;
  private slides: bool = false;
  private countdown: i32 = INTERVAL;
  private votes: i32 = 0;
  /** The last step before the change to collocation. */
  private explicitStep: f64 = 0;
  /** The time of the last review of collocation's progress, and its attempts since. */
  private reviewedAt: f64 = 0;
  private attempts: f64 = 0;
  /** The explicit steps to take after the next review that it fails. */
  private backoff: i32 = 2000;

  /** @param detects Whether it looks for stiffness. */
  constructor(
    run: Run,
    clock: Clock,
    tolerance: Tolerance,
    private readonly orders: Vector,
    private readonly sliding: Sliding | null,
    private readonly detects: bool,
  ) {
    super(run, clock, tolerance);
    this.explicit = new DormandPrince(run, clock, tolerance);
    this.slope = Vector.zeros(run.size);
  }

  @inline
  private get isImplicit(): bool {
    return this.stiff || this.slides;
  }

  restart(slope: Vector): f64 {
    this.slides = this.sliding !== null && changetype<Sliding>(this.sliding).count > 0;
    return this.isImplicit ? this.collocation.restart(slope) : this.explicit.restart(slope);
  }

  fit(h: f64): f64 {
    return this.isImplicit ? this.collocation.fit(h) : h;
  }

  attempt(h: f64): f64 {
    if (!this.isImplicit) return this.explicit.attempt(h);
    this.attempts++;
    return this.collocation.attempt(h);
  }

  interpolate(theta: f64, out: Vector): void {
    if (this.isImplicit) this.collocation.interpolate(theta, out);
    else this.explicit.interpolate(theta, out);
  }

  retry(h: f64, error: f64): f64 {
    return this.isImplicit ? this.collocation.retry(h, error) : this.explicit.retry(h, error);
  }

  accept(h: f64, error: f64): f64 {
    const run = this.run;
    if (this.isImplicit) {
      const next = this.collocation.accept(h, error);
      if (this.slides) return next;
      // An inexact Jacobian may leave out the very slopes that make the problem stiff.
      const isMild =
        changetype<Jacobian>(run.jacobian).isExact && next * this.collocation.fastestRate < MILD;
      if (!this.isLosing() && !this.agreed(isMild)) return next;
      this.stiff = false;
      run.derivative.call(this.clock.at(0), run.x, this.slope);
      this.explicit.restart(this.slope);
      return next / MILD;
    }
    if (this.detects && --this.countdown == 0) {
      this.countdown = INTERVAL;
      if (this.agreed(this.explicit.stiffness() > STIFF) && this.isWorthwhile(h)) {
        this.stiff = true;
        this.explicitStep = h;
        this.attempts = 0;
        this.reviewedAt = run.t;
        this.collocation.explicitCost = (run.until - run.t) / h;
        this.collocation.forgetStep();
        if (!run.jacobian) run.wanted = Status.WantsJacobian;
      }
    }
    return this.explicit.accept(h, error);
  }

  /** It is made when first needed. */
  private get collocation(): Collocation {
    let implicit = this.implicit;
    if (implicit === null) {
      implicit = new Collocation(this.run, this.clock, this.tolerance, this.orders, this.sliding);
      this.implicit = implicit;
    }
    return implicit;
  }

  private agreed(vote: bool): bool {
    this.votes = vote ? this.votes + 1 : 0;
    if (this.votes < AGREEING) return false;
    this.votes = 0;
    return true;
  }

  /** Whether a large model would have got further by explicit steps. It then goes back to them for a while. */
  private isLosing(): bool {
    const run = this.run;
    if (run.size <= SPARSE || this.attempts < REVIEW) return false;
    const isLosing = run.t - this.reviewedAt < SPARSE_COST * this.attempts * this.explicitStep;
    this.reviewedAt = run.t;
    this.attempts = 0;
    if (!isLosing || this.collocation.refineAfter(REVIEW / 8)) return false;
    this.countdown = this.backoff;
    this.backoff += min(this.backoff, 1 << 20);
    return true;
  }

  /** Whether the explicit steps that remain cost more than some dozens of implicit ones. */
  private isWorthwhile(h: f64): bool {
    const size = <f64>min(this.run.size, SPARSE);
    return this.run.until - this.run.t > h * (1000 + size * size);
  }
}
