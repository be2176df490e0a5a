// F and V over one period of the disease-free solution, with the checks that R0 needs of them.
import { markingAdvice } from '../../model/infections.js';
import type { Scenario } from '../../model/scenario.js';
import { brief, list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { largest, pick, range, transpose, zeros } from '../algebra/matrix.js';
import type { Matrix, Vector } from '../algebra/matrix.js';
import { PERTURBATIONS } from '../dynamics/linearise.js';
import { refuse } from '../refusal.js';
import { directionOf, integralsSystem, TRACE } from './equations.js';
import { tolerancesAt } from './orbit.js';
import { runFrom } from './run.js';

/** The parts of a period in each of which the signs are checked. */
const PARTS = 256;
/** More than a smooth rate can gain from a trace of infection. */
export const NEGLIGIBLE = 1e-60;
const ATOL = 1e-18;

/** The integrals of F and V over a period, by the places of the infected compartments. */
export interface Integrals {
  readonly F: Matrix;
  readonly V: Matrix;
  /** The times at which `states` has the uninfected compartments. */
  readonly times: Vector;
  readonly states: Matrix;
}

const total = (integral: Float64Array): number =>
  Math.abs(integral[PARTS]) > NEGLIGIBLE ? integral[PARTS] : 0;

/** Refuses where cases arise from none, or F or a move between compartments is ever negative. */
export function integrateRates(scenario: Scenario, period: number, orbit: Vector): Integrals {
  const system = integralsSystem(scenario.system);
  const names = pick(scenario.system.compartments, scenario.system.infected);
  const [n, m] = [orbit.length, names.length];
  const times = range(PARTS + 1).map((k) => (period * k) / PARTS);
  const start = {
    state: [...orbit, ...zeros(3 * m)],
    atol: [...tolerancesAt(orbit), ...zeros(3 * m).fill(ATOL)],
    followed: n,
  };
  const along = (direction: Vector, trace: number): Float64Array[][] => {
    const values = new Map(scenario.values).set(TRACE, trace);
    names.forEach((name, k) => values.set(directionOf(name), direction[k]));
    const outputs = runFrom({ ...scenario, system, values }, start, times);
    return [...[0, 1, 2].map((k) => outputs.slice(n + k * m, n + k * m + m)), outputs.slice(0, n)];
  };

  const [, coarse, inflows, uninfected] = along(zeros(m).fill(1), PERTURBATIONS[1]);
  const negative = uninfected.findIndex((x) => Math.min(...x) < -1e-9 * largest([...x]));
  if (negative >= 0) {
    refuse(
      `There is no seasonal R0: without infection, ${system.compartments[negative]} would fall below 0. Check the parameters' signs.`,
    );
  }
  const fed = names.filter((_, i) => inflows[i].some((it) => Math.abs(it) > NEGLIGIBLE));
  if (fed.length > 0) {
    refuse(
      `There is no seasonal R0: the rate of ${list(fed)} does not vanish with the cases. R0 needs rates that are in ` +
        'proportion to the first few. Set imported cases to 0, list every latent stage under "infected", and remove any empty group.',
    );
  }

  const columns = names.map((source, j) => {
    const [moves, gains] = along(zeros(m).with(j, 1), PERTURBATIONS[0]);
    names.forEach((target, i) => {
      const noise = 1e-9 * (largest([...gains[i]]) + largest([...moves[i]])) + NEGLIGIBLE;
      const check = (what: string, integral: Float64Array): void => {
        const k = integral.findIndex((it, part) => integral[part + 1] < it - noise);
        if (k < 0) return;
        refuse(
          `There is no seasonal R0: near t = ${brief(times[k])}, cases in ${source} make the ${what} of ${target} ` +
            `negative. Check the parameters' signs, and that no amplitude is above 1. ${markingAdvice(scenario.system)}`,
        );
      };
      check('new infections', gains[i]);
      if (i !== j) check('other inflow', moves[i]);
    });
    return { F: gains.map(total), V: moves.map((it) => 0 - total(it)) };
  });
  const [F, V] = [transpose(columns.map((it) => it.F)), transpose(columns.map((it) => it.V))];
  const curved = names.filter(
    (_, i) => Math.abs(total(coarse[i]) - sum(F[i])) > 1e-3 * Math.abs(total(coarse[i])),
  );
  if (curved.length > 0) {
    refuse(
      `There is no seasonal R0: the new infections of ${list(curved)} are not in proportion to the first few cases.`,
    );
  }
  return { F, V, times, states: transpose(uninfected.map((x) => [...x])) };
}
