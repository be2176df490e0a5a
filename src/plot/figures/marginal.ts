import { edgesAround } from '../draw/areas.js';
import type { Values } from '../draw/scale.js';

/** One compartment's distribution, summed over the others. */
export class Marginal {
  /** The values that the compartment takes, in rising order. */
  readonly values: Float64Array;
  private readonly places: Int32Array;

  /** `states` holds the compartment's value in each state. */
  constructor(states: Values) {
    this.values = Float64Array.from(new Set(Array.from(states))).sort();
    const placeOf = new Map(Array.from(this.values, (value, i) => [value, i]));
    this.places = Int32Array.from(states, (value) => placeOf.get(value) as number);
  }

  /** The probability of each of `values`, from that of each state. */
  masses(probabilities: Values): Float64Array {
    const masses = new Float64Array(this.values.length);
    for (let i = 0; i < this.places.length; i++) masses[this.places[i]] += probabilities[i];
    return masses;
  }

  /** The least value that has at least the share `level` of the probability at or below it. */
  quantile(masses: Float64Array, level: number): number {
    let left = level * masses.reduce((sum, mass) => sum + mass, 0);
    return this.values[masses.findIndex((mass) => (left -= mass) <= 0)] ?? NaN;
  }

  /**
   * Probability per unit in at most `most` bins, over the values that ever have a `floor` of it.
   * A bin joins neighbouring values, and an uneven grid stays uneven.
   */
  densities(
    moments: readonly Float64Array[],
    most: number,
    floor: number,
  ): { edges: number[]; rows: number[][] } {
    const borders = edgesAround(this.values);
    const peaks = moments.map((masses) => masses.reduce((a, b) => Math.max(a, b), 0));
    const matters = (_: number, i: number): boolean =>
      moments.some((masses, k) => masses[i] >= floor * peaks[k]);
    const [first, end] = [this.values.findIndex(matters), this.values.findLastIndex(matters) + 1];
    const stride = Math.ceil((end - first) / most);
    const cuts = Array.from({ length: Math.ceil((end - first) / stride) + 1 }, (_, i) =>
      Math.min(first + i * stride, end),
    );
    const edges = cuts.map((cut) => borders[cut]);
    const rows = moments.map((masses) =>
      cuts
        .slice(1)
        .map(
          (cut, i) =>
            masses.subarray(cuts[i], cut).reduce((a, b) => a + b, 0) / (edges[i + 1] - edges[i]),
        ),
    );
    return { edges, rows };
  }
}
