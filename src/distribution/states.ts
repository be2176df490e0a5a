import { sizeOf } from '../model/strata/axes.js';
import { infectedOf, writtenOf } from '../model/system.js';
import type { System } from '../model/system.js';
import { byName, groupingOf, type Grouping } from '../simulate/result.js';
import type { States } from './result.js';

export interface Moments {
  readonly mean: number[];
  readonly sd: number[];
}

/** What results have values for: with strata the total of each compartment, and then every cell. */
export const namesOf = (system: System): string[] => [
  ...new Set([...writtenOf(system).compartments, ...system.compartments]),
];

/** What a result says of its model's compartments. */
export function aboutCompartments<C extends string>(system: System): Grouping & { infected: C[] } {
  const written = writtenOf(system);
  return {
    infected: infectedOf(written).map((j) => written.compartments[j] as C),
    ...groupingOf(system),
  };
}

/** A chain's states, as each compartment's values in them. */
export class StateTable {
  readonly size: number;
  /** 1 for each state without infection. */
  readonly extinct: Uint8Array;
  private withTotals?: readonly Float64Array[];

  constructor(
    private readonly system: System,
    readonly values: readonly Float64Array[],
  ) {
    const infected = infectedOf(system).map((j) => values[j]);
    this.size = values[0].length;
    this.extinct = new Uint8Array(this.size).map((_, i) =>
      Number(infected.every((x) => x[i] === 0)),
    );
  }

  /** The values of each of `namesOf`. */
  get outputs(): readonly Float64Array[] {
    const { system, values } = this;
    if (this.withTotals || !system.strata) return this.withTotals ?? values;
    const totals = [...system.strata.blocks].map(([name, { first, axes }]) => {
      const cells = values.slice(first, first + sizeOf(axes));
      return [name, cells.reduce((sum, x) => sum.map((value, i) => value + x[i]))] as const;
    });
    const cells = system.compartments.map((name, j) => [name, values[j]] as const);
    return (this.withTotals = [...new Map([...totals, ...cells]).values()]);
  }

  /** Given that the chain is in one of the states, whose probabilities are `p`. */
  moments(p: Float64Array, columns = this.values): Moments {
    let total = 0;
    for (let i = 0; i < p.length; i++) total += p[i];
    const moments: Moments = { mean: [], sd: [] };
    for (const x of columns) {
      let [sum, squares] = [0, 0];
      for (let i = 0; i < p.length; i++) sum += p[i] * x[i];
      const mean = sum / total;
      for (let i = 0; i < p.length; i++) squares += p[i] * (x[i] - mean) * (x[i] - mean);
      moments.mean.push(mean);
      moments.sd.push(Math.sqrt(squares / total));
    }
    return moments;
  }

  extinction(p: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < p.length; i++) sum += p[i] * this.extinct[i];
    return Math.min(1, sum);
  }

  /** The states' numbers, sorted by the infected compartments and then by the rest. */
  sorted(): Int32Array {
    const axes = new Set([...infectedOf(this.system), ...this.values.keys()]);
    const keys = [...axes].map((j) => this.values[j]);
    const compare = (a: number, b: number): number => {
      for (const x of keys) if (x[a] !== x[b]) return x[a] - x[b];
      return 0;
    };
    return new Int32Array(this.size).map((_, i) => i).sort(compare);
  }

  /** The values in some states, by compartment name. */
  select<C extends string>(states: Int32Array): States<C> {
    const picked = this.outputs.map((x) => pick(x, states));
    return byName(namesOf(this.system), picked) as States<C>;
  }
}

/** The values at some places, with 0 for a place past the end. */
export function pick(
  values: Float64Array,
  places: Int32Array,
  picked: Float64Array = new Float64Array(places.length),
): Float64Array {
  for (let i = 0; i < places.length; i++)
    picked[i] = places[i] < values.length ? values[places[i]] : 0;
  return picked;
}
