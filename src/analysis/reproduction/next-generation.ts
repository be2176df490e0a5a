// The next-generation matrix of van den Driessche and Watmough (2002).
import type { Formulas } from '../../engine/calculator.js';
import { markingAdvice } from '../../model/infections.js';
import type { System } from '../../model/system.js';
import { brief } from '../../model/wording.js';
import { largest, pick, range, type Vector } from '../algebra/matrix.js';
import { SparseLU } from '../algebra/sparse-lu.js';
import { append, emptyRow, placesOf, sparseBlock, stronglyConnected } from '../algebra/sparse.js';
import { transposeTimes, type SparseMatrix } from '../algebra/sparse.js';
import { typicalState } from '../dynamics/conservation.js';
import { netOf, type Dynamics } from '../dynamics/dynamics.js';
import { slopeLimits, SlopesFromAbove } from '../dynamics/linearise.js';
import { checkSlopes, sparsityOf } from '../dynamics/sparsity.js';
import { dynamicsOf, SHARES_NEED } from '../dynamics/per-capita.js';
import { attempt, refuse } from '../refusal.js';
import { omissionOf } from '../terms/new-infections.js';
import { checkClaims } from './claims.js';
import { perronRoot, type Splitting } from './perron.js';
import { uninfectedStart } from './susceptibles.js';

export const TOO_LARGE = 'R0 is too large to compute. Check the parameters.';

/** Infected compartments that all lead to one another, with the R0 that they would have alone. */
export interface Route {
  /** Rows of F and V. */
  readonly members: Vector;
  readonly r0: number;
}

export interface Generation extends Splitting {
  /** The compartments of the rows and columns. */
  readonly infected: Vector;
  /** The infected compartments that are left out, since they infect nobody and never empty. */
  readonly deadEnds: Vector;
  /** The factors of V. */
  readonly lu: SparseLU;
  readonly routes: readonly Route[];
  readonly r0: number;
}

export const slopesOfInfections = (dynamics: Dynamics): Formulas =>
  dynamics.compileSlopes('slopes of new infections', () => dynamics.structure.newInfections ?? []);

/** F and V for all the infected compartments, and the columns in which a rate jumps or has no slope. */
function splitJacobian(dynamics: Dynamics, x: Vector): Splitting & { rough: Set<number> } {
  const { system, structure } = dynamics;
  const [{ infected }, { active }] = [system, structure];
  const formulas = slopesOfInfections(dynamics);
  const { rowsOf, groups } = sparsityOf(system, active, infected);
  const [slopes, places] = [new SlopesFromAbove(dynamics, x), placesOf(infected)];
  const [F, V, rough] = [infected.map(emptyRow), infected.map(emptyRow), new Set<number>()];
  const gains = new Float64Array(infected.length);
  let count = 0;
  for (const group of groups) {
    const columns = pick(infected, group);
    slopes.along(columns);
    slopeLimits(dynamics, formulas, x, columns, gains);
    for (const column of group) {
      for (const r of rowsOf[column]) {
        const i = active[r];
        const row = places[i];
        if (slopes.rough[i]) rough.add(column);
        if (row === undefined || (slopes.gross[i] === 0 && gains[row] === 0)) continue;
        // F less the net slope would lose a slow loss beside a fast gain.
        const others = netOf(slopes.parts[i], gains[row]);
        const loss = slopes.parts[dynamics.size + i];
        const noise = 1e-14 * (others === 0 && i === infected[column] ? 0 : slopes.gross[i]);
        append(F[row], column, gains[row]);
        if (!(Math.abs(loss - others) <= noise)) append(V[row], column, loss - others);
        count++;
      }
    }
    checkSlopes(count);
  }
  return { F, V, rough };
}

/** For callers that find F and V in another way. */
export const checkNewInfections = (dynamics: Dynamics, x: Vector): void =>
  checkClaims(dynamics, x, dynamics.system.infected, splitJacobian(dynamics, x).F);

/** F and V without the compartments of an empty group, where 0/0 has no slope. Refuses bad signs. */
function checkedSplitting(dynamics: Dynamics, x: Vector): Splitting & { infected: Vector } {
  const { healthy, newInfections } = dynamics.structure;
  const remedy = markingAdvice(dynamics.system);
  if (!newInfections) refuse(`R0 needs to know which terms are new infections. ${remedy}`);
  const whole = splitJacobian(dynamics, x);
  const infects = ({ F }: Splitting): boolean => F.some(({ values }) => values.some(Boolean));
  if (healthy.every((i) => x[i] === 0) && !infects(whole)) {
    if (infects(splitJacobian(dynamics, typicalState(dynamics, healthy)))) {
      const start = uninfectedStart(dynamics);
      const first = healthy.some((i) => start[i] > 0)
        ? attempt(() => nextGeneration(dynamics, start))
        : null;
      refuse(
        `There is no R0: without infection, ${dynamics.names(healthy)} would end up empty, with nobody left to infect. ` +
          (first ? `At the start the reproduction number is ${brief(first.r0)}. ` : '') +
          `Add births, or set the rates that empty it to 0. ${SHARES_NEED}`,
      );
    }
  }
  checkSmooth(dynamics, whole, whole.rough);
  const kept = range(whole.F.length).filter((i) => !whole.rough.has(i));
  const [F, V] = [whole.F, whole.V].map((a) => sparseBlock(a, kept));
  const infected = pick(dynamics.system.infected, kept);
  checkClaims(dynamics, x, infected, F);
  infected.forEach((target, i) => {
    const cause = F[i].indices.find((_, k) => !(F[i].values[k] >= 0 && F[i].values[k] < Infinity));
    const source = cause ?? V[i].indices.find((j, k) => j !== i && V[i].values[k] > 0);
    if (source === undefined) return;
    const what = cause === undefined ? 'other inflow' : 'new infections';
    refuse(
      `There is no R0: cases in ${dynamics.names([infected[source]])} make the ${what} of ` +
        `${dynamics.names([target])} negative. Check the parameters' signs. ${remedy}`,
    );
  });
  return { infected, F, V };
}

/** Refuses if cases can get to a compartment whose column is rough. */
function checkSmooth(dynamics: Dynamics, { F, V }: Splitting, rough: ReadonlySet<number>): void {
  if (rough.size === 0) return;
  const { infected } = dynamics.system;
  const onward = infected.map((): number[] => []);
  V.forEach(({ indices }, i) => indices.forEach((j) => onward[j].push(i)));
  const isSeed = (i: number): boolean =>
    dynamics.scenario.initial[infected[i]] > 0 || F[i].values.some(Boolean);
  const reached = new Set(range(infected.length).filter(isSeed));
  for (const j of reached) for (const i of onward[j]) reached.add(i);
  const faults = infected.filter((_, i) => rough.has(i) && reached.has(i));
  if (faults.length === 0) return;
  refuse(
    `There is no R0: a rate jumps, or has no finite slope, as ${dynamics.names(faults)} rises ` +
      'from 0. R0 needs rates that are in proportion to the first few cases.',
  );
}

/** The sets of compartments that all lead to one another, and would never empty. */
const endlessBlocks = (V: SparseMatrix): number[][] =>
  stronglyConnected(V.map(({ indices }) => indices)).filter(
    (block) => !SparseLU.ofMMatrix(sparseBlock(V, block)),
  );

function refuseEndless(dynamics: Dynamics, x: Vector, infected: Vector, V: SparseMatrix): never {
  const { calculator, counts, time, system } = dynamics;
  const [endless, omission] = [pick(infected, endlessBlocks(V).flat()), omissionOf(counts.system)];
  const emptyIn = (other: System): boolean => {
    const split = splitJacobian(dynamicsOf(calculator, { ...counts, system: other }, time), x);
    return !endlessBlocks(split.V).some(([row]) => endless.includes(system.infected[row]));
  };
  refuse(
    `R0 is not finite: even without new infections, ${dynamics.names(endless)} would never empty. ` +
      (omission && emptyIn(omission.completed)
        ? `The cause is that "newInfections" leaves out ${omission.terms}. Add that, or leave "newInfections" out.`
        : `Add recovery or death, or mark growth as a new infection. ${markingAdvice(system)}`),
  );
}

/** The rows whose cases stay for ever, without multiplying, and never lead to a new infection. */
function deadEndsOf({ F, V }: Splitting): Set<number> {
  const infectious = new Set(F.flatMap(({ indices }) => indices));
  for (const i of infectious) for (const j of V[i].indices) infectious.add(j);
  const isDeadEnd = (block: Vector): boolean => {
    const own = sparseBlock(V, block);
    const size = largest(own.map(({ values }) => largest(values)));
    const losses = transposeTimes(
      own,
      block.map(() => 1),
    );
    return !infectious.has(block[0]) && largest(losses) <= 1e-14 * size;
  };
  const deadEnds = endlessBlocks(V).filter(isDeadEnd).flat();
  return new Set(deadEnds.length < V.length ? deadEnds : []);
}

export const blockOf = ({ F, V }: Splitting, members: Vector): Splitting => ({
  F: sparseBlock(F, members),
  V: sparseBlock(V, members),
});

/** The next-generation matrix at a disease-free state. Refuses where its assumptions fail. */
export function nextGeneration(dynamics: Dynamics, x: Vector): Generation {
  const whole = checkedSplitting(dynamics, x);
  const factors = SparseLU.ofMMatrix(whole.V);
  const left = factors ? new Set() : deadEndsOf(whole);
  const kept = range(whole.V.length).filter((i) => !left.has(i));
  const [infected, { F, V }] = [pick(whole.infected, kept), blockOf(whole, kept)];
  const deadEnds = whole.infected.filter((_, i) => left.has(i));
  const factor = (a: SparseMatrix): SparseLU =>
    SparseLU.ofMMatrix(a) ?? refuseEndless(dynamics, x, infected, V);
  const lu = factors ?? factor(V);
  const links = F.map(({ indices }, i) => indices.concat(V[i].indices));
  const routes = stronglyConnected(links).map((members) => {
    const block = blockOf({ F, V }, members);
    return { members, r0: perronRoot(block, block.V === V ? lu : factor(block.V)) };
  });
  const r0 = routes.reduce((most, route) => Math.max(most, route.r0), 0);
  if (!Number.isFinite(r0)) refuse(TOO_LARGE);
  return { infected, deadEnds, F, V, lu, routes, r0 };
}
