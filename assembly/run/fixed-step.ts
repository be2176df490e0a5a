import { NEGLIGIBLE, Vector } from '../linalg/vector';
import { Run } from './run';
import { StabilityProbe } from './stability';
import { SteppedSolver, Steps } from './stepped';
import { Troughs } from './troughs';

/** How many times a run checks that its step is stable. */
const PROBES: f64 = 16;
/** The most steps between two flushes of negligible values. */
const FLUSH_INTERVAL: f64 = 256;

/** A deterministic method with equal steps. Nothing controls their error, so it looks out for trouble. */
export abstract class FixedStepSolver extends SteppedSolver {
  /** An explicit method gives this its limits. */
  protected readonly stability: StabilityProbe;
  private readonly troughs: Troughs;
  private nextProbe: f64 = 0;
  private nextFlush: f64 = 0;

  constructor(run: Run, steps: Steps) {
    super(run, steps);
    const troughs = new Troughs(run, Vector.zeros(run.size).fill(NEGLIGIBLE, run.size));
    const events = run.events;
    if (events) events.jumps.troughs = troughs;
    this.troughs = troughs;
    this.stability = new StabilityProbe(run);
  }

  protected maintain(): f64 {
    const run = this.run;
    if (run.steps >= this.nextFlush) {
      if (run.steps > 0) run.flushNegligible();
      this.troughs.observe(run.t);
      this.nextFlush += FLUSH_INTERVAL;
    }
    if (run.steps >= this.nextProbe) {
      this.stability.check();
      this.nextProbe += ceil(this.count / PROBES);
    }
    return min(this.nextProbe, this.nextFlush);
  }
}
