import { padded, Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Run } from '../run/run';

/** The rounding of a position, as a share of its scale. */
const NOISE: f64 = 8 * f64.EPSILON;
/** A switch keeps its scale while it stays this near a boundary, where that of `S > 0` would vanish. */
const NEAR: f64 = 1e-6;

/**
 * A switch chatters once it returns without having left by more than the tolerance, or this share of
 * its scale. The returns that lead there can grow in number like 1 / √share.
 */
const CHATTER: f64 = 1e-8;

/** Flags that describe a switch. */
export const enum Trait {
  /** It has a boundary at every whole number, as `floor` does, and not just at 0. */
  Whole = 1,
  /** A rate jumps at its boundaries, so that it can hold the state on one. */
  Jumps = 2,
  /** Its position holds a function such as `sin`, and can turn several times within a step. */
  Wavy = 4,
}

/**
 * The comparisons, kinks and floors that depend on the state. Each has a position, such as I − 2000
 * for `I > 2000`, and a mode: a number that the model's routines read in place of the position. Modes
 * are frozen during a step, which is therefore smooth. A mode lies halfway between two whole numbers,
 * or on one if the position is exactly there. With the mode NaN, the routines use the position itself.
 *
 * Switch k has two margins: 2k is the distance from its lower bound, and 2k + 1 that to its upper one.
 * The mode holds while both are 0 or more.
 */
@final
export class Switches {
  readonly modes: Vector;
  /** The positions in the present state, and after them their scales. */
  readonly present: Vector;
  /** The size of each position's terms, against which it is small. */
  readonly scales: Vector;
  readonly bounds: Vector;
  /** How far each position may be past a bound without having crossed it. */
  readonly slack: Vector;
  /** The most that each margin has been since the switch crossed that bound; infinite if it has not. */
  readonly excursions: Vector;
  /** Whether a slide has each switch in its hands. It then has no bounds. */
  readonly held: Vector;
  /** The error that a memory keeps from the largest scale so far. */
  private readonly remembered: Vector;
  private readonly spare: Vector;
  private readonly saved: Vector;

  /** @param routine Writes each position, and from the next whole pair on, its scale. */
  constructor(
    private readonly run: Run,
    readonly count: i32,
    readonly routine: Routine,
    private readonly traits: Vector,
    firstMode: i32,
    private readonly rtol: f64,
  ) {
    this.modes = run.discrete.from(firstMode);
    this.present = Vector.zeros(2 * padded(count)).fill(NaN, count);
    this.spare = Vector.zeros(2 * padded(count));
    this.scales = Vector.zeros(count);
    this.bounds = Vector.zeros(2 * count).fill(NaN, 2 * count);
    this.slack = Vector.zeros(count);
    this.excursions = Vector.zeros(2 * count);
    this.remembered = Vector.zeros(count);
    this.held = Vector.zeros(count);
    this.saved = Vector.zeros(count);
  }

  @inline
  has(k: i32, trait: Trait): bool {
    return ((<i32>this.traits[k]) & trait) != 0;
  }

  @inline
  noise(k: i32): f64 {
    return max(NOISE * this.scales[k], this.remembered[k]);
  }

  /** The distance from a boundary within which a return is chatter. */
  reach(k: i32): f64 {
    return max(max(this.rtol, CHATTER) * this.scales[k], 4 * this.noise(k));
  }

  /** Margin q at these positions. */
  @inline
  margin(q: i32, positions: Vector): f64 {
    const beyond = positions[q >> 1] - this.bounds[q];
    return q & 1 ? -beyond : beyond;
  }

  setMode(k: i32, mode: f64): void {
    const isWhole = this.has(k, Trait.Whole);
    this.modes[k] = mode;
    this.bounds[2 * k] = isWhole || !(mode < 0) ? floor(mode) : -Infinity;
    this.bounds[2 * k + 1] = isWhole || !(mode > 0) ? ceil(mode) : Infinity;
    this.excursions.setPair(2 * k, f64x2.splat(Infinity));
  }

  /** Puts a switch on one side, −1 or 1, of a boundary, at least `slack` from crossing it again. */
  setSide(k: i32, boundary: f64, side: f64, slack: f64): void {
    this.setMode(k, boundary + side / 2);
    this.slack[k] = max(slack, 2 * side * (boundary - this.present[k]));
  }

  /** Gives a switch the mode of its position. From 2⁵² on, a position is whole wherever it is. */
  private follow(k: i32): void {
    const position = this.present[k];
    const between = abs(position) < 4e15 ? (floor(position) + ceil(position)) / 2 : NaN;
    this.setMode(k, this.has(k, Trait.Whole) ? between : Math.sign(position) / 2);
    this.slack[k] = 0;
  }

  /**
   * Renews each switch whose position has jumped, as it can at an event, at a breakpoint, or when a
   * switch inside it changes. It tells whether a held one did, which it leaves as it is.
   */
  update(t: f64): bool {
    for (let pass = 0, changed = true; changed && pass <= this.count; pass++) {
      changed = false;
      this.routine.call(t, this.run.x, this.spare);
      for (let k = 0; k < this.count; k++) {
        const position = this.spare[k];
        if (this.held[k] != 0 && isNaN(this.modes[k])) continue;
        if (abs(position - this.present[k]) <= this.noise(k) + this.slack[k]) continue;
        if (this.held[k] != 0) return true;
        const mode = this.modes[k];
        this.present[k] = position;
        this.scales[k] = this.scaleIn(this.spare, k);
        this.follow(k);
        changed = changed || (mode != this.modes[k] && !isNaN(mode));
      }
    }
    return false;
  }

  /** Takes the scales for a step that ends at the positions `last`. A memory errs by `share` of them. */
  rescale(last: Vector, share: f64): void {
    for (let k = 0; k < this.count; k++) {
      const nearest = min(this.margin(2 * k, this.present), this.margin(2 * k + 1, this.present));
      const kept = nearest > NEAR * this.scales[k] ? this.scaleIn(this.present, k) : this.scales[k];
      this.scales[k] = max(kept, this.scaleIn(last, k));
      this.remembered[k] = max(this.remembered[k], share * this.scaleIn(this.present, k));
    }
  }

  /** Notes the positions at which a step has ended. */
  moveTo(positions: Vector): void {
    this.present.copy(positions, 2 * padded(this.count));
    for (let k = 0; k < this.count; k++) {
      if (this.held[k] != 0) continue;
      // A position can be undefined for a while, in a branch that is not taken.
      if (isNaN(positions[k]) != isNaN(this.modes[k])) this.follow(k);
      const nearest = min(this.margin(2 * k, positions), this.margin(2 * k + 1, positions));
      if (nearest > this.slack[k]) this.slack[k] = 0;
    }
  }

  /** Lets the routines use the positions until `refreeze`. A frozen branch may have no value past its bound. */
  thaw(): void {
    for (let k = 0; k < this.count; k++) {
      this.saved[k] = this.modes[k];
      if (this.held[k] == 0) this.modes[k] = NaN;
    }
  }

  refreeze(): void {
    for (let k = 0; k < this.count; k++) this.modes[k] = this.saved[k];
  }

  @inline
  private scaleIn(positions: Vector, k: i32): f64 {
    const scale = positions[padded(this.count) + k];
    return scale < Infinity ? scale : 0;
  }
}
