// Finds the weighted totals that a model conserves. They are found from the rates and not from the
// flows, since births may balance deaths, a parameter may be 0, and equations have no flows.
import { dependencies, type Dependency } from '../algebra/eliminate.js';
import { dot, range, pseudoRandom, zeros, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from './dynamics.js';

/** A rate with `min` or `if` may show a term only in small or in large populations. */
const SAMPLE_SIZES = [1, 1e-4, 1e4];

/** A conserved total, with its value. */
export interface Law extends Dependency {
  readonly total: number;
}

/** A state in which the compartments of `face` have unremarkable values, and the others are empty. */
export function typicalState(dynamics: Dynamics, face: Vector, sample = 0): number[] {
  const x = zeros(dynamics.size);
  const size = (dynamics.scale * SAMPLE_SIZES[sample]) / face.length;
  for (const i of face) x[i] = size * (0.2 + 0.7 * pseudoRandom(i, sample));
  return x;
}

/**
 * The totals that are conserved while only the active compartments of `face` are filled, with
 * their values at `start`. A counter is in a total only if a counter owns it.
 */
export function conservationLaws(dynamics: Dynamics, face: Vector, start: Vector): Law[] {
  const { counters } = dynamics.structure;
  const { infected } = dynamics.system;
  const value = range(dynamics.size).map((): number[] => []);
  const gross = value.map((): number[] => []);
  SAMPLE_SIZES.forEach((_, sample) => {
    const x = typicalState(dynamics, face, sample);
    const rates = dynamics.rates(x);
    const slopes = dynamics.jacobian(x, face);
    const add = (values: Vector, sizes: Vector): void => {
      if (!sizes.every(Number.isFinite)) return;
      values.forEach((entry, i) => value[i].push(entry));
      sizes.forEach((entry, i) => gross[i].push(entry));
    };
    add(rates.value, rates.gross);
    face.forEach((_, j) => add(column(slopes.value, j), column(slopes.gross, j)));
  });
  const tiers = [true, false].map((wanted) => face.filter((i) => infected.includes(i) === wanted));
  return dependencies({ value, gross }, [...tiers, counters]).map((law) => ({
    ...law,
    total: dot(law.weights, start),
  }));
}

const column = (rows: readonly Vector[], j: number): number[] => rows.map((row) => row[j]);

/** The laws among the active compartments. */
export const activeLaws = ({ structure }: Dynamics, laws: readonly Law[]): Law[] =>
  laws.filter(({ owner }) => !structure.counters.includes(owner));

/**
 * An equilibrium of the active compartments, with values for the counters: what a total leaves for
 * one that owns it and is at rest, and otherwise the value at `start`.
 */
export function withCounters(
  dynamics: Dynamics,
  x: Vector,
  start: Vector,
  laws: readonly Law[],
): number[] {
  const { counters } = dynamics.structure;
  const state = x.map((value, i) => (counters.includes(i) ? start[i] : value + 0));
  for (const { owner, weights, total } of laws) {
    if (!counters.includes(owner) || dynamics.moving(x, [owner]).length > 0) continue;
    const rest = total - dot(weights, state.with(owner, 0));
    state[owner] = Math.abs(rest) < 1e-13 * Math.abs(total) ? 0 : rest;
  }
  return state;
}
