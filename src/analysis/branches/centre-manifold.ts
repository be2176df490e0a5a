// The coefficients of Castillo-Chavez and Song (2004). At R0 = 1 the Jacobian has the null vectors w and v,
// and the state x + s w follows s′ = a s² / 2 + b (p − p*) s.
import type { Inputs } from '../../model/scenario.js';
import { byName } from '../../simulate/result.js';
import { sum } from '../../sum.js';
import { eigenvalues } from '../algebra/eigenvalues.js';
import { dependencies, solve } from '../algebra/eliminate.js';
import {
  dot,
  largest,
  pick,
  range,
  rearrange,
  spread,
  submatrix,
  times,
  transpose,
} from '../algebra/matrix.js';
import type { Measured, Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { linearise, PERTURBATION } from '../dynamics/linearise.js';
import { refuse } from '../refusal.js';
import { Adjoint } from '../reproduction/adjoint.js';
import type { DiseaseFree } from '../reproduction/disease-free.js';
import { dominantModes } from '../reproduction/modes.js';
import type { Generation } from '../reproduction/next-generation.js';
import { effectOf, type Changes } from '../reproduction/scalings.js';
import type { CentreManifold } from '../result.js';
import { stabilityMargin } from '../stability/verdict.js';

/** An a below this share of its parts is the rounding error of a zero. */
const DEGENERATE = 1e-10;
/** What inverse iteration leaves of another strain is below this. */
const TRACE = 1e-25;
/** A compartment below this share of the largest may be what Newton's method left of an empty one. */
const RESIDUE = 1e-8;
/** A kink is looked for at this distance along w, as a share of the compartments' sizes. */
const NUDGE = 1e-12;

const NONE = 'The bifurcation at R0 = 1 has no direction';
const ROUGH = `${NONE}: a rate has a kink, or no finite second derivative, at the disease-free state.`;

/** A model at one value of a parameter. */
export interface Invasion {
  readonly dynamics: Dynamics;
  /** With that value among them. */
  readonly inputs: Inputs;
  readonly diseaseFree: DiseaseFree;
  readonly generation: Generation;
}

/** The size of the uninfected entries of w. Elimination leaves an error of a share of it in each. */
const healthySize = ({ structure }: Dynamics, w: Vector): number =>
  largest(pick(w, structure.healthy));

/** Whether A w is 0, to a share of its terms. A has the `columns` of the Jacobian. */
function annuls(
  dynamics: Dynamics,
  { value, gross }: Measured,
  w: Vector,
  columns: Vector,
  tolerance: number,
): boolean {
  const error = 1e-13 * healthySize(dynamics, w);
  const bounds = times(
    gross,
    columns.map((i) => tolerance * Math.abs(w[i]) + error),
  );
  return times(value, pick(w, columns)).every((rest, i) => Math.abs(rest) <= bounds[i]);
}

/** The compartments that are filled at `x`, or that the cases `u` then fill. The others stay empty. */
function reachedFrom(dynamics: Dynamics, x: Vector, u: Vector, { value }: Measured): number[] {
  const { active, healthy } = dynamics.structure;
  const reached = new Set(active.filter((i) => x[i] > 0 || u[i] > 0));
  for (const j of reached) {
    const column = active.indexOf(j);
    for (const i of healthy) if (value[i][column] !== 0) reached.add(i);
  }
  return active.filter((i) => reached.has(i));
}

/** Refuses if the uninfected would leave the state anyway. At a low order they may stay. */
function checkStable({ structure, scenario }: Dynamics, x: Vector, { value }: Measured): void {
  const filled = structure.healthy.filter((i) => x[i] > 0);
  const columns = filled.map((i) => structure.active.indexOf(i));
  const order = Math.max(...pick(scenario.orders, filled));
  const roots = eigenvalues(submatrix(value, filled, columns));
  if (roots.length > 0 && roots.every((root) => stabilityMargin(root, order) >= -1e6 * root.error))
    return;
  refuse(
    `${NONE}: the disease-free state is unstable even without infection, which the theorem excludes.`,
  );
}

/**
 * The w with J w = 0 that has the cases `u` and keeps the conserved totals. There is none where infection
 * uses up what nothing renews, as in closed SIR.
 */
function nullVector({ dynamics, diseaseFree }: Invasion, u: Vector): number[] | null {
  const { state, start, problem, repels } = diseaseFree;
  const { active, healthy, isInfected } = dynamics.structure;
  const jacobian = linearise(dynamics, state, active);
  const reached = reachedFrom(dynamics, state, u, jacobian);
  if (reached.some((i) => jacobian.rough.includes(i))) refuse(ROUGH);
  // A total of the whole model is also one of the uninfected alone.
  const laws =
    problem.laws.length > 0 ? activeLaws(dynamics, conservationLaws(dynamics, start)) : [];
  const totals = laws.map(({ weights }) => pick(weights, reached));
  const columns = reached.map((i) => active.indexOf(i));
  const equations = {
    value: [...submatrix(jacobian.value, healthy, columns), ...totals],
    gross: [
      ...submatrix(jacobian.gross, healthy, columns),
      ...totals.map((row) => row.map(Math.abs)),
    ],
  };
  const unknown = range(reached.length).filter((k) => !isInfected(reached[k]));
  const inUnknown = rearrange(equations, (rows) => rows.map((row) => pick(row, unknown)));
  const losses = solve(inUnknown.value, times(equations.value, pick(u, reached)));
  const w = [...u];
  unknown.forEach((k, c) => (w[reached[k]] -= losses[c]));
  const isSolved = annuls(dynamics, equations, w, reached, 1e-7);
  if (!isSolved && problem.laws.length > 0) return null;
  if (!isSolved || dependencies(rearrange(inUnknown, transpose)).length > 0)
    refuse(`${NONE}: the Jacobian has a further zero eigenvalue there.`);
  if (repels) checkStable(dynamics, state, jacobian);
  const error = 1e-15 * healthySize(dynamics, w);
  return w.map((entry, i) => (isInfected(i) || Math.abs(entry) > error ? entry : 0));
}

/**
 * For a model with R0 = 1. The `parameter` is given by its changes per unit, or by the slope of R0 in it.
 * Null if no endemic branch starts there. Refuses where the theorem does not hold.
 */
export function centreManifold(
  invasion: Invasion,
  parameter: Changes | number,
): CentreManifold | null {
  const { dynamics, inputs, diseaseFree, generation } = invasion;
  const { state } = diseaseFree;
  const { active } = dynamics.structure;
  const [mode, ...tied] = dominantModes(generation);
  if (tied.length > 0) refuse(`${NONE}: separate routes of infection reach it together.`);
  const byCompartment = (entries: Vector, divisor: number): number[] => {
    const floor = TRACE * largest(entries);
    const scaled = entries.map((entry) => (entry > floor ? entry / divisor : 0));
    return spread(scaled, generation.infected, state.length);
  };
  const u = byCompartment(mode.u, sum(mode.u));
  const v = byCompartment(mode.w, dot(mode.w, mode.u) / sum(mode.u));
  const w = nullVector(invasion, u);
  if (!w) return null;

  // How fast the filled compartments change along w, as a share of their sizes.
  const least = RESIDUE * largest(state);
  const pace =
    largest(w.map((entry, i) => (state[i] > least ? entry / state[i] : 0))) || 1 / dynamics.scale;
  const along = (s: number): number[] => state.map((x, i) => x + s * w[i]);
  const adjoint = new Adjoint(dynamics, inputs, diseaseFree);
  const [terms, beside] = [PERTURBATION, NUDGE / pace].map((s) =>
    adjoint.curvature(along(s), v, w),
  );
  const [a, size] = [sum(terms), sum(terms.map(Math.abs))];
  // vᵀF u
  const incidence = dot(mode.w, mode.v) / dot(mode.w, mode.u);
  // Parts may also cancel within one term.
  const rounding = DEGENERATE * (size + 0.1 * incidence * pace);
  // A little way along w, the slopes and the curvature must still be those that were used.
  const moving = active.filter((i) => w[i] !== 0);
  const slopes = rearrange(
    dynamics.jacobian(along(NUDGE / pace), moving),
    (rows) => pick(rows, active) as number[][],
  );
  const isSteady = Math.abs(a - sum(beside)) <= 1e-4 * size + 100 * rounding;
  if (!isSteady || !annuls(dynamics, slopes, w, moving, 1e-4)) refuse(ROUGH);

  // The eigenvalue rises by vᵀF u times the share by which R0 does.
  const weights = v.map((entry) => entry / incidence);
  const { direct, indirect } = adjoint.response(u, weights, 1, PERTURBATION);
  const b =
    incidence *
    (typeof parameter === 'number'
      ? parameter
      : effectOf(parameter, direct) + effectOf(parameter, indirect));
  if (!Number.isFinite(a + b)) refuse(ROUGH);
  const names = pick(dynamics.system.compartments, active);
  const isZero = Math.abs(a) <= rounding;
  return {
    direction: isZero ? 'degenerate' : a < 0 ? 'forward' : 'backward',
    a: isZero ? 0 : a,
    b,
    w: byName(names, pick(w, active)),
    v: byName(names, pick(v, active)),
  };
}
