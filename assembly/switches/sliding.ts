import { Tolerance } from '../adaptive/tolerance';
import { Basis } from '../collocation/basis';
import { dot, padded, Vector } from '../linalg/vector';
import { lagrange } from '../math/lagrange';
import { Jacobian } from '../run/jacobian';
import { Run } from '../run/run';
import { Mixture } from './mixture';
import { MOST_NODES, Slide } from './slide';
import { Surfaces } from './surfaces';
import { Switches } from './switches';

/** How much stiffer than the step the penalty is. Newton's method gains about this factor each time. */
const PENALTY: f64 = 1e4;
/** What differentiating on a step's nodes can make of a mismatch at its start. */
const AMPLIFICATION: f64 = 400;
/** Noise that took a fixed share of the tolerance at every step size would keep the steps from growing. */
const HEADROOM: f64 = 16;

/**
 * Holds the state on the boundaries of switches that drive it back from either side (Filippov). The
 * rates are then a mixture of the two sides', and the slide lasts while its weight is between 0 and 1.
 *
 * The weights are further unknowns of the collocation method, and "position = boundary" at every node
 * are their equations. That serves any order, since the memory is then part of the holding rate, and a
 * policy that acts through further compartments. The weights are eliminated by least squares, and
 * Newton's matrix gets the equations as a stiff penalty, which changes the iteration but not its limit.
 */
@final
export class Sliding {
  count: i32 = 0;
  readonly slides: StaticArray<Slide | null>;
  readonly mixture: Mixture;
  private readonly positions: Vector;
  private readonly shares: Vector;
  /** How far a weight may be past 0 or 1 through rounding, and while a new slide settles. */
  private band: f64 = 0;
  private made: Surfaces | null = null;
  private basis: Basis | null = null;

  constructor(
    private readonly run: Run,
    private readonly switches: Switches,
    private readonly tolerance: Tolerance,
    private readonly orders: Vector,
  ) {
    const slides = new StaticArray<Slide | null>(switches.count);
    for (let j = 0; j < switches.count; j++) slides[j] = null;
    this.slides = slides;
    this.mixture = new Mixture(run, slides);
    this.positions = Vector.zeros(2 * padded(switches.count));
    this.shares = Vector.zeros(MOST_NODES);
  }

  /** It is made when first needed, since most switches never slide. */
  get surfaces(): Surfaces {
    if (this.made === null)
      this.made = new Surfaces(this.run, this.switches, this.slides, this.orders);
    return changetype<Surfaces>(this.made);
  }

  /** Slide j, which may be the one after the last. */
  at(j: i32): Slide {
    if (this.slides[j] === null) this.slides[j] = new Slide(this.switches, this.run.size);
    return changetype<Slide>(this.slides[j]);
  }

  /** Ends slide j on one side, −1 or 1, or with 0 on that which had the greater share. */
  end(j: i32, side: f64): void {
    const slide = this.at(j);
    slide.release(side != 0 ? side : slide.weight < 0.5 ? -1 : 1, this.tolerance.rtol);
    for (this.count--; j < this.count; j++) this.slides[j] = this.slides[j + 1];
    this.slides[j] = slide;
    this.tolerance.widening.clear(this.run.width);
  }

  /**
   * After a rejected step, ends each slide that a shorter step would not mend, and tells whether there
   * was one. Its weight starts far out of range, or a side's rates have no value on its surface.
   */
  endLost(error: f64): bool {
    const count = this.count;
    for (let j = count - 1; j >= 0; j--) {
      const excess = this.at(j).weights[0] - 0.5;
      if (isNaN(error)) this.end(j, 0);
      else if (error < Infinity && abs(excess) > 1 + this.band) this.end(j, Math.sign(excess));
    }
    return this.count < count;
  }

  /** Finds each slide's `jump` in the present state, and forgets the weights of any attempt. */
  findJumps(t: f64): void {
    for (let j = 0; j < this.count; j++) this.at(j).weights.fill(this.at(j).weight, MOST_NODES);
    this.mix(0, t, this.run.x);
    for (let j = 0; j < this.count; j++) {
      this.at(j).jump.copy(this.at(j).direction, this.run.width);
    }
  }

  /** Moves slide j to an earlier place. */
  promote(j: i32, place: i32): void {
    const slide = this.at(j);
    for (; j > place; j--) this.slides[j] = this.slides[j - 1];
    this.slides[place] = slide;
  }

  /** Readies a step, given h^α for each compartment, and adds the penalties to its Jacobian. */
  prepare(t: f64, basis: Basis, powers: Vector, jacobian: Jacobian): void {
    const run = this.run;
    const surfaces = this.surfaces;
    const widening = this.tolerance.widening;
    let stiffness: f64 = 1;
    for (let i = 0; i < run.size; i++) stiffness = max(stiffness, powers[i] * jacobian.rowSums[i]);
    this.basis = basis;
    surfaces.update(t);
    this.findJumps(t);
    widening.clear(run.width);
    this.band = 0;
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      slide.response = abs(surfaces.response(slide, j, slide.degree, t, powers));
      this.band = max(this.band, AMPLIFICATION * slide.aim());
    }
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      const scale = this.switches.scales[slide.leader];
      const allowed = max(this.tolerance.rtol * scale, this.switches.noise(slide.leader));
      // The state leaves a surface along it, so an error in the exit counts only by its square.
      slide.precision = this.band + 0.3 * min(sqrt(allowed / slide.response), 0.1);
      slide.penalty = slide.isFelt ? (PENALTY * min(stiffness, PENALTY)) / slide.response : 0;
      if (!slide.isFelt) continue;
      jacobian.addRankOne(slide.penalty, slide.jump, surfaces.normal(slide.leader));
      // As for equations of a higher index, an error up the chain counts by its effect on the position.
      const spread = HEADROOM * this.band + (slide.degree > 1 ? allowed / slide.response : 0);
      for (let n = 1; n < max(slide.degree, 2); n++) {
        const effect = surfaces.effect(slide, j, n, t, powers);
        for (let i = 0; i < run.size; i++) widening[i] += spread * abs(effect[i]);
      }
    }
  }

  /** What f(x) − slope is for a step that does not slide: Newton's residual at a node. */
  residual(node: i32, t: f64, x: Vector, slope: Vector, out: Vector): void {
    const mixture = this.mixture;
    this.mix(node, t, x);
    mixture.project(this.count, slope, out);
    this.switches.routine.call(t, x, this.positions);
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      const offset = this.positions[slide.leader] - slide.target;
      out.combine(out, slide.penalty * offset, slide.jump, this.run.width);
      slide.miss = offset;
      slide.weights[node] = mixture.weights[j] + mixture.changes[j];
    }
  }

  private mix(node: i32, t: f64, x: Vector): void {
    for (let j = 0; j < this.count; j++) {
      const weight = this.at(j).weights[node];
      this.mixture.weights[j] = weight > 0 ? min(weight, 1) : 0;
    }
    this.mixture.evaluate(this.count, t, x);
  }

  /** The error of the weights' polynomials, as a multiple of what finding an exit allows. */
  error(): f64 {
    const basis = changetype<Basis>(this.basis);
    const top = basis.toLegendre.from((basis.stages - 1) * basis.stages);
    let largest: f64 = 0;
    for (let j = 0; j < this.count; j++) {
      const weights = this.at(j).weights;
      let room = Infinity;
      for (let s = 0; s < basis.stages; s++) room = min(room, min(weights[s], 1 - weights[s]));
      const allowed = max(this.at(j).precision, room / 10);
      largest = max(largest, (abs(dot(top, weights, basis.stages)) - this.band) / allowed);
      if (this.at(j).isAdrift) return Infinity;
    }
    return largest;
  }

  /** Writes each leader's margins at a share θ of the step: its weight, and what that lacks of 1. */
  measure(theta: f64, positions: Vector, margins: Vector): void {
    const basis = changetype<Basis>(this.basis);
    for (let s = 0; s < basis.stages; s++) {
      this.shares[s] = lagrange(basis.nodes, basis.stages, s, theta);
    }
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      const weight = dot(this.shares, slide.weights, basis.stages);
      margins[2 * slide.leader] = weight + this.band;
      margins[2 * slide.leader + 1] = 1 - weight + this.band;
      slide.measureMembers(positions, margins);
    }
  }

  /** Ends a step. Each of a slide's first steps puts one more compartment of its chain in place. */
  accept(): void {
    const stages = changetype<Basis>(this.basis).stages;
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      if (++slide.steps >= slide.degree) slide.mismatch = 0;
      if (isNaN(this.run.slidAt)) this.run.slidAt = this.run.t;
      slide.weight = min(max(slide.weights[stages - 1], 0), 1);
    }
  }
}
