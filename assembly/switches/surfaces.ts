import { dot, padded, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Slide } from './slide';
import { Switches } from './switches';

/** What is left of a difference below this share of its terms is rounding. */
const CANCELLED: f64 = 1e-12;

/** The geometry of the switches in the present state. */
@final
export class Surfaces {
  /** The state followed by a direction, as tangent routines take them. */
  private readonly input: Vector;
  private readonly image: Vector;
  /** Each is made when first needed. In a large model it is also found only then, and is then `fresh`. */
  private readonly normals: StaticArray<Vector | null>;
  private readonly fresh: Vector;
  private readonly powers: Vector;

  constructor(
    private readonly run: Run,
    private readonly switches: Switches,
    private readonly slides: StaticArray<Slide | null>,
    private readonly orders: Vector,
  ) {
    this.input = Vector.zeros(2 * run.width);
    this.image = Vector.zeros(max(run.width, padded(switches.count)));
    this.normals = new StaticArray<Vector | null>(switches.count);
    this.fresh = Vector.zeros(switches.count);
    this.powers = Vector.zeros(run.size);
  }

  /** The gradient of a position. */
  normal(k: i32): Vector {
    const run = this.run;
    const sparse = run.normals;
    let normal = this.normals[k];
    if (normal === null) {
      normal = Vector.zeros(run.size + (sparse ? sparse.auxiliaries : 0));
      this.normals[k] = normal;
    }
    if (sparse !== null && this.fresh[k] == 0) {
      normal.clear(run.width);
      sparse.expand(k, run.size, normal);
      this.fresh[k] = 1;
    }
    return normal;
  }

  /** The routine after the run's tangent is that of the positions. */
  update(t: f64): void {
    const run = this.run;
    const direction = this.input.from(run.width);
    this.input.copy(run.x, run.width);
    const sparse = run.normals;
    if (sparse) {
      sparse.update(t, run.x);
      this.fresh.clear(this.switches.count);
      return;
    }
    direction.clear(run.width);
    for (let i = 0; i < run.size; i++) {
      direction[i] = 1;
      run.tangent.after(1).call(t, this.input, this.image);
      direction[i] = 0;
      for (let k = 0; k < this.switches.count; k++) this.normal(k)[i] = this.image[k];
    }
  }

  /** 1 or −1 if the normals of two switches point the same or opposite ways, and otherwise 0. */
  orientation(k: i32, other: i32): f64 {
    const width = this.run.width;
    const a = this.normal(k);
    const b = this.normal(other);
    const cosine = dot(a, b, width) / sqrt(dot(a, a, width)) / sqrt(dot(b, b, width));
    return abs(cosine) > 1 - 1e-12 ? Math.sign(cosine) : 0;
  }

  /**
   * How far a unit of a slide's weight moves the state over a step, through `degree` integrations:
   * (D J)^(degree − 1) · D · jump, where D holds the `powers` h^α. The first `others` slides
   * answer at each integration, if they can, to stay on their surfaces. It lasts until the next call.
   */
  effect(slide: Slide, others: i32, degree: i32, t: f64, powers: Vector): Vector {
    const run = this.run;
    const direction = this.input.from(run.width);
    for (let n = 0; n < degree; n++) {
      if (n > 0) run.tangent.call(t, this.input, this.image);
      const rates = n > 0 ? this.image : slide.jump;
      for (let i = 0; i < run.size; i++) direction[i] = powers[i] * rates[i];
      for (let j = 0; j < others; j++) this.answer(changetype<Slide>(this.slides[j]), powers);
    }
    return direction;
  }

  private answer(other: Slide, powers: Vector): void {
    const run = this.run;
    const direction = this.input.from(run.width);
    const normal = this.normal(other.leader);
    let own: f64 = 0;
    for (let i = 0; i < run.size; i++) own += normal[i] * powers[i] * other.jump[i];
    if (other.degree > 1 || own == 0) return;
    const weight = dot(normal, direction, run.width) / own;
    for (let i = 0; i < run.size; i++) {
      const rest = direction[i] - weight * powers[i] * other.jump[i];
      direction[i] = abs(rest) > CANCELLED * abs(direction[i]) ? rest : 0;
    }
  }

  /** The `effect` on its position. */
  response(slide: Slide, others: i32, degree: i32, t: f64, powers: Vector): f64 {
    return dot(
      this.normal(slide.leader),
      this.effect(slide, others, degree, t, powers),
      this.run.width,
    );
  }

  /**
   * Sets a slide's degree to that through which its weight soonest moves the position by `distance`.
   * It returns the step that this takes, or infinity if the switch would drive the state away.
   *
   * A relay behind integrations of the total order 2 or less oscillates ever faster and settles on its
   * surface. Behind more it keeps a cycle of finite size, which is no slide.
   */
  chooseDegree(slide: Slide, others: i32, t: f64, distance: f64): f64 {
    const run = this.run;
    const reference = 1e-6 * (run.until - run.from);
    let shortest = Infinity;
    let holds = false;
    for (let degree = 1; degree <= 4; degree++) {
      const response = this.responseOver(slide, others, degree, t, reference);
      const halving = response / this.responseOver(slide, others, degree, t, reference / 2);
      // Math.log2 would add 4 kB of tables to the core.
      const order = Math.log(halving) / Math.LN2;
      const step = reference * Math.pow(distance / abs(response), 1 / order);
      if (!(step < shortest && order < 2.001)) continue;
      shortest = step;
      holds = response < 0;
      slide.degree = degree;
    }
    return holds ? shortest : Infinity;
  }

  private responseOver(slide: Slide, others: i32, degree: i32, t: f64, h: f64): f64 {
    for (let i = 0; i < this.run.size; i++) {
      const repeats = i > 0 && this.orders[i] == this.orders[i - 1];
      this.powers[i] = repeats ? this.powers[i - 1] : Math.pow(h, this.orders[i]);
    }
    return this.response(slide, others, degree, t, this.powers);
  }
}
