// The periodic disease-free solution, by shooting: a fixed point of the map Φ over one period.
import type { Scenario } from '../../model/scenario.js';
import { list } from '../../model/wording.js';
import { eigenvalues } from '../algebra/eigenvalues.js';
import { solve } from '../algebra/eliminate.js';
import { largest, pick, range, times, transpose } from '../algebra/matrix.js';
import type { Matrix, Vector } from '../algebra/matrix.js';
import type { Complex } from '../algebra/qr.js';
import { refuse } from '../refusal.js';
import { diseaseFreeSystem } from './equations.js';
import { RTOL, runFrom } from './run.js';

const MOST_ITERATIONS = 60;
/** The relative step of the differences for Φ′. It is wide, to keep the solver's error out of them. */
const DIFFERENCE = 1e-3;
/** A multiplier this close to 1 is that of a total which neither grows nor shrinks. */
const NEUTRAL = 1e-6;
/** A compartment that falls below this share of its earlier size is on its way to 0. */
const VANISHING = 1e-12;

type PeriodMap = (x: Vector) => number[];

/** The absolute tolerances for a run from this state. */
export function tolerancesAt(x: Vector): number[] {
  const least = Math.min(1, ...x.filter(Boolean).map(Math.abs));
  return x.map((value) => 1e-3 * RTOL * Math.max(Math.abs(value) || least, 1e-30));
}

function periodMap(scenario: Scenario, period: number): PeriodMap {
  const derived = { ...scenario, system: diseaseFreeSystem(scenario.system) };
  return (state) =>
    runFrom(derived, { state, atol: tolerancesAt(state), followed: state.length }, [period]).map(
      ([end]) => end,
    );
}

/** A = I − Φ′ at x, among the compartments that are not empty, each in units of its size. */
class Linearisation {
  private readonly free: Vector;
  private readonly units: Vector;
  private readonly matrix: Matrix;
  /** How far each Floquet multiplier is from 1, and the largest if it is outside the unit circle. */
  private readonly gaps: Vector;
  readonly growing?: Complex;
  readonly isIsolated: boolean;

  constructor(map: PeriodMap, x: Vector, image: Vector) {
    const free = (this.free = range(x.length).filter((i) => x[i] !== 0));
    this.units = pick(x, free);
    const columns = free.map((j) => {
      const moved = map(x.with(j, x[j] * (1 + DIFFERENCE)));
      return free.map((i) => (moved[i] - image[i]) / (DIFFERENCE * x[i]));
    });
    this.matrix = transpose(columns).map((row, i) => row.map((it, j) => Number(i === j) - it));
    const size = ({ re, im }: Complex): number => Math.hypot(re, im);
    const multipliers = eigenvalues(columns).sort((a, b) => size(b) - size(a));
    this.growing = multipliers.find((it) => size(it) > 1 + NEUTRAL);
    this.gaps = multipliers.map(({ re, im }) => Math.hypot(re - 1, im));
    this.isIsolated = this.gaps.every((gap) => gap > NEUTRAL);
  }

  /**
   * The relative step from x. (A + ε)⁻² A is Newton's A⁻¹, but leaves alone each total that the model
   * keeps, be it at all times or only from period to period. Newton's step would lead back to a state
   * that the population grows away from, so a shifted one then doubles the distance from it.
   */
  step(x: Vector, image: Vector): number[] {
    const { free, units, matrix, growing } = this;
    const residual = free.map((i, k) => (image[i] - x[i]) / units[k]);
    const shifted = (by: number): Matrix => matrix.map((row, i) => row.with(i, row[i] + by));
    if (growing) return growing.re > 1 ? solve(shifted(2 * (growing.re - 1)), residual) : residual;
    if (this.isIsolated) return solve(matrix, residual);
    const slowest = Math.min(1, ...this.gaps.filter((gap) => gap > NEUTRAL));
    const regular = shifted(Math.max(NEUTRAL, 1e-3 * slowest));
    return solve(regular, solve(regular, times(matrix, residual)));
  }

  move(x: Vector, step: Vector, share: number): number[] {
    const moved = [...x];
    this.free.forEach((i, k) => (moved[i] += share * step[k] * this.units[k]));
    return moved;
  }
}

/** A step that keeps every sign, and is short enough for Φ to be nearly linear, lest it cross to another solution. */
function improve(map: PeriodMap, x: Vector, image: Vector): Vector {
  const linear = new Linearisation(map, x, image);
  const step = linear.step(x, image);
  const longest = 0.9999 / Math.max(0.9999, ...step.map((it) => -it));
  if (linear.growing) return map(linear.move(x, step, longest < 1 ? longest / 2 : 1));
  for (let share = longest; share > 1e-3;) {
    const trial = linear.move(x, step, share);
    const trialImage = map(trial);
    const next = linear.step(trial, trialImage);
    const error = largest(next.map((it, k) => it - (1 - share) * step[k]));
    if (error < (share * largest(step)) / 2) return trialImage;
    share /= 2;
  }
  return image;
}

/** The uninfected compartments at the start of a period, once they have settled from `start`. */
export function findOrbit(scenario: Scenario, period: number, start: Vector): Vector {
  const map = periodMap(scenario, period);
  const moving = (x: Vector, image: Vector): number[] =>
    range(x.length).filter((i) => !(Math.abs(image[i] - x[i]) <= 10 * RTOL * Math.abs(x[i])));
  if (start.length === 0) return start;
  let x: Vector = map(start);
  if (moving(start, x).length === 0) return start;
  let unsettled: Vector = [];
  const peaks = x.map(() => 0);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    x = map(x).map((value, i) => {
      peaks[i] = Math.max(peaks[i], Math.abs(value));
      const vanishes = Math.abs(value) < Math.max(VANISHING * peaks[i], 1e-150);
      return vanishes ? (peaks[i] = 0) : value;
    });
    const image = map(x);
    unsettled = moving(x, image);
    if (unsettled.length === 0) return x;
    if (largest(x) > 1e30 * (largest(start) || 1)) break;
    x = improve(map, x, image);
  }
  const names = list(pick(diseaseFreeSystem(scenario.system).compartments, unsettled));
  return refuse(
    `There is no seasonal R0: without infection, ${names} would never repeat from season to season. ` +
      'Check that deaths balance the births over a season, and that the healthy population has no cycle of its own.',
  );
}

/** Whether no other periodic solution lies next to this one, as in a closed population. */
export function isIsolated(scenario: Scenario, period: number, x: Vector): boolean {
  if (x.length === 0) return true;
  const map = periodMap(scenario, period);
  return new Linearisation(map, x, map(x)).isIsolated;
}
