// With K v = R0 v and wᵀK = R0 wᵀ, a change dF, dV moves R0 by (wᵀ dF − wᵀK dV) V⁻¹v / wᵀv.
import { directionalDerivatives } from '../../model/expression/differentiate.js';
import { evaluate } from '../../model/expression/evaluate.js';
import { literal, namesIn } from '../../model/expression/tree.js';
import { isSchedule } from '../../model/schedule.js';
import { list } from '../../model/wording.js';
import { compileFormulas } from '../../engine/calculator.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import { solveMMatrix } from '../algebra/eliminate.js';
import {
  dot,
  irreducibleBlocks,
  largest,
  pick,
  range,
  submatrix,
  times,
} from '../algebra/matrix.js';
import { transpose, zeros, type Matrix, type Vector } from '../algebra/matrix.js';
import { along, type Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATIONS } from '../dynamics/linearise.js';
import { restoringChange } from '../dynamics/newton.js';
import { attempt } from '../refusal.js';
import type { Study } from '../study.js';
import { findDiseaseFree, type DiseaseFree } from './disease-free.js';
import { shifted, type Generation } from './next-generation.js';

/** The relative step of the one difference quotient: that of a state which the totals choose. */
const STEP = 2 ** -16;
const TIE = 1e-9;

/** The change in R0 from changes in the state and the parameters, one after the other in a list. */
type Response = (changes: Vector) => number;

/** By inverse iteration. The vector is 0 outside the block. */
function dominantVector(K: Matrix, block: Vector, r0: number): number[] {
  const matrix = shifted(submatrix(K, block), r0 * (1 + 1e-11));
  let v = block.map(() => 1);
  for (let k = 0; k < 4; k++) {
    const next =
      solveMMatrix(
        matrix,
        v.map((entry) => [entry]),
      )?.flat() ?? v.map(() => NaN);
    const size = largest(next);
    v = next.map((entry) => entry / size);
  }
  return K.map((_, i) => v[block.indexOf(i)] ?? 0);
}

/** For each perturbation, and each route of infection whose number is R0. A true slope suits all. */
function responses(
  dynamics: Dynamics,
  x: Vector,
  { infected, K, inverse, r0 }: Generation,
): Response[] {
  const { system, structure, scenario } = dynamics;
  const { compartments, parameters } = system;
  const formulas = compileFormulas(scenario, 'curvature of infection', () => {
    const rates = [
      ...(structure.newInfections ?? []),
      ...pick(structure.equations, system.infected),
    ];
    const first = along(rates, compartments, 'd');
    const second = along(first.outputs, [...compartments, ...parameters.keys()], 'e');
    return { outputs: second.outputs, further: [...first.further, ...second.further] };
  });
  const rows = infected.map((i) => system.infected.indexOf(i));
  const tied = irreducibleBlocks(K).filter(
    (block) => spectralRadius(submatrix(K, block)) >= r0 * (1 - TIE),
  );
  return (tied.length > 1 ? tied : [range(K.length)]).flatMap((block) => {
    const [v, w] = [K, transpose(K)].map((matrix) => dominantVector(matrix, block, r0));
    const wK = times(transpose(K), w);
    const u = times(inverse, v);
    const direction = zeros(x.length);
    infected.forEach((i, k) => (direction[i] = u[k]));
    const size = largest(u);
    return PERTURBATIONS.map((perturbation): Response => (changes) => {
      const perturbed = x.map((value, i) => value + (perturbation * direction[i]) / size);
      const values = dynamics.run(formulas, [...perturbed, ...direction, ...changes]);
      const dF = rows.map((row) => values[row]);
      const dV = rows.map((row) => values[row] - values[system.infected.length + row]);
      return (dot(w, dF) - dot(wK, dV)) / dot(w, v);
    });
  });
}

/** p ∂q/∂p for each parameter q, which is 0 unless q is p or is defined from it. */
function parameterChanges({ system, scenario, overrides }: Study, parameter: string): number[] {
  const valueOf = (name: string): number => scenario.values.get(name) as number;
  const changes = new Map([[parameter, valueOf(parameter)]]);
  for (const [name, own] of system.parameters) {
    if (name === parameter || overrides.has(name) || isSchedule(own) || own.op === 'number')
      continue;
    if (!namesIn(own).some((used) => changes.has(used.name))) continue;
    const [change] = directionalDerivatives([own], (used) => literal(changes.get(used) ?? 0));
    changes.set(name, evaluate(change, valueOf, system));
  }
  return [...system.parameters.keys()].map((name) => changes.get(name) ?? 0);
}

/** p ∂x/∂p for the disease-free state x, or null if it jumps or vanishes when p changes. */
function stateChanges(
  study: Study,
  dynamics: Dynamics,
  { state, problem }: DiseaseFree,
): (parameter: string, changes: Vector) => number[] | null {
  const { system, structure, scenario, size } = dynamics;
  const formulas = compileFormulas(scenario, 'slopes in parameters', () =>
    along(structure.equations, [...system.parameters.keys()], 'e'),
  );
  const restore = restoringChange(dynamics, problem, state);
  const starting = new Set(namesIn(system.initial).map(({ name }) => name));
  const inStart = [...system.parameters.keys()].map((name) => starting.has(name));
  return (parameter, changes) => {
    const push = [...dynamics.run(formulas, [...state, ...changes]).subarray(0, size)];
    const result = zeros(size);
    const movesStart = changes.some((change, k) => change !== 0 && inStart[k]);
    if (!movesStart && largest(pick(push, problem.free)) === 0) return result;
    if (problem.laws.length === 0) {
      restore(push, []).forEach((change, k) => (result[problem.free[k]] = change));
      return result;
    }
    const value = scenario.values.get(parameter) as number;
    const [up, down] = [STEP, -STEP].map((step) =>
      attempt(() => findDiseaseFree(study.vary(parameter, value * (1 + step))).state),
    );
    if (!up || !down) return null;
    const bend = largest(state.map((x, i) => up[i] + down[i] - 2 * x));
    return bend > STEP * largest(state) ? null : up.map((x, i) => (x - down[i]) / (2 * STEP));
  };
}

/** The elasticity of R0 to each constant parameter that has one. */
export function elasticities(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  generation: Generation,
  warnings: string[],
): Record<string, number> {
  const { r0 } = generation;
  if (r0 === 0) {
    warnings.push(
      'R0 is 0, since a first case infects nobody at the disease-free state. It has no elasticities.',
    );
    return {};
  }
  const routes = responses(dynamics, diseaseFree.state, generation);
  const moveState = stateChanges(study, dynamics, diseaseFree);
  const [held, kinked]: string[][] = [[], []];
  const declared = Object.keys(study.model.parameters ?? {});
  const entries = declared.flatMap((name): [string, number][] => {
    const value = study.scenario.values.get(name);
    if (!value) return value === 0 ? [[name, 0]] : [];
    study.progress.checkCancelled();
    const changes = parameterChanges(study, name);
    const moved = moveState(name, changes);
    if (!moved) held.push(name);
    const all = routes.map(
      (respond) => respond([...(moved ?? zeros(dynamics.size)), ...changes]) / r0,
    );
    if (all.every((each) => Math.abs(each - all[0]) <= 1e-7)) {
      return [[name, Math.abs(all[0]) < 1e-14 ? 0 : all[0]]];
    }
    kinked.push(name);
    return [];
  });
  if (held.length > 0) {
    warnings.push(
      `Any change in ${list(held)} upsets the balance of the disease-free state. ` +
        'The elasticity holds that state fixed.',
    );
  }
  if (kinked.length > 0) {
    const cause =
      routes.length > PERTURBATIONS.length ? ', since separate routes of infection tie for it' : '';
    warnings.push(`R0 has no slope in ${list(kinked)} here${cause}. There is no elasticity.`);
  }
  return Object.fromEntries(entries);
}
