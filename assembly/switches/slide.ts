import { Vector } from '../linalg/vector';
import { Switches } from './switches';

/** The most nodes in a step of the collocation method. */
export const MOST_NODES: i32 = 12;

/** One surface on which the state slides. Several switches may lie on it, as `I > 20` and `I / 2 > 10` do. */
@final
export class Slide {
  /** The switch whose position is held, and at what value. */
  leader: i32 = 0;
  boundary: f64 = 0;
  /** How many integrations lie between the weight and the position: 2 if infection passes through E. */
  degree: i32 = 1;
  /** How far the position may be off when the next step starts. */
  mismatch: f64 = 0;
  /** How far a weight may be past 0 or 1 through that, and how closely its exit must be found. */
  band: f64 = 0;
  precision: f64 = 0;
  /** The weight that a unit of the position adds in Newton's method. */
  penalty: f64 = 0;
  /** The share of the upper side's rates at each node of the step. */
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

  /** Makes the routines see one side, −1 or 1, or with 0 the surface itself. */
  show(side: f64): void {
    for (let m = 0; m < 3 * this.memberCount; m += 3) {
      const member = this.members.from(m);
      if (member[2] != 0) this.switches.modes[<i32>member[0]] = member[1] + (side * member[2]) / 2;
    }
  }

  /** Lets go on one side. The way back is barred by a share of each position's scale. */
  release(side: f64, share: f64): void {
    const switches = this.switches;
    for (; this.memberCount > 0; this.memberCount--) {
      const member = this.members.from(3 * (this.memberCount - 1));
      const k = <i32>member[0];
      switches.held[k] = 0;
      if (member[2] == 0) switches.present[k] = NaN;
      else switches.setSide(k, member[1], side * member[2], share * switches.scales[k]);
    }
  }
}
