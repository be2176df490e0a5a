import { Clock } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { dot, padded, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { NO_ROOT, Roots, UNRESOLVED } from './roots';
import { MOST_NODES, Slide } from './slide';
import { Sliding } from './sliding';
import { Switches, Trait } from './switches';

/**
 * A switch chatters once it returns without having left by more than the tolerance, or this share of
 * its scale. The returns that lead there can grow in number like 1 / √share.
 */
const CHATTER: f64 = 1e-8;
/** The most times that a step is taken anew for one root. */
const MOST_RETAKES: i32 = 6;

/** What is to become of an attempted step. */
export const enum Verdict {
  /** It holds no root. */
  Clear,
  /** It is to be attempted again, with `share` of its length. */
  Retake,
  /** It holds up to `share` of its length, where modes change. */
  Cut,
}

/** Ends steps at the roots of the switches, and decides there which cross, which slide and which let go. */
@final
export class Transitions {
  share: f64 = 1;
  /** The least step with which a new slide can put the state on its surface. */
  leastStep: f64 = 0;
  readonly roots: Roots;
  /** For each switch on its way across a boundary: the side it is going to, and whether it chatters. */
  private readonly sides: Vector;
  private readonly chatters: Vector;
  private readonly probes: Vector;
  private readonly chatter: f64;
  private retakes: i32 = 0;

  constructor(
    private readonly run: Run,
    clock: Clock,
    private readonly stepper: Stepper,
    readonly switches: Switches,
    readonly sliding: Sliding,
    private readonly rtol: f64,
  ) {
    this.roots = new Roots(run, clock, stepper, switches, sliding);
    this.sides = Vector.zeros(switches.count);
    this.chatters = Vector.zeros(switches.count);
    this.probes = Vector.zeros(4 * padded(switches.count));
    this.chatter = max(rtol, CHATTER);
  }

  /** Whether the next attempt aims at a root, and so must have the length that it was given. */
  @inline
  get aims(): bool {
    return this.retakes > 0;
  }

  /** Is told of an attempt that was not judged. */
  reject(): void {
    this.retakes = 0;
  }

  judge(h: f64): Verdict {
    const roots = this.roots;
    const retakes = this.retakes;
    this.retakes = 0;
    roots.begin(h);
    if (retakes > 0) {
      const margin = roots.margins[roots.first];
      const isNear = abs(margin) <= this.precision(roots.first);
      if (isNear || (retakes == MOST_RETAKES && margin < 0)) return this.cut(1);
    }
    const root = roots.find();
    if (root == UNRESOLVED) return this.retake(0.5, 0);
    if (root == NO_ROOT) {
      this.noteExcursions();
      this.share = 1;
      this.switches.moveTo(roots.last);
      if (this.sliding.count > 0) this.sliding.accept();
      return Verdict.Clear;
    }
    const q = roots.first;
    const isAtStart = root == 0 || roots.peaks[q] <= this.precision(q);
    if (!isAtStart && !this.stepper.canCut) {
      this.noteExcursion(q);
      return this.retake(root, retakes + 1);
    }
    return this.cut(isAtStart ? 0 : root);
  }

  private retake(share: f64, retakes: i32): Verdict {
    this.share = share;
    this.retakes = retakes;
    return Verdict.Retake;
  }

  /** How near 0 a margin must be for its mode to change. A cut step has it there to rounding. */
  private precision(q: i32): f64 {
    const switches = this.switches;
    const k = q >> 1;
    if (switches.held[k] != 0) return this.stepper.canCut ? 0 : this.slideOf(k).precision / 10;
    const located = min(0.1 * this.rtol * switches.scales[k], 0.01 * switches.excursions[q]);
    return max(this.stepper.canCut ? 0 : located, 2.5 * switches.noise(k));
  }

  private noteExcursions(): void {
    for (let q = 0; q < 2 * this.switches.count; q++) this.noteExcursion(q);
  }

  @inline
  private noteExcursion(q: i32): void {
    const excursions = this.switches.excursions;
    if (this.roots.peaks[q] > excursions[q]) excursions[q] = this.roots.peaks[q];
  }

  /** Puts every switch that has a root at this share of the step on its boundary. */
  private cut(share: f64): Verdict {
    const roots = this.roots;
    const switches = this.switches;
    const sliding = this.sliding;
    this.share = share;
    roots.sample(share);
    this.noteExcursions();
    for (let q = 0; q < 2 * switches.count; q++) {
      const isRoot = q == roots.first || roots.margins[q] <= this.precision(q);
      if (roots.falling[q] != 0 && isRoot) this.sides[q >> 1] = q & 1 ? 1 : -1;
    }
    if (share > 0) switches.moveTo(roots.positions);
    if (share > 0 && sliding.count > 0) sliding.accept();
    for (let j = sliding.count - 1; j >= 0; j--) {
      const k = sliding.at(j).leader;
      if (this.sides[k] != 0) sliding.end(j, this.sides[k]);
      this.sides[k] = 0;
    }
    for (let k = 0; k < switches.count; k++) {
      if (this.sides[k] == 0) continue;
      const q = 2 * k + <i32>(this.sides[k] > 0);
      const excursion = switches.excursions[q];
      const chatters = excursion <= this.chatter * switches.scales[k] + 2 * switches.slack[k];
      this.chatters[k] = <f64>(chatters && switches.has(k, Trait.Jumps));
      switches.setMode(k, switches.bounds[q]);
    }
    return Verdict.Cut;
  }

  /** Takes the switches that `cut` left on their boundaries to the other side. */
  cross(): void {
    const switches = this.switches;
    for (let k = 0; k < switches.count; k++) {
      const side = this.sides[k];
      if (side == 0) continue;
      switches.setSide(k, switches.modes[k], side, 0);
      switches.excursions[2 * k + <i32>(side < 0)] = 0;
      this.sides[k] = 0;
    }
  }

  /** Follows the positions that have jumped. If one that slides has, every slide ends. */
  update(t: f64): void {
    while (this.switches.update(t)) while (this.sliding.count > 0) this.sliding.end(0, 0);
  }

  /** After an event, a return to a boundary may be the event's doing and not chatter. */
  forgetChatter(): void {
    this.chatters.clear(this.switches.count);
    this.switches.excursions.fill(Infinity, 2 * this.switches.count);
  }

  /** Starts a slide on each switch that chatters, and ends every slide that cannot hold. */
  slide(t: f64): Status {
    const sliding = this.sliding;
    const switches = this.switches;
    let wanted = sliding.count > 0;
    for (let k = 0; k < switches.count; k++) wanted = wanted || this.chatters[k] != 0;
    this.leastStep = 0;
    if (!wanted) return Status.Running;
    if (!this.run.tangent.exists) return Status.WantsTangent;
    sliding.surfaces.update(t);
    for (let k = 0; k < switches.count; k++) {
      if (this.chatters[k] != 0 && switches.held[k] == 0 && !isNaN(switches.modes[k]))
        this.hold(k, t);
      this.chatters[k] = 0;
    }
    while (sliding.count > 0 && this.endOneThatFails(t));
    return Status.Running;
  }

  private hold(k: i32, t: f64): void {
    const switches = this.switches;
    const slide = this.sliding.at(this.sliding.count++);
    const boundary = this.boundaryOf(k);
    slide.weights.fill(switches.modes[k] > boundary ? 1 : 0, MOST_NODES);
    slide.mismatch = max(this.chatter * switches.scales[k], abs(switches.present[k] - boundary));
    slide.hold(k, boundary, 1);
    for (let other = 0; other < switches.count; other++) {
      if (switches.held[other] != 0) continue;
      const distance = abs(switches.present[other] - this.boundaryOf(other));
      if (!(distance <= 2 * this.chatter * switches.scales[other])) continue;
      const orientation = this.sliding.surfaces.orientation(k, other);
      if (orientation != 0) slide.hold(other, this.boundaryOf(other), orientation);
    }
    // A switch that has one of these inside it cannot be frozen for both sides.
    const above = this.probes.from(2 * padded(switches.count));
    slide.show(-1);
    switches.routine.call(t, this.run.x, this.probes);
    slide.show(1);
    switches.routine.call(t, this.run.x, above);
    slide.show(0);
    for (let other = 0; other < switches.count; other++) {
      const jumps =
        abs(above[other] - this.probes[other]) > 4 * this.chatter * switches.scales[other];
      if (jumps && switches.held[other] == 0) slide.hold(other, NaN, 0);
    }
  }

  private boundaryOf(k: i32): f64 {
    return this.switches.has(k, Trait.Whole) ? nearest(this.switches.present[k]) : 0;
  }

  private endOneThatFails(t: f64): bool {
    const sliding = this.sliding;
    const run = this.run;
    sliding.findJumps(t);
    sliding.mixture.orthonormalize(sliding.count);
    this.leastStep = 0;
    for (let j = 0; j < sliding.count; j++) {
      const slide = sliding.at(j);
      const distance = 4 * max(this.chatter * this.switches.scales[slide.leader], slide.mismatch);
      const step = sliding.surfaces.chooseDegree(slide, t, max(distance, 1e-200));
      if (step < run.until - run.from && dot(slide.unit, slide.unit, run.width) > 0) {
        this.leastStep = max(this.leastStep, step);
        continue;
      }
      sliding.end(j, 0);
      return true;
    }
    return false;
  }

  private slideOf(k: i32): Slide {
    let j = 0;
    while (j + 1 < this.sliding.count && this.sliding.at(j).leader != k) j++;
    return this.sliding.at(j);
  }
}
