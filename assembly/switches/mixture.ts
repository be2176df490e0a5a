import { dot, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Slide } from './slide';

/** With more slides than this at once, the products of their weights are left out. */
const MOST_MULTILINEAR: i32 = 4;
/** A direction is a combination of the earlier ones if less than this share of it is left. */
const DEPENDENT: f64 = 1e-9;

/** Filippov's rates on some surfaces: those of the sides, mixed with one weight for each surface. */
@final
export class Mixture {
  readonly rates: Vector;
  /** The weights at which `rates` are taken, and the changes that `project` finds for them. */
  readonly weights: Vector;
  readonly changes: Vector;
  private readonly side: Vector;

  constructor(
    private readonly run: Run,
    private readonly slides: StaticArray<Slide | null>,
  ) {
    this.rates = Vector.zeros(run.size);
    this.side = Vector.zeros(run.size);
    this.weights = Vector.zeros(slides.length);
    this.changes = Vector.zeros(slides.length);
  }

  @inline
  private at(j: i32): Slide {
    return changetype<Slide>(this.slides[j]);
  }

  /** Finds `rates` for the first `count` slides, and each one's `direction`: their slope in its weight. */
  evaluate(count: i32, t: f64, x: Vector): void {
    if (count > MOST_MULTILINEAR) this.addSides(count, t, x);
    else this.mixCorners(count, t, x);
    for (let j = 0; j < count; j++) this.at(j).show(0);
  }

  /** Differences from the lowest corner keep a rate that no switch touches free of rounding. */
  private mixCorners(count: i32, t: f64, x: Vector): void {
    const width = this.run.width;
    const side = this.side;
    for (let corner = 0; corner < 1 << count; corner++) {
      for (let j = 0; j < count; j++) this.at(j).show((corner >> j) & 1 ? 1 : -1);
      this.run.derivative.call(t, x, corner == 0 ? this.rates : side);
      if (corner > 0) side.combine(side, -1, this.rates, width);
      for (let j = 0; j < count; j++) {
        const direction = this.at(j).direction;
        const sign: f64 = (corner >> j) & 1 ? 1 : -1;
        if (corner == 0) direction.clear(width);
        else direction.combine(direction, sign * this.share(corner, count, j), side, width);
      }
      // The first slide's `unit` is free until `project`, and gathers the mixed differences.
      const sum = this.at(0).unit;
      if (corner == 0) sum.clear(width);
      else sum.combine(sum, this.share(corner, count, -1), side, width);
    }
    this.rates.combine(this.rates, 1, this.at(0).unit, width);
  }

  /** A corner's share in the mixture, without the factor of one slide. */
  private share(corner: i32, count: i32, without: i32): f64 {
    let product: f64 = 1;
    for (let j = 0; j < count; j++) {
      if (j != without) product *= (corner >> j) & 1 ? this.weights[j] : 1 - this.weights[j];
    }
    return product;
  }

  private addSides(count: i32, t: f64, x: Vector): void {
    const width = this.run.width;
    for (let j = 0; j < count; j++) this.at(j).show(-1);
    this.run.derivative.call(t, x, this.side);
    this.rates.copy(this.side, width);
    for (let j = 0; j < count; j++) {
      const slide = this.at(j);
      slide.show(1);
      this.run.derivative.call(t, x, slide.direction);
      slide.show(-1);
      slide.direction.combine(slide.direction, -1, this.side, width);
      this.rates.combine(this.rates, this.weights[j], slide.direction, width);
    }
  }

  /** Gram and Schmidt. A slide's `unit` is 0 if its direction adds nothing to the earlier ones. */
  orthonormalize(count: i32, onlyFelt: bool): void {
    const width = this.run.width;
    for (let j = 0; j < count; j++) {
      const direction = this.at(j).direction;
      const unit = this.at(j).unit;
      unit.copy(direction, width);
      for (let k = 0; k < j; k++) {
        const overlap = dot(unit, this.at(k).unit, width);
        if (overlap != 0) unit.combine(unit, -overlap, this.at(k).unit, width);
      }
      const norm = sqrt(dot(unit, unit, width));
      const isNew = norm > DEPENDENT * sqrt(dot(direction, direction, width));
      unit.scale(isNew && (this.at(j).isFelt || !onlyFelt) ? 1 / norm : 0, unit, width);
    }
  }

  /** Finds the `changes` that bring `rates` nearest to `slope`, and writes what they then exceed it by. */
  project(count: i32, slope: Vector, excess: Vector): void {
    const width = this.run.width;
    this.orthonormalize(count, true);
    excess.combine(this.rates, -1, slope, width);
    for (let j = count - 1; j >= 0; j--) {
      const slide = this.at(j);
      const length = dot(slide.unit, slide.direction, width);
      this.changes[j] = length == 0 ? 0 : -dot(slide.unit, excess, width) / length;
      excess.combine(excess, this.changes[j], slide.direction, width);
    }
  }
}
