import { range, zeros, type Matrix, type Measured, type Vector } from '../algebra/matrix.js';
import { netOf, type Dynamics } from './dynamics.js';

/** So small that they change no smooth rate, and yet `I > 0` holds. */
export const PERTURBATIONS = [2 ** -400, 2 ** -300] as const;
export const [PERTURBATION] = PERTURBATIONS;
const AGREEMENT = 1e-9;
/** More than a smooth rate can gain from a perturbation. */
const TRACE = 1e-60;

/** Whether a slope tends to 0 with the perturbation, as that of I² does. */
const tendsToZero = (low: number, high: number): boolean => Math.abs(low) < Math.abs(high) / 2;

/** The limit of a slope that was taken at the two perturbations. */
export const slopeLimit = (low: number, high: number): number =>
  tendsToZero(low, high) ? 0 : low + 0;

export const slopeLimits = (low: Matrix, high: Matrix): number[][] =>
  low.map((row, i) => row.map((slope, j) => slopeLimit(slope, high[i][j])));

const agree = (a: number, b: number, size: number): boolean =>
  Math.abs(a - b) <= AGREEMENT * size + TRACE && size < Infinity;

/** The slopes of the net rates at a state, taken from above in the compartments that are empty. */
export class SlopesFromAbove {
  /** By compartment, for the last direction. */
  readonly value: Float64Array;
  readonly gross: Float64Array;
  /** 1 where the rate jumps or has no finite slope. */
  readonly rough: Uint8Array;
  private readonly rates: { value: Vector; gross: Vector };
  private readonly low: Float64Array;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly x: Vector,
  ) {
    const { size } = dynamics;
    [this.value, this.gross, this.low] = [size, size, 2 * size].map((n) => new Float64Array(n));
    this.rough = new Uint8Array(size);
    this.rates = dynamics.rates(x);
  }

  /** Takes the slopes as the compartments of `group` rise together. */
  along(group: Vector): void {
    const { dynamics, x, low, rates, value, gross, rough } = this;
    const { size, parts, partSlopes } = dynamics;
    low.set(dynamics.runAlong(partSlopes, x, group, PERTURBATIONS[0]));
    const raised = dynamics.runAlong(parts, x, group, PERTURBATION);
    for (let i = 0; i < size; i++)
      rough[i] = Number(!agree(netOf(raised[i], raised[size + i]), rates.value[i], rates.gross[i]));
    const high = dynamics.runAlong(partSlopes, x, group, PERTURBATIONS[1]);
    for (let i = 0; i < size; i++) {
      const a = netOf(low[i], low[size + i]);
      const b = netOf(high[i], high[size + i]);
      const both = Math.abs(low[i]) + Math.abs(low[size + i]);
      value[i] = slopeLimit(a, b);
      gross[i] = slopeLimit(both, Math.abs(high[i]) + Math.abs(high[size + i]));
      if (!agree(a, b, both) && !tendsToZero(a, b)) rough[i] = 1;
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
