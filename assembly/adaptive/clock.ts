import { Breakpoints } from '../run/breakpoints';

/** The shortest step, as a share of the run. */
export const SHORTEST_STEP: f64 = 1e-120;
/** The model is evaluated no nearer than this share to a piece's start, where a rate may be infinite. */
const NEAREST: f64 = 1e-100;

/**
 * The time within a piece of the run between two breakpoints or roots. It counts from the piece's start, in
 * twice the precision, since a fractional solution needs steps there far below the rounding of t.
 */
@final
export class Clock {
  start: f64 = 0;
  end: f64 = 0;
  elapsed: f64 = 0;
  /** What `elapsed` has lost to rounding. */
  private residue: f64 = 0;
  private earliest: f64 = 0;
  private latest: f64 = 0;

  constructor(
    readonly breakpoints: Breakpoints,
    private readonly span: f64,
  ) {}

  /** The first time that is clearly after t. */
  after(t: f64): f64 {
    return t + max(this.breakpoints.slack(t), NEAREST * this.span);
  }

  beginPiece(start: f64, limit: f64): void {
    this.start = start;
    this.end = this.breakpoints.next(start, limit);
    this.elapsed = 0;
    this.residue = 0;
    this.earliest = this.after(start);
    this.latest = this.end - this.breakpoints.slack(this.end);
  }

  /** The time at which to evaluate the model, `ahead` of now. It stays clear of the piece's ends. */
  @inline
  at(ahead: f64): f64 {
    const t = this.start + (this.elapsed + ahead);
    return t < this.earliest ? this.earliest : t > this.latest ? this.latest : t;
  }

  /** How far a time lies ahead. */
  @inline
  distanceTo(t: f64): f64 {
    return t - this.start - this.elapsed - this.residue;
  }

  @inline
  advance(h: f64): void {
    const step = h + this.residue;
    const sum = this.elapsed + step;
    this.residue = step - (sum - this.elapsed);
    this.elapsed = sum;
  }
}
