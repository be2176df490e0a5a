// What must not be negative for a model to make sense, such as the rate (1 − p) μ N of unvaccinated births.
import { compileFormulas } from '../engine/calculator.js';
import { printExpression } from '../model/expression/print.js';
import { subtract } from '../model/expression/build.js';
import {
  fold,
  isLiteral,
  namesIn,
  ONE,
  substitute,
  ZERO,
  type Expr,
} from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import { isSchedule } from '../model/schedule.js';
import { memoize, type System } from '../model/system.js';
import { quote } from '../model/wording.js';
import { largest, pseudoRandom, range, type Vector } from './algebra/matrix.js';
import { PERTURBATION } from './dynamics/linearise.js';
import { structureOf } from './dynamics/structure.js';
import { ANALYSIS_LIMITS } from './limits.js';
import { actionsOf, pulsesOf } from './season/pulses.js';
import type { Study } from './study.js';

/** The sizes of the trial states, relative to the population, and the moments of a season. */
const SIZES = [1e-9, 1, 1e9];
const MOMENTS = 64;
/** A rate that is 0 but for rounding takes both signs this close to a state. */
const NEARBY = 1e-6;

interface Quantity {
  readonly expr: Expr;
  /** It in words. */
  name(): string;
}

const isComplement = (expr: Expr): boolean =>
  expr.op === '-' && (isLiteral(expr.args[0], 1) || isComplement(expr.args[0]));

/** The factors such as 1 − p and 1 − p − q, in which shares are written. */
function complementsIn(system: System): Expr[] {
  const definitions = [...system.parameters.values()].flatMap((own) =>
    isSchedule(own) ? [] : own,
  );
  const factors = new Set(definitions.filter(isComplement));
  // Whether a node is plain arithmetic on parameters. 1 − T / T0 is no share.
  const isPlain = (node: Expr, args: boolean[]): boolean => {
    if (!('args' in node)) return node.op === 'number' || system.parameters.has(node.name);
    if (node.op === '*' || node.op === '^')
      node.args.forEach((arg, i) => args[i] && (node.op === '*' || i === 0) && factors.add(arg));
    return ['+', '-', '*'].includes(node.op) && !args.includes(false);
  };
  const done = new Map<Expr, boolean>();
  const actions = pulsesOf(system).flatMap((event) => actionsOf(system, event));
  for (const expr of [...structureOf(system).equations, ...definitions, ...actions])
    fold(expr, isPlain, done);
  return [...factors].filter((factor) => isComplement(factor) && done.get(factor));
}

/** A factor such as 1 − e p that holds one of some cells, in words. It stays positive past p = 1. */
export function shareFactorOf({ system }: Study, cells: readonly string[]): string | undefined {
  const names = new Set(cells);
  const holds = (expr: Expr): boolean => namesIn(expr).some(({ name }) => names.has(name));
  for (const [name, own] of system.parameters) if (!isSchedule(own) && holds(own)) names.add(name);
  const factor = complementsIn(system).find(holds);
  return factor && `the factor ${quote(printExpression(factor))}`;
}

const quantitiesOf = (system: System): Quantity[] =>
  memoize(system, 'signed quantities', () => {
    const { flows = [], compartments, infected, unbalanced, expand } = system;
    const rates = flows.map((flow) => ({
      expr: expand(flow.rate),
      name: () => `the rate of ${flow.label}`,
    }));
    // Equations that are no epidemic may have any sign.
    if (infected.length === 0) return rates;
    const factors = complementsIn(system).map((expr) => ({
      expr,
      name: () => `the factor ${quote(printExpression(expr))}`,
    }));
    const { equations } = structureOf(system);
    const inflows = [...(unbalanced.size > ANALYSIS_LIMITS.dense ? [] : unbalanced)].map((i) => ({
      expr: substitute(equations[i], (name) => (name === compartments[i] ? ZERO : undefined)),
      name: () => `the inflow of ${compartments[i]}`,
    }));
    const shares = pulsesOf(system).flatMap(({ name, moves }) =>
      moves.flatMap(({ share }) =>
        [share, subtract(ONE, share)].map((expr, k) => ({
          expr: expand(expr),
          name: () => `the share that the event ${quote(name)} ${k ? 'leaves' : 'moves'}`,
        })),
      ),
    );
    return [...rates, ...factors, ...inflows, ...shares];
  });

/** Each quantity's share of the `states` in which it is negative at a time. */
function negativeShares(
  { calculator, system }: Study,
  scenario: Scenario,
  states: readonly Vector[],
  time: number,
): number[] {
  const quantities = quantitiesOf(system);
  const counts = quantities.map(() => 0);
  if (counts.length === 0) return counts;
  const formulas = compileFormulas({ ...scenario, system }, 'signs', () => ({
    outputs: quantities.map(({ expr }) => expr),
  }));
  for (const x of states) {
    const values = calculator.run(formulas, scenario, time, (input) => input.set(x));
    for (let q = 0; q < counts.length; q++) counts[q] += Number(values[q] < 0);
  }
  return counts.map((count) => count / states.length);
}

/** Two states on opposite sides of `x`. */
const around = (x: Vector, width: number): Vector[] =>
  [width, -width].map((by) => x.map((value, i) => value * (1 + by * (2 * pseudoRandom(i, 0) - 1))));

/** The same in trial states, at the worst moment. A net flow, such as logistic growth, is between 0 and 1. */
export function trialSigns(study: Study, scenario: Scenario): number[] {
  const { season, time = 0 } = study;
  const initial = [...study.scenario.initial];
  const states = SIZES.flatMap((size) =>
    around(initial.fill(largest(initial) || 1), 0.9).map((x) => x.map((value) => size * value)),
  );
  const times = season ? range(MOMENTS).map((k) => (season * k) / MOMENTS) : [time];
  return times
    .map((t) => negativeShares(study, scenario, states, t))
    .reduce((worst, shares) => worst.map((share, q) => Math.max(share, shares[q])));
}

/** The same beside a disease-free state, with its first few cases. */
export function signsAt(study: Study, scenario: Scenario, state: Vector, time: number): number[] {
  const filled = state.map((value) => value || PERTURBATION);
  return negativeShares(study, scenario, around(filled, NEARBY), time);
}

/** Says that the first quantity to pass a test is negative. */
export function findNegative({ system }: Study, test: (q: number) => boolean): string | undefined {
  const found = quantitiesOf(system).find((_, q) => test(q));
  return found && `${found.name()} is negative.`;
}
