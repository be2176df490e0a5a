// The next-generation matrix of van den Driessche and Watmough (2002).
import { markingAdvice } from '../../model/infections.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import { solveMMatrix } from '../algebra/eliminate.js';
import { dot, irreducibleBlocks, pick, range, reachable } from '../algebra/matrix.js';
import { submatrix, times, transpose, type Matrix, type Vector } from '../algebra/matrix.js';
import { typicalState } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATIONS, linearise, slopeLimits } from '../dynamics/linearise.js';
import { refuse } from '../refusal.js';

export interface Generation {
  /** The compartments of the rows and columns. */
  readonly infected: Vector;
  readonly F: number[][];
  readonly V: number[][];
  readonly inverse: Matrix;
  /** F V⁻¹ */
  readonly K: number[][];
  readonly r0: number;
}

/** F and V, for the infected compartments but those of an empty group, where 0/0 has no slope. */
function splitJacobian(dynamics: Dynamics, x: Vector): Pick<Generation, 'infected' | 'F' | 'V'> {
  const { infected } = dynamics.system;
  const { newInfections } = dynamics.structure;
  const remedy = markingAdvice(dynamics.system);
  if (!newInfections) refuse(`R0 needs to know which terms are new infections. ${remedy}`);
  const { value, gross, rough } = linearise(dynamics, x, infected);
  const formulas = dynamics.compileSlopes('slopes of new infections', () => newInfections);
  const [low, high] = PERTURBATIONS.map((perturbation) =>
    dynamics.slopes(formulas, x, infected, perturbation),
  );
  const F = slopeLimits(low, high);
  const { healthy } = dynamics.structure;
  if (healthy.every((i) => x[i] === 0) && !F.flat().some(Boolean)) {
    const populated = dynamics.slopes(formulas, typicalState(dynamics, healthy), infected);
    if (populated.flat().some(Boolean)) {
      refuse(
        `There is no R0: without infection, ${dynamics.names(healthy)} would end up empty, with ` +
          'nobody left to infect. Add births, or set the rates that empty it to 0.',
      );
    }
  }
  const V = infected.map((row, i) =>
    F[i].map((slope, j) => {
      const rest = slope - value[row][j];
      return Math.abs(rest) <= 1e-14 * gross[row][j] ? 0 : rest;
    }),
  );
  const all = range(infected.length);
  const seeds = all.filter((i) => dynamics.scenario.initial[infected[i]] > 0 || F[i].some(Boolean));
  const reached = reachable(all.length, seeds, (j, i) => V[i][j] !== 0);
  const faults = rough.filter((i) => reached.has(infected.indexOf(i)));
  if (faults.length > 0) {
    refuse(
      `There is no R0: a rate jumps, or has no finite slope, as ${dynamics.names(faults)} rises ` +
        'from 0. R0 needs rates that are in proportion to the first few cases.',
    );
  }
  const kept = all.filter((i) => !rough.includes(infected[i]));
  for (const i of kept) {
    const j = kept.find((j) => !(F[i][j] >= 0 && F[i][j] < Infinity) || (i !== j && V[i][j] > 0));
    if (j === undefined) continue;
    const [source, target] = [j, i].map((k) => dynamics.names([infected[k]]));
    const what = F[i][j] >= 0 ? 'other inflow' : 'new infections';
    refuse(
      `There is no R0: cases in ${source} make the ${what} of ${target} negative. ` +
        `Check the parameters' signs. ${remedy}`,
    );
  }
  return { infected: pick(infected, kept), F: submatrix(F, kept), V: submatrix(V, kept) };
}

const identity = (size: number): number[][] =>
  range(size).map((i) => range(size).map((j) => Number(i === j)));

/** The next-generation matrix at a disease-free state. Refuses where its assumptions fail. */
export function nextGeneration(dynamics: Dynamics, x: Vector): Generation {
  const { infected, F, V } = splitJacobian(dynamics, x);
  const inverse = solveMMatrix(V, identity(V.length));
  if (!inverse) {
    const stuck = irreducibleBlocks(V).filter(
      (block) =>
        !solveMMatrix(
          submatrix(V, block),
          block.map(() => []),
        ),
    );
    refuse(
      `R0 is not finite: even without new infections, ${dynamics.names(pick(infected, stuck.flat()))} ` +
        'would never empty. Add recovery or death, mark growth as a new infection, or take a ' +
        'compartment that only counts out of "infected".',
    );
  }
  const columns = transpose(inverse);
  const K = F.map((row) => times(columns, row));
  if (!K.every((row) => row.every(Number.isFinite)))
    refuse('R0 is too large to compute. Check the parameters.');
  return { infected, F, V, inverse, K, r0: spectralRadius(K) };
}

/** s I − A */
export const shifted = (a: Matrix, s: number): number[][] =>
  a.map((row, i) => row.map((entry, j) => (i === j ? s : 0) - entry));

/**
 * The cases of each type that one such case causes, directly or through other types only:
 * K_ii + K_io (I − K_oo)⁻¹ K_oi. It is infinite if those others sustain the infection alone.
 */
export function typeReproduction(K: Matrix): number[] {
  const numbers = K.map((row, i) => row[i]);
  for (const block of irreducibleBlocks(K)) {
    for (const i of block) {
      const others = block.filter((j) => j !== i);
      const chains = solveMMatrix(shifted(submatrix(K, others), 1), submatrix(K, others, [i]));
      numbers[i] += chains ? dot(pick(K[i], others), chains.flat()) : Infinity;
    }
  }
  return numbers;
}
