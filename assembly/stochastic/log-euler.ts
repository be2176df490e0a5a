import { Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { SteppedSolver, Steps } from '../run/stepped';
import { Terms } from './terms';

/** A positive value is kept at this or more, so that neither it nor its square underflows. */
const SMALLEST: f64 = 1e-150;
/** A drift or a spread beyond this share of a fed compartment cannot be taken per head. */
const SMALL_CHANGE: f64 = 0.125;

/**
 * Euler–Maruyama on log x. By Itô's formula, a step with the drift m, the variance v and the shock w
 * multiplies x by exp(m/x − v/2x² + w/x), which is exact for geometric Brownian motion.
 */
@final
export class LogEuler extends SteppedSolver {
  private readonly drift: Vector;
  private readonly variance: Vector;
  private readonly shock: Vector;

  /** @param fed 1 for each compartment whose terms do not all vanish with it, and otherwise 0. */
  constructor(
    run: Run,
    steps: Steps,
    private readonly terms: Terms,
    private readonly fed: Vector,
  ) {
    super(run, steps);
    this.drift = Vector.zeros(run.size);
    this.variance = Vector.zeros(run.size);
    this.shock = Vector.zeros(run.size);
  }

  step(t: f64, _next: f64, h: f64): Status {
    const run = this.run;
    const terms = this.terms;
    if (!terms.draw(run, t + this.inset(t), h)) return Status.BadRate;
    const targets = terms.flows.targets;
    for (let j = 0; j < terms.count; j++) {
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const i = targets.at(k);
        const amount = terms.flows.amounts[k];
        const spread = amount * terms.spread[j];
        this.drift[i] += amount * terms.drift[j];
        this.variance[i] += spread * spread;
        this.shock[i] += amount * terms.shock[j];
      }
    }
    for (let i = 0; i < run.size; i++) {
      run.x[i] = this.moved(run.x[i], this.drift[i], this.variance[i], this.shock[i], i);
      this.drift[i] = this.variance[i] = this.shock[i] = 0;
    }
    return run.notePeaks(Infinity);
  }

  private moved(x: f64, drift: f64, variance: f64, shock: f64, i: i32): f64 {
    if (!isFinite(drift + variance)) return drift + variance;
    if (i >= this.run.compartments) return x + drift + shock;
    if (x == 0 && drift <= 0) return 0;
    const small = SMALL_CHANGE * x;
    if (x > 0 && (this.fed[i] == 0 || (drift < small && variance < small * small))) {
      return max(SMALLEST, x * Math.exp((drift + shock - variance / (2 * x)) / x));
    }
    // An inflow per head has no bound as x nears 0, and the formula would hold x there or fling it
    // away. The step is then the lognormal one with the right mean and variance.
    const mean = max(SMALLEST, drift > 0 ? x + drift : x * Math.exp(drift / x));
    if (variance == 0) return mean;
    const logVariance = Math.log1p(min(variance / mean / mean, f64.MAX_VALUE));
    const logShock = sqrt(logVariance) * (shock / sqrt(variance));
    return max(SMALLEST, mean * Math.exp(logShock - logVariance / 2));
  }
}
