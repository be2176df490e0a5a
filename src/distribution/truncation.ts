import { sum } from '../sum.js';

/**
 * The box that holds a chain's states: the least and the most of each count, and then of their total.
 * Each of these faces has a sink of the same number, which takes the jumps across it.
 */
export class Truncation {
  readonly bounds: Float64Array;
  /** The initial value of what each face bounds. */
  private readonly centres: Float64Array;
  /** The faces that may move. */
  private readonly loose = new Set<number>();

  /** A box that is open but for the user's `maxCounts`, by the index of each count. */
  constructor(
    private readonly start: Float64Array,
    private readonly maxCounts: ReadonlyMap<number, number> = new Map(),
  ) {
    this.centres = Float64Array.from([...start, sum(start)].flatMap((count) => [count, count]));
    this.bounds = this.centres.map((_, face) =>
      face % 2 === 0 ? -Infinity : (maxCounts.get(face >> 1) ?? Infinity),
    );
  }

  /** The bounds that no jump crosses if the population never grows past its start. */
  get closedBounds(): Float64Array {
    return this.bounds.slice().fill(sum(this.start), -1);
  }

  /** Puts a loose face at a margin from the start, above each count and perhaps below it too. */
  enclose(below: boolean, margin = (count: number): number => 8 + 4 * Math.sqrt(count)): this {
    const faces = this.start.length > 1 ? this.bounds.length : 2;
    for (let face = 0; face < faces; face++) {
      if (face % 2 === 0 ? !below : this.maxCounts.has(face >> 1)) continue;
      const distance = Math.ceil(margin(this.centres[face]));
      this.bounds[face] = this.centres[face] + (face % 2 === 0 ? -distance : distance);
      this.loose.add(face);
    }
    return this;
  }

  /** The faces that `widen` can move. */
  get looseFaces(): number[] {
    return [...this.loose];
  }

  /** The greatest count of each compartment whose upper face may move, by its index. */
  get looseTops(): [number, number][] {
    const tops = this.looseFaces.filter((face) => face % 2 === 1 && face < 2 * this.start.length);
    return tops.map((face) => [face >> 1, this.bounds[face]]);
  }

  /** Moves a compartment's upper face out to a count. */
  raise(index: number, count: number): void {
    this.bounds[2 * index + 1] = count;
  }

  /** Moves faces outwards, by less in more dimensions, so that the states at most about double. */
  widen(faces: readonly number[]): void {
    const growth = 1 / Math.min(4, this.start.length);
    for (const face of faces) {
      const distance = this.bounds[face] - this.centres[face];
      this.bounds[face] += Math.sign(distance) * Math.ceil(growth * Math.abs(distance));
    }
  }
}
