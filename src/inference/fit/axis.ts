import type { Unknown } from './unknowns.js';

/**
 * The coordinate u = asinh(x / unit) in which an unknown is searched. It is a logarithm far from 0,
 * so that steps cross orders of magnitude, and linear near 0, so that they can reach and leave it.
 */
export class Axis {
  readonly low: number;
  readonly high: number;

  constructor(
    private readonly unknown: Unknown,
    private readonly unit: number,
    /** The step in u for a difference. */
    readonly step: number,
  ) {
    this.low = this.place(unknown.min);
    this.high = this.place(unknown.max);
  }

  place(x: number): number {
    return Math.asinh(x / this.unit);
  }

  /** The ends of the axis give the bounds exactly. */
  value(u: number): number {
    const { min, max } = this.unknown;
    if (u <= this.low) return min;
    return u >= this.high ? max : Math.min(max, Math.max(min, this.unit * Math.sinh(u)));
  }

  /** dx/du */
  stretch(x: number): number {
    return Math.hypot(x, this.unit);
  }
}
