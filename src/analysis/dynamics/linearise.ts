import type { Formulas } from '../../engine/calculator.js';
import { range, zeros, type Measured, type Vector } from '../algebra/matrix.js';
import { netOf, type Dynamics } from './dynamics.js';

/** So small that they change no smooth rate, and yet `I > 0` holds. */
export const PERTURBATIONS = [2 ** -400, 2 ** -300] as const;
export const [PERTURBATION] = PERTURBATIONS;
/** With those two, they are in geometric progression. */
const FURTHER = [2 ** -350, 2 ** -250];
const AGREEMENT = 1e-9;
/** More than a smooth rate can gain from a perturbation. */
const TRACE = 1e-60;

/**
 * The limit c of a slope c + k εᵠ with q > 0, such as that of I^1.01, from its values at four ε in
 * geometric progression (Aitken's Δ²). It is NaN for any other slope.
 */
function extrapolate(s0: number, s1: number, s2: number, s3: number): number {
  const tailOf = (a: number, b: number, c: number): number => (b - a) ** 2 / (c - b - (b - a));
  const [limit, check] = [s0 - tailOf(s0, s1, s2), s1 - tailOf(s1, s2, s3)];
  const margin = AGREEMENT * Math.abs(s1);
  if (!((s2 - s1) / (s1 - s0) > 1 + 1e-6 && Math.abs(limit - check) <= margin)) return NaN;
  return Math.abs(limit) <= margin ? 0 : limit;
}

/**
 * Writes to `limits` the slopes from `compileSlopes`, as the compartments of `group` rise together. They
 * are taken from above in those that are empty, and are NaN where there is no finite one.
 */
export function slopeLimits(
  dynamics: Dynamics,
  formulas: Formulas,
  x: Vector,
  group: Vector,
  limits: Float64Array = new Float64Array(formulas.outputs),
): Float64Array {
  limits.set(dynamics.runAlong(formulas, x, group, PERTURBATIONS[0]));
  const highs = dynamics.runAlong(formulas, x, group, PERTURBATIONS[1]);
  const open: [place: number, high: number][] = [];
  for (let k = 0; k < limits.length; k++) {
    const low = limits[k];
    const high = highs[k];
    if (low === high) continue;
    if (Math.abs(low) < 1e-20 * Math.abs(high)) limits[k] = 0;
    else if (low !== 0 && !(Math.abs(low - high) <= AGREEMENT * Math.abs(low)))
      open.push([k, high]);
  }
  if (open.length === 0) return limits;
  const [middle, top] = FURTHER.map((size) => dynamics.runAlong(formulas, x, group, size).slice());
  for (const [k, high] of open) limits[k] = extrapolate(limits[k], middle[k], high, top[k]);
  return limits;
}

/** The slopes of the net rates at a state, taken from above in the compartments that are empty. */
export class SlopesFromAbove {
  /** By compartment, for the last direction. */
  readonly value: Float64Array;
  readonly gross: Float64Array;
  /** Those of the gains, and then those of the losses. */
  readonly parts: Float64Array;
  /** 1 where the rate jumps or has no finite slope. */
  readonly rough: Uint8Array;
  private readonly rates: { value: Vector; gross: Vector };

  constructor(
    private readonly dynamics: Dynamics,
    private readonly x: Vector,
  ) {
    const { size } = dynamics;
    [this.value, this.gross, this.parts] = [size, size, 2 * size].map((n) => new Float64Array(n));
    this.rough = new Uint8Array(size);
    this.rates = dynamics.rates(x);
  }

  /** Takes the slopes as the compartments of `group` rise together. */
  along(group: Vector): void {
    const { dynamics, x, parts, rates, value, gross, rough } = this;
    const { size } = dynamics;
    slopeLimits(dynamics, dynamics.partSlopes, x, group, parts);
    const raised = dynamics.runAlong(dynamics.parts, x, group, PERTURBATION);
    for (let i = 0; i < size; i++) {
      const jump = Math.abs(netOf(raised[i], raised[size + i]) - rates.value[i]);
      value[i] = netOf(parts[i], parts[size + i]);
      gross[i] = Math.abs(parts[i]) + Math.abs(parts[size + i]);
      const isFinite = gross[i] + rates.gross[i] < Infinity;
      rough[i] = Number(!(isFinite && jump <= AGREEMENT * rates.gross[i] + TRACE));
    }
  }
}

export interface Linearisation extends Measured {
  /** The compartments in which a rate jumps or has no finite slope. Their columns mean nothing. */
  readonly rough: readonly number[];
}

/** The Jacobian's `columns`, taken from above in the compartments that are empty. */
export function linearise(dynamics: Dynamics, x: Vector, columns: Vector): Linearisation {
  const slopes = new SlopesFromAbove(dynamics, x);
  const [value, gross] = [0, 1].map(() => range(x.length).map(() => zeros(columns.length)));
  const rough = columns.filter((j, k) => {
    slopes.along([j]);
    for (let i = 0; i < x.length; i++) {
      value[i][k] = slopes.value[i];
      gross[i][k] = slopes.gross[i];
    }
    return slopes.rough.includes(1);
  });
  return { value, gross, rough };
}
