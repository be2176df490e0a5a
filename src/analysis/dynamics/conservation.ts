// Finds the weighted totals that a model conserves. They are found from the rates and not from the
// flows, since births may balance deaths, a parameter may be 0, and equations have no flows.
import { CANCELLED, tidy, type Dependency } from '../algebra/eliminate.js';
import { pick, range, pseudoRandom, zeros, type Vector } from '../algebra/matrix.js';
import { SparseLU } from '../algebra/sparse-lu.js';
import { append, emptyRow, isSameMatrix, sparseDot, toDense } from '../algebra/sparse.js';
import type { MeasuredVector, SparseVector } from '../algebra/sparse.js';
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

/** The rates and the slopes of some `rows` at typical states, side by side, in columns of size 1. */
function sampleRates(dynamics: Dynamics, rows: Vector, face: Vector): MeasuredVector[] {
  const samples = rows.map((): MeasuredVector => ({ indices: [], values: [], gross: [] }));
  let first: MeasuredVector[] | undefined;
  SAMPLE_SIZES.forEach((_, sample) => {
    const x = typicalState(dynamics, face, sample);
    const rates = dynamics.rates(x);
    const slopes = dynamics.sparseJacobian(x, rows, face);
    const isNew = !first || !isSameMatrix(first, slopes, 0);
    first ??= slopes;
    const scales = zeros(face.length + 1);
    const each = (visit: (r: number, j: number, value: number, gross: number) => void): void =>
      slopes.forEach(({ indices, values, gross }, r) => {
        for (let k = 0; isNew && k < indices.length; k++) visit(r, indices[k], values[k], gross[k]);
        visit(r, face.length, rates.value[rows[r]], rates.gross[rows[r]]);
      });
    each((_, j, __, gross) => (scales[j] = Math.max(scales[j], gross)));
    each((r, j, value, gross) => {
      if (gross === 0 || !Number.isFinite(scales[j])) return;
      samples[r].indices.push(sample * scales.length + j);
      samples[r].values.push(value / scales[j]);
      samples[r].gross.push(gross / scales[j]);
    });
  });
  return samples;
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
  // Rounding errors add up over the members of a total.
  const cancelled = CANCELLED * Math.max(1, rows.length / 200);
  const width = SAMPLE_SIZES.length * (face.length + 1);
  const lu = SparseLU.of(sampleRates(dynamics, rows, face), width, cancelled, tiers);
  const owners = pick(rows, lu.redundant);
  return lu.dependencies().map(({ indices, values }, c) => {
    const terms = emptyRow();
    indices.forEach((r, k) => append(terms, rows[r], tidy(values[k])));
    return { owner: owners[c], terms, total: sparseDot(terms, start) };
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
