// Equilibria as zeros of log(gain / loss), in the logarithms of the compartments. Mass action is
// nearly linear in these terms, at every scale, and a state with fewer compartments filled is no
// solution. So Newton's method converges from far away, and to unstable equilibria as readily.
import { solve } from '../algebra/eliminate.js';
import { dot, largest, type Vector } from '../algebra/matrix.js';
import { toSparse } from '../algebra/sparse.js';
import type { Law } from '../dynamics/conservation.js';
import { AT_REST, type Dynamics } from '../dynamics/dynamics.js';

const MOST_ITERATIONS = 60;
const LONGEST_STEP = 5;
const MOST_HALVINGS = 6;
const MOST_STALLS = 4;
/**
 * A short step that ends within this share of its length from a solution is converging to it. Towards two
 * solutions that are close together, steps only halve the distance.
 */
const [SHORT_STEP, CONVERGING] = [0.5, 0.05];

/** How much busier than its owner a compartment must be to take over a law. */
const PIVOT_RATIO = 100;

/** The gains and losses of each compartment, added up. */
export const turnoverAt = (dynamics: Dynamics, x: Vector): number[] => dynamics.rates(x).gross;

/**
 * The laws with owners within a face, or null if the face cannot hold one of the totals. An owner is
 * only as accurate as the busiest compartment in its law, which so takes over if `turnover` is given.
 */
export function lawsWithin(laws: readonly Law[], face: Vector, turnover?: Vector): Law[] | null {
  const owned: Law[] = [];
  const clear = (law: Law, by: Law): Law => {
    const factor = law.weights[by.owner] / by.weights[by.owner];
    if (factor === 0) return law;
    const weights = law.weights.map((weight, i) => weight - factor * by.weights[i]);
    return { ...law, weights, terms: toSparse(weights), total: law.total - factor * by.total };
  };
  for (const given of laws) {
    const law = owned.reduce(clear, given);
    const claim = (i: number): number =>
      Math.abs(law.weights[i]) * (turnover?.[i] ?? 1) * (i === law.owner ? PIVOT_RATIO : 1);
    const members = face.filter((i) => Math.abs(law.weights[i]) > 1e-12);
    if (members.length > 0)
      owned.push({ ...law, owner: members.reduce((a, b) => (claim(b) > claim(a) ? b : a)) });
    else if (Math.abs(law.total) > 1e-12 * Math.abs(given.total)) return null;
  }
  return owned;
}

/** The equations for the compartments of a face, which are positive while the others are empty. */
export class LogSystem {
  private readonly owned: readonly (Law | undefined)[];

  /** `laws` come from `lawsWithin`. Each replaces the equation of its owner. */
  constructor(
    readonly dynamics: Dynamics,
    readonly face: Vector,
    readonly laws: readonly Law[],
  ) {
    this.owned = face.map((i) => laws.find(({ owner }) => owner === i));
  }

  // These two take most of the time of an analysis, so they read the compiled rates in place.
  residuals(x: Vector): number[] {
    const { dynamics, face, owned } = this;
    const parts = dynamics.runAlong(dynamics.parts, x);
    const residuals: number[] = [];
    for (let k = 0; k < face.length; k++) {
      const law = owned[k];
      const more = law ? sideOf(law, x, 1) : parts[face[k]];
      const less = law ? sideOf(law, x, -1) : parts[dynamics.size + face[k]];
      residuals.push(more === less ? 0 : Math.log(more / less));
    }
    return residuals;
  }

  slopes(x: Vector): number[][] {
    const { dynamics, face, owned } = this;
    const { size } = dynamics;
    const parts = dynamics.runAlong(dynamics.parts, x);
    const [gains, losses, rows]: [number[], number[], number[][]] = [[], [], []];
    for (let k = 0; k < face.length; k++) {
      const law = owned[k];
      gains.push(law ? sideOf(law, x, 1) : parts[face[k]]);
      losses.push(law ? sideOf(law, x, -1) : parts[size + face[k]]);
      rows.push([]);
    }
    for (const j of face) {
      const slopes = dynamics.runAlong(dynamics.partSlopes, x, [j]);
      for (let k = 0; k < face.length; k++) {
        const law = owned[k];
        const more = law ? Math.max(0, law.weights[j]) : slopes[face[k]];
        const less = law ? Math.max(0, -law.weights[j]) : slopes[size + face[k]];
        const up = more === 0 ? 0 : more / gains[k];
        const down = less === 0 ? 0 : less / losses[k];
        rows[k].push(Math.abs(up - down) <= 1e-15 * Math.abs(up) ? 0 : (up - down) * x[j]);
      }
    }
    return rows;
  }

  /** The state after a step in the logarithms. */
  move(x: Vector, step: Vector, share: number): number[] {
    const { face } = this;
    const moved = x.slice();
    for (let k = 0; k < face.length; k++) moved[face[k]] *= Math.exp(share * step[k]);
    return moved;
  }

  /**
   * Damped Newton's method. It stops at a solution, or where a compartment has nothing coming in. It gives
   * one of the `known` solutions as soon as it is bound for it.
   */
  descend(start: Vector, known: readonly Vector[] = []): { state: Vector; solved: boolean } {
    let [x, residuals] = [start, this.residuals(start)];
    for (
      let iteration = 0, stalls = 0;
      iteration < MOST_ITERATIONS && stalls < MOST_STALLS;
      iteration++
    ) {
      const error = largest(residuals);
      if (!(error < Infinity)) break;
      const step = solve(this.slopes(x), residuals);
      const length = largest(step);
      // Residuals also vanish on the way to 0 or to infinity, but then the steps stay long.
      if (error <= AT_REST)
        return { state: length < 1e-9 ? this.move(x, step, -1) : x, solved: length < 0.01 };
      if (!(length > 0 && length < Infinity)) break;
      const aim = known.find(
        (other) => this.missOf(x, step, other) <= CONVERGING * Math.min(length, SHORT_STEP),
      );
      if (aim) return { state: aim, solved: true };
      const norm = dot(residuals, residuals);
      let share = Math.min(1, LONGEST_STEP / length);
      for (let halvings = 0; ; halvings++, share /= 2) {
        if (halvings === MOST_HALVINGS) return { state: x, solved: false };
        const trial = this.move(x, step, -share);
        const next = this.residuals(trial);
        if (next.includes(-Infinity)) return { state: trial, solved: false };
        const nextNorm = dot(next, next);
        if (!(nextNorm < norm) && length > 1e-3) continue;
        stalls = nextNorm > 0.98 * norm ? stalls + 1 : 0;
        x = trial;
        residuals = next;
        break;
      }
    }
    return { state: x, solved: false };
  }

  /** How far Newton's step from `x` ends from another state, in the logarithms. */
  private missOf(x: Vector, step: Vector, other: Vector): number {
    return largest(this.face.map((i, k) => Math.log(x[i] / other[i]) - step[k]));
  }
}

/** A law is an equation between two positive sums: those of its terms of each `sign`. */
function sideOf({ terms: { indices, values }, total }: Law, x: Vector, sign: number): number {
  let side = Math.max(0, -sign * total);
  for (let k = 0; k < indices.length; k++) side += Math.max(0, sign * values[k]) * x[indices[k]];
  return side;
}

export const supportOf = ({ structure }: Dynamics, x: Vector): number[] =>
  structure.active.filter((i) => x[i] > 0);

/** The compartments of a face that have losses and no gains. */
export function draining(dynamics: Dynamics, face: Vector, x: Vector): number[] {
  const { gain, loss } = dynamics.balance(x);
  return face.filter((i) => gain[i] === 0 && loss[i] > 0);
}

/**
 * An equilibrium near `start`, with no more compartments filled. `laws` are the active laws, and
 * `known` has isolated equilibria with just the compartments of `start` filled.
 */
export function positiveSteadyState(
  dynamics: Dynamics,
  laws: readonly Law[],
  start: Vector,
  known: readonly Vector[] = [],
): Vector | null {
  for (let x = start; ;) {
    const face = supportOf(dynamics, x);
    const within = lawsWithin(laws, face);
    if (!within) return null;
    const { state, solved } = new LogSystem(dynamics, face, within).descend(
      x,
      x === start ? known : [],
    );
    if (known.includes(state)) return state;
    const ownedAt = (at: Vector): Law[] =>
      (within.length > 0 && lawsWithin(laws, face, turnoverAt(dynamics, at))) || within;
    // An idle owner must not be excused, or a trace of infection would pass for an equilibrium.
    const better = ownedAt(state);
    if (better.some(({ owner }, k) => owner !== within[k]?.owner)) {
      const second = new LogSystem(dynamics, face, better).descend(state);
      if (second.solved && dynamics.isAtRest(second.state, ownedAt(second.state)))
        return second.state;
    }
    if (solved) return dynamics.isAtRest(state, better) ? state : null;
    const emptied = draining(dynamics, face, state);
    if (emptied.length === 0) return null;
    x = state.map((value, i) => (emptied.includes(i) ? 0 : value));
  }
}
