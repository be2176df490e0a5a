import { Clock } from '../adaptive/clock';
import { Stepper } from '../adaptive/stepper';
import { padded, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Sliding } from './sliding';
import { Switches, Trait } from './switches';

/** Each level of the search cuts an interval into so many parts. */
const PARTS: i32 = 4;
const DEEPEST: i32 = 16;
/** A step that needs more samples than this is too long for its switches. */
const MOST_SAMPLES: i32 = 400;
const MOST_ITERATIONS: i32 = 100;

/** What `find` returns in place of a share of the step. */
export const NO_ROOT: f64 = 2;
export const UNRESOLVED: f64 = -1;

/**
 * Finds where a margin first turns negative, anywhere on the interpolant of an attempted step. A part
 * of the step is clear if a parabola with twice the curvature of the samples stays above 0 on it.
 * Any other part is cut again, so that a margin that dips and returns is seen too.
 */
@final
export class Roots {
  /** The margin whose root was found. */
  first: i32 = 0;
  /** Whether each margin was on its way through 0 there. */
  readonly falling: Vector;
  /** The most that each margin was in this step before that root. */
  readonly peaks: Vector;
  /** The state and the positions of the last sample, and the positions at the step's end. */
  readonly state: Vector;
  readonly positions: Vector;
  readonly last: Vector;
  /** The margins of the last `sample`. */
  readonly margins: Vector;
  private readonly length: i32;
  private readonly offsets: Vector;
  /** For each level: the margins at the ends of its parts, and then their curvatures. */
  private readonly levels: Vector;
  /** Four parts could alias such a position. The limit on steepness leaves it some two periods in a step. */
  private isWavy: bool = false;
  private h: f64 = 0;
  private samples: i32 = 0;

  constructor(
    run: Run,
    private readonly clock: Clock,
    private readonly stepper: Stepper,
    private readonly switches: Switches,
    private readonly sliding: Sliding,
  ) {
    const length = 2 * switches.count;
    this.length = length;
    this.falling = Vector.zeros(length);
    this.peaks = Vector.zeros(length);
    this.margins = Vector.zeros(length);
    this.offsets = Vector.zeros(length);
    this.levels = Vector.unset((DEEPEST + 1) * (PARTS + 2) * length);
    this.state = Vector.zeros(run.size);
    this.positions = Vector.zeros(2 * padded(switches.count));
    this.last = Vector.zeros(2 * padded(switches.count));
    for (let k = 0; k < switches.count; k++) if (switches.has(k, Trait.Wavy)) this.isWavy = true;
  }

  /** Readies the search of a step of length h, and leaves the margins at its end in `margins`. */
  begin(h: f64): void {
    const switches = this.switches;
    this.h = h;
    this.samples = 0;
    this.locate(1);
    this.last.copy(this.positions, 2 * padded(switches.count));
    switches.rescale(this.last, this.stepper.memoryError);
    for (let q = 0; q < this.length; q++) {
      // On a boundary, rounding alone must not count as a crossing.
      const noise = switches.noise(q >> 1);
      const start = switches.margin(q, switches.present);
      this.offsets[q] = max(switches.slack[q >> 1], -start) + (start > noise ? 0 : noise);
    }
    this.measure(0, switches.present, this.row(0, 0));
    this.measure(1, this.last, this.row(0, PARTS));
    this.margins.copy(this.row(0, PARTS), this.length);
    this.peaks.copy(this.row(0, 0), this.length);
  }

  /** The share of the step at which the first root lies. */
  find(): f64 {
    const root = this.search(0, 0, 1);
    return this.samples > MOST_SAMPLES && root == NO_ROOT ? UNRESOLVED : root;
  }

  /** Fills `state`, `positions` and `margins` for a share θ of the step. */
  sample(theta: f64): void {
    this.locate(theta);
    this.measure(theta, this.positions, this.margins);
  }

  private locate(theta: f64): void {
    this.samples++;
    this.stepper.interpolate(theta, this.state);
    this.switches.routine.call(this.clock.at(theta * this.h), this.state, this.positions);
  }

  private measure(theta: f64, positions: Vector, out: Vector): void {
    for (let q = 0; q < this.length; q++) {
      out[q] = this.switches.margin(q, positions) + this.offsets[q];
    }
    if (this.sliding.count > 0) this.sliding.measure(theta, positions, out);
  }

  @inline
  private row(level: i32, j: i32): Vector {
    return this.levels.from((level * (PARTS + 2) + j) * this.length);
  }

  /** Searches an interval whose ends are in the first and last row of the level. */
  private search(level: i32, start: f64, width: f64): f64 {
    const length = this.length;
    const part = width / PARTS;
    const curvatures = this.row(level, PARTS + 1);
    for (let j = 1; j < PARTS; j++) {
      this.locate(start + j * part);
      this.measure(start + j * part, this.positions, this.row(level, j));
    }
    for (let q = 0; q < length; q++) {
      const m = this.row(level, 0).from(q);
      let largest: f64 = 0;
      for (let j = length; j < PARTS * length; j += length) {
        const bend = abs(m[j - length] - 2 * m[j] + m[j + length]);
        if (bend > largest && bend < Infinity) largest = bend;
      }
      curvatures[q] = 2 * largest;
    }
    for (let j = 0; j < PARTS; j++) {
      const left = this.row(level, j);
      const right = this.row(level, j + 1);
      let root: f64;
      if (
        level < DEEPEST &&
        this.samples <= MOST_SAMPLES &&
        ((level == 0 && this.isWavy) || this.isUnclear(left, right, curvatures))
      ) {
        this.row(level + 1, 0).copy(left, length);
        this.row(level + 1, PARTS).copy(right, length);
        root = this.search(level + 1, start + j * part, part);
      } else {
        root = this.firstRoot(start + j * part, start + (j + 1) * part, left, right);
      }
      if (root != NO_ROOT) return root;
      for (let q = 0; q < length; q += 2) {
        this.peaks.setPair(q, f64x2.pmax(this.peaks.pair(q), right.pair(q)));
      }
    }
    return NO_ROOT;
  }

  /** Whether a margin neither stays above 0 for sure, nor falls steadily through it. */
  @inline
  private isUnclear(left: Vector, right: Vector, curvatures: Vector): bool {
    for (let q = 0; q < this.length; q++) {
      const a = left[q];
      const b = right[q];
      const curvature = curvatures[q];
      if (a < 0 || (a > curvature && b > curvature)) continue;
      if (b < 0 ? a - b < curvature : sqrt(a) + sqrt(b) < sqrt(curvature / 2)) return true;
    }
    return false;
  }

  private firstRoot(start: f64, end: f64, left: Vector, right: Vector): f64 {
    let root = NO_ROOT;
    for (let q = 0; q < this.length; q++) {
      if (!(left[q] < 0 || right[q] < 0)) continue;
      if (root != NO_ROOT && !(this.margins[q] < -this.switches.noise(q >> 1))) continue;
      this.first = q;
      if (root == NO_ROOT) root = this.solve(q, start, end, left[q], right[q]);
      else root = this.solve(q, start, root, left[q], this.margins[q]);
    }
    for (let q = 0; q < this.length && root != NO_ROOT; q++) {
      this.falling[q] = <f64>(right[q] < 0 || q == this.first);
    }
    return root;
  }

  /** The Illinois variant of regula falsi. Its last `sample` is at the root. */
  private solve(q: i32, low: f64, high: f64, above: f64, below: f64): f64 {
    const enough = this.switches.noise(q >> 1) / 8;
    if (!(above > 0)) high = low;
    for (let i = 0, side = 0; i < MOST_ITERATIONS && high - low > f64.EPSILON * high; i++) {
      let theta = low + ((high - low) * above) / (above - below);
      if (!(theta > low && theta < high)) theta = low + (high - low) / 2;
      this.sample(theta);
      const value = this.margins[q];
      if (abs(value) <= enough && this.switches.held[q >> 1] == 0) return theta;
      if (value > 0) {
        low = theta;
        above = value;
        if (side > 0) below /= 2;
      } else {
        high = theta;
        below = value;
        if (side < 0) above /= 2;
        if (value == 0) return theta;
      }
      side = value > 0 ? 1 : -1;
    }
    this.sample(high);
    return high;
  }
}
