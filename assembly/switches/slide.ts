import { Vector } from '../linalg/vector';
import { Switches } from './switches';

/** The most nodes in a step of the collocation method. */
export const MOST_NODES: i32 = 12;

/** A member has left its leader's surface at so many times its `reach`. */
const PARTED: f64 = 4;

/** One surface on which the state slides. Several switches may lie on it, as `I > 20` and `I / 2 > 10` do. */
@final
export class Slide {
  /** The switch whose position is held, and at what value. */
  leader: i32 = 0;
  boundary: f64 = 0;
  /** How many integrations lie between the weight and the position: 2 if infection passes through E. */
  degree: i32 = 1;
  /** How far the position may be off until the slide has taken as many `steps` as its degree. */
  mismatch: f64 = 0;
  steps: i32 = 0;
  /** How far a unit of the weight moves the position in this step, and where the step is to put it. */
  response: f64 = 0;
  target: f64 = 0;
  /** How far from that the last attempt ended. */
  miss: f64 = 0;
  /** How closely the weight's exit must be found. */
  precision: f64 = 0;
  /** The weight that a unit of the position adds in Newton's method. */
  penalty: f64 = 0;
  /** The share of the upper side's rates where the last step ended, and at each node of this one. */
  weight: f64 = 0;
  readonly weights: Vector = Vector.zeros(MOST_NODES);
  /** The upper side's rates less the lower side's: at the step's start, at a node, and made orthonormal. */
  readonly jump: Vector;
  readonly direction: Vector;
  readonly unit: Vector;
  /** The switches that it holds, as triples: the number, the boundary, and 1 or −1 for the orientation. */
  private readonly members: Vector;
  private memberCount: i32 = 0;

  constructor(
    private readonly switches: Switches,
    size: i32,
  ) {
    this.jump = Vector.zeros(size);
    this.direction = Vector.zeros(size);
    this.unit = Vector.zeros(size);
    this.members = Vector.unset(3 * switches.count);
  }

  /** Takes a switch in hand. With the orientation 0 it depends on the others, and follows its position. */
  hold(k: i32, boundary: f64, orientation: f64): void {
    if (this.memberCount == 0) {
      this.leader = k;
      this.boundary = boundary;
    }
    const member = this.members.from(3 * this.memberCount++);
    member[0] = k;
    member[1] = boundary;
    member[2] = orientation;
    this.switches.setMode(k, NaN);
    this.switches.held[k] = 1;
    if (orientation != 0) this.switches.modes[k] = boundary;
  }

  /** A step too short to move the position past its rounding keeps the weight that it finds. */
  @inline
  get isFelt(): bool {
    return this.response > this.switches.noise(this.leader) && this.response < Infinity;
  }

  /** Whether Newton's method fell short. The tolerance of a sliding step is too wide to tell. */
  @inline
  get isAdrift(): bool {
    const switches = this.switches;
    const allowed = max(4 * switches.noise(this.leader), 1e-3 * switches.reach(this.leader));
    return this.isFelt && abs(this.miss) > allowed;
  }

  /** Sets the `target`, as near the boundary as the step can get. It returns the weight that this may cost. */
  aim(): f64 {
    const position = this.switches.present[this.leader];
    const response = this.response;
    this.target = min(max(this.boundary, position - response), position + response);
    if (!this.isFelt) return 0;
    const moved = max(abs(this.target - position), this.switches.noise(this.leader));
    // A position that swings by m has the speed √m, and so on up the chain of integrations.
    const swing = this.mismatch / response;
    const root = 1 / <f64>this.degree;
    return max(moved / response, Math.pow(swing, swing < 1 ? root : 1 - root)) + f64.EPSILON;
  }

  /** Makes the routines see one side, −1 or 1, or with 0 the surface itself. */
  show(side: f64): void {
    for (let m = 0; m < 3 * this.memberCount; m += 3) {
      const member = this.members.from(m);
      if (member[2] != 0) this.switches.modes[<i32>member[0]] = member[1] + (side * member[2]) / 2;
    }
  }

  /** Writes the margins of the other members. Two surfaces may have met only in passing. */
  measureMembers(positions: Vector, margins: Vector): void {
    for (let m = 3; m < 3 * this.memberCount; m += 3) {
      const member = this.members.from(m);
      const k = <i32>member[0];
      if (member[2] == 0) continue;
      margins[2 * k] = PARTED * this.switches.reach(k) + (positions[k] - member[1]);
      margins[2 * k + 1] = PARTED * this.switches.reach(k) - (positions[k] - member[1]);
    }
  }

  /** Clears the members' flags, and tells whether one was set. */
  takeAny(flags: Vector): bool {
    let any = false;
    for (let m = 0; m < 3 * this.memberCount; m += 3) {
      any = any || flags[<i32>this.members[m]] != 0;
      flags[<i32>this.members[m]] = 0;
    }
    return any;
  }

  /** Lets go on one side. The way back is barred by a share of each position's scale. */
  release(side: f64, share: f64): void {
    const switches = this.switches;
    for (; this.memberCount > 0; this.memberCount--) {
      const member = this.members.from(3 * (this.memberCount - 1));
      const k = <i32>member[0];
      switches.held[k] = 0;
      const isOff = !(abs(switches.present[k] - member[1]) <= 2 * switches.reach(k));
      if (member[2] == 0 || (isOff && k != this.leader)) switches.present[k] = NaN;
      else switches.setSide(k, member[1], side * member[2], share * switches.scales[k]);
    }
  }
}
