import { Clock } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { dot, padded, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { NO_ROOT, Roots, UNRESOLVED } from './roots';
import { Sliding } from './sliding';
import { Switches, Trait } from './switches';

/** A state that spirals into a corner of surfaces slides on all that it swings about within so many `reach`es. */
const CORNER: f64 = 100;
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
  /** How far each switch went before it last came back. */
  private readonly swings: Vector;
  private readonly probes: Vector;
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
    this.swings = Vector.zeros(switches.count).fill(Infinity, switches.count);
    this.probes = Vector.zeros(4 * padded(switches.count));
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
    if (switches.held[k] != 0) return this.stepper.canCut ? 0 : this.heldPrecision(k);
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
      const slide = sliding.at(j);
      const side = this.sides[slide.leader];
      if (slide.takeAny(this.sides)) sliding.end(j, side);
    }
    for (let k = 0; k < switches.count; k++) {
      if (this.sides[k] == 0) continue;
      const q = 2 * k + <i32>(this.sides[k] > 0);
      const excursion = switches.has(k, Trait.Jumps) ? switches.excursions[q] : Infinity;
      this.chatters[k] = <f64>(excursion <= this.switches.reach(k) + 2 * switches.slack[k]);
      this.swings[k] = excursion;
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

  /** Whether a switch has just come back to a boundary that it had hardly left. */
  get isChattering(): bool {
    for (let k = 0; k < this.switches.count; k++) if (this.chatters[k] != 0) return true;
    return false;
  }

  /** Follows the positions that have jumped, which ends every slide if one is held, and renews the slides. */
  update(t: f64): Status {
    while (this.switches.update(t)) while (this.sliding.count > 0) this.sliding.end(0, 0);
    return this.slide(t);
  }

  /** Starts a slide on each switch that chatters, and ends every slide that cannot hold. */
  private slide(t: f64): Status {
    const sliding = this.sliding;
    const switches = this.switches;
    const chatters = this.isChattering;
    this.leastStep = 0;
    if (!chatters && sliding.count == 0) return Status.Running;
    if (!this.run.jacobian) return Status.WantsJacobian;
    if (!this.run.tangent.exists) return Status.WantsTangent;
    sliding.surfaces.update(t);
    for (let k = 0; k < switches.count && chatters; k++) {
      const circles = max(this.swings[k], this.distance(k)) <= CORNER * this.switches.reach(k);
      const isFree = switches.held[k] == 0 && !isNaN(switches.modes[k]);
      const isThere = this.distance(k) <= CORNER * (switches.reach(k) + switches.slack[k]);
      if (isFree && isThere && (circles || this.chatters[k] != 0)) this.hold(k, t);
      this.chatters[k] = 0;
    }
    while (sliding.count > 0 && this.endOneThatFails(t));
    // A lone slide that ends may yet hold in a corner. A corner that ends must not be taken up again.
    if (sliding.count == 1) this.swings[sliding.at(0).leader] = 0;
    return Status.Running;
  }

  private hold(k: i32, t: f64): void {
    const switches = this.switches;
    const slide = this.sliding.at(this.sliding.count++);
    const boundary = this.boundaryOf(k);
    slide.weight = switches.modes[k] > boundary ? 1 : 0;
    slide.mismatch = max(max(this.switches.reach(k), this.swings[k]), this.distance(k));
    this.swings[k] = Infinity;
    slide.steps = 0;
    slide.hold(k, boundary, 1);
    for (let other = 0; other < switches.count; other++) {
      if (switches.held[other] != 0) continue;
      if (!(this.distance(other) <= 2 * this.switches.reach(other))) continue;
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
      const jumps = abs(above[other] - this.probes[other]) > 4 * this.switches.reach(other);
      if (jumps && switches.held[other] == 0) slide.hold(other, NaN, 0);
    }
  }

  private boundaryOf(k: i32): f64 {
    return this.switches.has(k, Trait.Whole) ? nearest(this.switches.present[k]) : 0;
  }

  private distance(k: i32): f64 {
    return abs(this.switches.present[k] - this.boundaryOf(k));
  }

  /** Orders the slides by how soon they act. Each is judged with the earlier ones holding. */
  private endOneThatFails(t: f64): bool {
    const sliding = this.sliding;
    const run = this.run;
    sliding.findJumps(t);
    this.leastStep = 0;
    for (let place = 0; place < sliding.count; place++) {
      let shortest = Infinity;
      for (let j = place; j < sliding.count; j++) {
        const slide = sliding.at(j);
        const distance = 4 * max(max(this.switches.reach(slide.leader), slide.mismatch), 1e-200);
        const step = sliding.surfaces.chooseDegree(slide, place, t, distance);
        if (step < shortest) sliding.promote(j, place);
        shortest = min(shortest, step);
      }
      sliding.mixture.orthonormalize(place + 1, false);
      const unit = sliding.at(place).unit;
      if (!(shortest < run.until - run.from && dot(unit, unit, run.width) > 0)) {
        sliding.end(place, 0);
        return true;
      }
      this.leastStep = max(this.leastStep, shortest);
    }
    return false;
  }

  /** For a held switch: that of a leader's weight, or of another member's distance. */
  private heldPrecision(k: i32): f64 {
    for (let j = 0; j < this.sliding.count; j++) {
      if (this.sliding.at(j).leader == k) return this.sliding.at(j).precision / 10;
    }
    return this.switches.reach(k);
  }
}
