// Finds the weighted totals that a model conserves. They are found from the rates and not from the
// flows, since births may balance deaths, a parameter may be 0, and equations have no flows.
import { commonDependencies, type Sample } from '../algebra/dependencies.js';
import type { Dependency } from '../algebra/eliminate.js';
import { pick, range, pseudoRandom, zeros, type Vector } from '../algebra/matrix.js';
import { sparseDot, toDense, type SparseVector } from '../algebra/sparse.js';
import type { Dynamics } from './dynamics.js';

/** A rate with `min` or `if` may show a term only in small or in large populations. */
const SAMPLE_SIZES = [1, 1e-4, 1e4];

/** A conserved total, with its value. Its owner has the weight 1 in it, and 0 in the others. */
export interface Total {
  readonly owner: number;
  readonly terms: SparseVector;
  readonly total: number;
}

/** The same with a weight for every compartment, for work with dense matrices. */
export interface Law extends Total, Dependency {}

/** A state in which the compartments of `face` have unremarkable values, and the others are empty. */
export function typicalState(dynamics: Dynamics, face: Vector, sample = 0): number[] {
  const x = zeros(dynamics.size);
  const size = (dynamics.scale * SAMPLE_SIZES[sample]) / face.length;
  for (const i of face) x[i] = size * (0.2 + 0.7 * pseudoRandom(i, sample));
  return x;
}

/** The slopes of some `rows` at a typical state, and their rates as a last column. Columns have size 1. */
function sampleRates(dynamics: Dynamics, rows: Vector, face: Vector, sample: number): Sample {
  const x = typicalState(dynamics, face, sample);
  const [rates, matrix] = [dynamics.rates(x), dynamics.sparseJacobian(x, rows, face)];
  const scales = zeros(face.length + 1);
  matrix.forEach(({ indices, values, gross }, r) => {
    indices.push(face.length);
    values.push(rates.value[rows[r]]);
    gross.push(rates.gross[rows[r]]);
    for (let k = 0; k < indices.length; k++)
      scales[indices[k]] = Math.max(scales[indices[k]], gross[k]);
  });
  for (const { indices, values, gross } of matrix) {
    for (let k = 0; k < indices.length; k++) {
      const scale = scales[indices[k]];
      const isUsable = scale > 0 && scale < Infinity;
      values[k] = isUsable ? values[k] / scale : 0;
      gross[k] = isUsable ? gross[k] / scale : 0;
    }
  }
  return matrix;
}

/**
 * The totals that are conserved while only the active compartments of `face` are filled, with
 * their values at `start`. A counter is in a total only if a counter owns it.
 */
export function conservedTotals(dynamics: Dynamics, face: Vector, start: Vector): Total[] {
  const { counters, isInfected } = dynamics.structure;
  const rows = face.concat(counters);
  const tierOf = (r: number): number => (r >= face.length ? 2 : isInfected(rows[r]) ? 0 : 1);
  const tiers = [0, 1, 2].map((tier) => range(rows.length).filter((r) => tierOf(r) === tier));
  const samples = SAMPLE_SIZES.map((_, sample) => sampleRates(dynamics, rows, face, sample));
  return commonDependencies(samples, face.length + 1, tiers).map(({ indices, values }) => {
    const terms = { indices: pick(rows, indices), values };
    return { owner: terms.indices[0], terms, total: sparseDot(terms, start) };
  });
}

/** The totals that the whole model conserves. */
export const conservationLaws = (dynamics: Dynamics, start: Vector): Law[] =>
  conservedTotals(dynamics, dynamics.structure.active, start).map((law) => ({
    ...law,
    weights: toDense(law.terms, dynamics.size),
  }));

/** The laws among the active compartments. */
export const activeLaws = <T extends Total>({ structure }: Dynamics, laws: readonly T[]): T[] =>
  laws.filter(({ owner }) => structure.isActive(owner));

/**
 * An equilibrium of the active compartments, with values for the counters: what a total leaves for
 * one that owns it and is at rest, and otherwise the value at `start`.
 */
export function withCounters(
  dynamics: Dynamics,
  x: Vector,
  start: Vector,
  laws: readonly Total[],
): number[] {
  const { counters, isActive } = dynamics.structure;
  const state = x.map((value, i) => (isActive(i) ? value + 0 : start[i]));
  const moving = new Set(counters.length > 0 ? dynamics.moving(x, counters) : []);
  for (const { owner, terms, total } of laws) {
    if (isActive(owner) || moving.has(owner)) continue;
    state[owner] = 0;
    const rest = total - sparseDot(terms, state);
    state[owner] = Math.abs(rest) < 1e-13 * Math.abs(total) ? 0 : rest;
  }
  return state;
}
