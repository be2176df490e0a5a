import { NEGLIGIBLE, Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { SteppedSolver, Steps } from '../run/stepped';
import { Terms } from './terms';

/** Room for this many standard deviations lets a shock be normal. The few that pass it are cut. */
const AMPLE: f64 = 5;
/** The rounds of cuts that count on a compartment's inflows, which a later cut may take away. */
const OPTIMISTIC_ROUNDS = 8;
/** What is left of a compartment, as a share of what was drawn from it, is rounding below this. */
const ROUNDING: f64 = 1e-14;

/**
 * The Euler–Maruyama method. Where a step would overdraw a compartment, the terms that draw on it are
 * cut so that it ends at 0. Setting it to 0 would create people; a cut term still keeps every total.
 */
@final
export class EulerMaruyama extends SteppedSolver {
  private readonly moves: Vector;
  private readonly before: Vector;
  private readonly drawn: Vector;

  /** @param bounded 1 for each compartment that must stay at 0 or above, and otherwise 0. */
  constructor(
    run: Run,
    steps: Steps,
    private readonly terms: Terms,
    private readonly bounded: Vector,
  ) {
    super(run, steps);
    this.moves = Vector.zeros(terms.count);
    this.before = Vector.zeros(run.size);
    this.drawn = Vector.zeros(run.size);
  }

  step(t: f64, _next: f64, h: f64): Status {
    const run = this.run;
    const terms = this.terms;
    if (!terms.draw(run, t + this.inset(t), h)) return Status.BadRate;
    for (let j = 0; j < terms.count; j++)
      this.moves[j] =
        terms.drift[j] + (j < terms.noisyFlows ? this.limitedShock(j) : terms.shock[j]);
    for (let i = 0; i < run.size; i++) this.before[i] = run.x[i];
    for (let round = 0; this.move(); round++) this.cut(round < OPTIMISTIC_ROUNDS);
    return run.notePeaks(Infinity);
  }

  /**
   * A flow's shock, within what its compartments can give. Where a normal one would not fit, it takes
   * one of two values, with the mean 0 and as much of its variance as fits. Cutting a normal shock
   * would bias the mean, or else lose the variance of every flow into an empty compartment.
   */
  @inline
  private limitedShock(flow: i32): f64 {
    const terms = this.terms;
    const targets = terms.flows.targets;
    const spread = terms.spread[flow];
    let backward = Infinity;
    let forward = Infinity;
    for (let k = targets.start(flow), end = targets.start(flow + 1); k < end; k++) {
      if (this.bounded[targets.at(k)] == 0) continue;
      const amount = terms.flows.amounts[k];
      const left = this.run.x[targets.at(k)] + amount * terms.drift[flow];
      if (amount > 0) backward = min(backward, max(0, left / amount));
      else forward = min(forward, max(0, left / -amount));
    }
    const near = min(backward, forward);
    if (near >= AMPLE * spread) return terms.shock[flow];
    if (near >= spread) return copysign(spread, terms.shock[flow]);
    if (near == 0) return 0;
    const far = min((spread * spread) / near, max(backward, forward));
    const shock = uniform() * (near + far) < near ? far : -near;
    return backward < forward ? shock : -shock;
  }

  /** Applies the moves to the state before the step, and tells whether they overdraw a compartment. */
  private move(): bool {
    const x = this.run.x;
    const size = this.run.size;
    const drawn = this.drawn;
    const targets = this.terms.flows.targets;
    const amounts = this.terms.flows.amounts;
    for (let i = 0; i < size; i++) {
      x[i] = this.before[i];
      drawn[i] = 0;
    }
    for (let j = 0; j < this.terms.count; j++) {
      for (let k = targets.start(j), end = targets.start(j + 1); k < end; k++) {
        const change = this.moves[j] * amounts[k];
        x[targets.at(k)] += change;
        drawn[targets.at(k)] += (abs(change) - change) * 0.5;
      }
    }
    let overdrawn = false;
    for (let i = 0; i < size; i++) {
      if (abs(x[i]) < NEGLIGIBLE + this.bounded[i] * ROUNDING * drawn[i]) x[i] = 0;
      if (x[i] < 0 && x[i] > -Infinity && this.bounded[i] != 0) overdrawn = true;
    }
    return overdrawn;
  }

  /** A cut that is not optimistic leaves no more drawn than was there, which settles a compartment for good. */
  private cut(optimistic: bool): void {
    const x = this.run.x;
    const terms = this.terms;
    const targets = terms.flows.targets;
    for (let j = 0; j < terms.count; j++) {
      let share: f64 = 1;
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const i = targets.at(k);
        const amount = terms.flows.amounts[k];
        if (!(x[i] < 0 && this.moves[j] * amount < 0 && this.bounded[i] != 0)) continue;
        this.run.expectDraw(i, this.before[i], -amount * terms.drift[j]);
        const available = min(x[i] + this.drawn[i], optimistic ? Infinity : this.before[i]);
        share = min(share, max(available, 0) / this.drawn[i]);
      }
      this.moves[j] *= share;
    }
  }
}
