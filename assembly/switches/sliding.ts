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
const AMPLIFICATION: f64 = 100;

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
    if (this.made === null) this.made = new Surfaces(this.run, this.switches, this.orders);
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
    slide.release(side != 0 ? side : slide.weights[0] < 0.5 ? -1 : 1, this.tolerance.rtol);
    for (this.count--; j < this.count; j++) this.slides[j] = this.slides[j + 1];
    this.slides[j] = slide;
    this.tolerance.widening.clear(this.run.width);
  }

  /** Finds each slide's `jump` in the present state. */
  findJumps(t: f64): void {
    this.mix(0, t, this.run.x);
    for (let j = 0; j < this.count; j++) {
      this.at(j).jump.copy(this.at(j).direction, this.run.width);
    }
  }

  /** The rounding error of a slide's position. */
  noiseOf(slide: Slide): f64 {
    const normal = this.surfaces.normal(slide.leader);
    let noise = this.switches.noise(slide.leader);
    for (let i = 0; i < this.run.size; i++) {
      if (this.orders[i] < 1) noise += abs(normal[i]) * this.tolerance.floor[i];
    }
    return noise;
  }

  /** Readies a step, given h^α for each compartment, and adds the penalties to its Jacobian. */
  prepare(t: f64, basis: Basis, powers: Vector, jacobian: Jacobian): void {
    const run = this.run;
    const surfaces = this.surfaces;
    const widening = this.tolerance.widening;
    let stiffness: f64 = 1;
    for (let i = 0; i < run.size; i++) stiffness = max(stiffness, powers[i] * jacobian.rowSum(i));
    this.basis = basis;
    surfaces.update(t);
    this.findJumps(t);
    widening.clear(run.width);
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      const noise = this.noiseOf(slide);
      const allowed = max(this.tolerance.rtol * this.switches.scales[slide.leader], noise);
      const response = abs(surfaces.response(slide, slide.degree, t, powers));
      const isFelt = response > 0 && response < Infinity;
      slide.penalty = isFelt ? (PENALTY * min(stiffness, PENALTY)) / response : 0;
      slide.band = isFelt
        ? AMPLIFICATION * (max(slide.mismatch, noise) / response + f64.EPSILON)
        : 0;
      // The state leaves a surface along it, so an error in the exit counts only by its square.
      slide.precision = slide.band + 0.3 * min(sqrt(allowed / response), 0.1);
      for (let i = 0; i < run.size; i++) {
        if (slide.jump[i] == 0) continue;
        const row = jacobian.row(i);
        row.combine(row, slide.jump[i] * slide.penalty, surfaces.normal(slide.leader), run.width);
        widening[i] += slide.band * powers[i] * abs(slide.jump[i]);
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
      const offset = this.positions[slide.leader] - slide.boundary;
      out.combine(out, slide.penalty * offset, slide.jump, this.run.width);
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
      largest = max(largest, abs(dot(top, weights, basis.stages)) / allowed);
    }
    return largest;
  }

  /** Writes each leader's margins at a share θ of the step: its weight, and what that lacks of 1. */
  measure(theta: f64, margins: Vector): void {
    const basis = changetype<Basis>(this.basis);
    for (let s = 0; s < basis.stages; s++) {
      this.shares[s] = lagrange(basis.nodes, basis.stages, s, theta);
    }
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      const weight = dot(this.shares, slide.weights, basis.stages);
      margins[2 * slide.leader] = weight + slide.band;
      margins[2 * slide.leader + 1] = 1 - weight + slide.band;
    }
  }

  /** Ends a step, which has put the state on every surface. */
  accept(): void {
    const stages = changetype<Basis>(this.basis).stages;
    for (let j = 0; j < this.count; j++) {
      const slide = this.at(j);
      slide.mismatch = 0;
      slide.weights.fill(slide.weights[stages - 1], stages);
    }
  }
}
