import { NEGLIGIBLE, Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { Outcome, Path } from './path';
import { SteppedSampler } from './stepped';
import { Terms } from './terms';

/** Room for this many standard deviations lets a shock be normal. The few that pass it are cut. */
const AMPLE: f64 = 5;
/** The rounds of cuts that count on a compartment's inflows, which a later cut may take away. */
const HOPEFUL_ROUNDS = 8;
/** What is left of a compartment, as a share of what was drawn from it, is rounding below this. */
const ROUNDING: f64 = 1e-14;

/**
 * The Euler–Maruyama method. Where a step would overdraw a compartment, the terms that draw on it are
 * cut so that it ends at 0. Setting it to 0 would create people; a cut term still keeps every total.
 */
@final
export class EulerMaruyama extends SteppedSampler {
  private readonly moves: Vector;
  private readonly before: Vector;
  private readonly drawn: Vector;

  /** @param bounded Whether the compartments must stay at 0 or above. */
  constructor(
    path: Path,
    count: f64,
    private readonly terms: Terms,
    private readonly bounded: bool,
  ) {
    super(path, count, true);
    this.moves = Vector.zeros(terms.count);
    this.before = Vector.zeros(path.size);
    this.drawn = Vector.zeros(path.size);
  }

  protected step(next: f64): Outcome {
    const path = this.path;
    const terms = this.terms;
    if (!terms.draw(path, this.h)) return Outcome.BadRate;
    for (let j = 0; j < terms.count; j++)
      this.moves[j] = terms.drift[j] + (terms.noisyFlows ? this.limitedShock(j) : terms.shock[j]);
    for (let i = 0; i < path.size; i++) this.before[i] = path.x[i];
    for (let round = 0; this.move(); round++) this.cut(round < HOPEFUL_ROUNDS);
    path.t = next;
    return path.inspect(Infinity) ? Outcome.Running : Outcome.Overflow;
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
      const amount = terms.flows.amounts[k];
      const left = this.path.x[targets.at(k)] + amount * terms.drift[flow];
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
    const x = this.path.x;
    const size = this.path.size;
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
      if (abs(x[i]) < NEGLIGIBLE + (this.bounded ? ROUNDING * drawn[i] : 0)) x[i] = 0;
      if (x[i] < 0 && x[i] > -Infinity) overdrawn = this.bounded;
    }
    return overdrawn;
  }

  /** A cut that is not hopeful leaves no more drawn than was there, which settles a compartment for good. */
  private cut(hopeful: bool): void {
    const x = this.path.x;
    const terms = this.terms;
    const targets = terms.flows.targets;
    for (let j = 0; j < terms.count; j++) {
      let share: f64 = 1;
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const i = targets.at(k);
        const amount = terms.flows.amounts[k];
        if (!(x[i] < 0 && this.moves[j] * amount < 0)) continue;
        this.path.expectDraw(i, this.before[i], -amount * terms.drift[j]);
        const available = min(x[i] + this.drawn[i], hopeful ? Infinity : this.before[i]);
        share = min(share, max(available, 0) / this.drawn[i]);
      }
      this.moves[j] *= share;
    }
  }
}
