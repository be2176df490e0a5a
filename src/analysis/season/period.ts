// Checks that a model's rates have a given period.
import { evaluate } from '../../model/expression/evaluate.js';
import { printExpression } from '../../model/expression/print.js';
import { fold, namesIn, type Expr, type Operation } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import { scheduleAt, type Schedule } from '../../model/schedule.js';
import { brief, quote } from '../../model/wording.js';
import { largest, pick, pseudoRandom, range } from '../algebra/matrix.js';
import { structureOf } from '../dynamics/structure.js';
import { attempt, refuse } from '../refusal.js';
import { actionsOf, pulsesOf } from './pulses.js';
import { derivedSystem, runFrom } from './run.js';

/** So many periods are compared with the first, each in so many uneven parts. */
const PERIODS = 4;
const PARTS = 32;
/** The change in one period, as a share of a term's swing, that a rounded π may cause. */
const DRIFT = 1e-4;
/** How far an argument goes in one cycle of each operation. That of `mod` is its second argument. */
const CYCLES: Partial<Record<string, number>> = {
  sin: 2 * Math.PI,
  cos: 2 * Math.PI,
  tan: Math.PI,
  floor: 1,
  ceil: 1,
};

const REMEDY =
  'Give the period of all the rates as "season", and switch off any trend or one-off change.';

/** Past its last time a schedule is taken to go on repeating, which it must have shown that it does. */
function checkSchedule(name: string, schedule: Schedule, period: number): void {
  const { times, values } = schedule;
  if (values.every((value) => value === values[0])) return;
  // Values are read just after each time, lest rounding put them on different sides of a step.
  const margin = 1e-9 * period;
  const last = times[times.length - 1] + margin;
  if (last < period) {
    refuse(
      `The schedule of ${name} ends at t = ${brief(last - margin)}, within the first season. If it repeats, ` +
        `end it at t = ${brief(period)} with its value at t = 0. If not, override it with a number.`,
    );
  }
  const size = largest([...values]);
  for (const t of [0, ...times].flatMap((time) => [time - period, time])) {
    if (t < -margin || t + period > last) continue;
    const [now, later] = [t, t + period].map((time) => scheduleAt(schedule, time + margin));
    if (Math.abs(now - later) <= 1e-5 * size) continue;
    refuse(
      `The schedule of ${name} does not repeat after ${brief(period)}: it is ${brief(now)} at t = ${brief(t)}, ` +
        `and ${brief(later)} at t = ${brief(t + period)}. ${REMEDY}`,
    );
  }
}

interface Forcing {
  /** The largest parts that hold the time and no compartment. */
  readonly terms: readonly Expr[];
  readonly hasState: boolean;
  readonly isZero: boolean;
  /** If the time gets here through nothing periodic, as in t > 100: whether it was rounded on the way. */
  readonly trend?: 'smooth' | 'rounded';
  /** Whether it holds a cycle of more than two periods. One of two may repeat sooner, as sin² does. */
  readonly isSlow?: boolean;
}

const valueAt = ({ system, values }: Scenario, expr: Expr, t: number): number =>
  evaluate(expr, (name) => values.get(name) ?? t, system);

/** What an operation makes of the trends in its arguments. */
function trendOf(
  scenario: Scenario,
  { op, args: [x, modulus] }: Operation,
  args: readonly Forcing[],
  period: number,
): Pick<Forcing, 'trend' | 'isSlow'> {
  const [trend, other] = new Set(args.flatMap((arg) => arg.trend ?? []));
  const isSlow = args.some((arg) => arg.isSlow);
  // The difference of a smooth and a rounded trend may be periodic, as t − floor(t) is.
  if (!trend || (other && op === '-')) return { isSlow };
  const cycle = op === 'mod' ? valueAt(scenario, modulus, 0) : CYCLES[op];
  if (cycle === undefined) return { trend, isSlow };
  const advance = (valueAt(scenario, x, 1e4 * period) - valueAt(scenario, x, 0)) / 1e4;
  return {
    trend: op === 'floor' || op === 'ceil' ? 'rounded' : undefined,
    isSlow: isSlow || Math.abs(advance / cycle) < 0.49,
  };
}

/** The terms through which expressions depend on `t`, less those with a factor of 0. */
function forcingTerms(
  scenario: Scenario,
  exprs: readonly Expr[],
  period: number,
): Map<Expr, Forcing> {
  const { values } = scenario;
  const visit = (node: Expr, args: Forcing[]): Forcing => {
    const none = { terms: [], hasState: false, isZero: false };
    if (node.op === 'number') return { ...none, isZero: node.value === 0 };
    if (node.op === 'name') {
      if (node.name === 't') return { ...none, terms: [node], trend: 'smooth' };
      return { ...none, hasState: !values.has(node.name), isZero: values.get(node.name) === 0 };
    }
    // A product of 0 still names its compartments, so it cannot be part of a term that is run alone.
    const hasState = args.some((arg) => arg.hasState);
    const zeros = args.filter((arg) => arg.isZero).length;
    if (node.op === '*' ? zeros > 0 : node.op === '+' && zeros === 2)
      return { ...none, hasState, isZero: true };
    const terms = [...new Set(args.flatMap((arg) => arg.terms))];
    if (hasState || terms.length === 0) return { ...none, terms, hasState };
    return { ...none, terms: [node], ...trendOf(scenario, node, args, period) };
  };
  const done = new Map<Expr, Forcing>();
  const terms = exprs.flatMap((expr) => fold(expr, visit, done).terms);
  return new Map(terms.map((term) => [term, done.get(term) as Forcing]));
}

/** Compares integrals, since samples would miss a short pulse that the solver finds. */
function findAperiodic(scenario: Scenario, terms: Expr[], period: number): Expr | undefined {
  const { values } = scenario;
  const zeros = [...values.keys()].filter((name) => values.get(name) === 0);
  const system = derivedSystem(scenario.system, `forcing ${zeros.join()}`, () => ({
    compartments: terms.map(
      (term, k) => `the integral of ${quote(printExpression(term))} (${k + 1})`,
    ),
    equations: terms,
    events: [],
  }));
  const edges = range(PARTS).map((j) => (period * (j + (j && pseudoRandom(j, 0) / 2))) / PARTS);
  const times = range(PERIODS + 1).flatMap((k) => edges.map((edge) => k * period + edge));
  const atol = terms.map((term) => {
    const samples = edges.map((t) => valueAt(scenario, term, t));
    return 1e-13 * period * (largest(samples.filter(Number.isFinite)) || 1);
  });
  const start = { state: terms.map(() => 0), atol, followed: 0 };
  const integrals = runFrom({ ...scenario, system, timings: [] }, start, times);
  return terms.find((_, i) => {
    const means = range(PERIODS * PARTS).map(
      (j) => (integrals[i][j + 1] - integrals[i][j]) / (times[j + 1] - times[j]),
    );
    const [swing, noise] = [Math.max(...means) - Math.min(...means), 1e-6 * largest(means)];
    return means.some(
      (mean, j) =>
        Math.abs(mean - means[j % PARTS]) > DRIFT * Math.floor(j / PARTS) * swing + noise,
    );
  });
}

/** The expressions that a seasonal R0 rests on. */
function ratesOf({ system }: Scenario): Expr[] {
  const { equations, active } = structureOf(system);
  return [...pick(equations, active), ...pulsesOf(system).flatMap((it) => actionsOf(system, it))];
}

function schedulesUsed(scenario: Scenario): [string, Schedule][] {
  if (scenario.schedules.size === 0) return [];
  const used = new Set(namesIn(ratesOf(scenario)).map(({ name }) => name));
  return [...scenario.schedules].filter(([name]) => used.has(name));
}

/** The schedules that a seasonal R0 takes to repeat. */
export const repeatedSchedules = (scenario: Scenario, period: number): string[] =>
  schedulesUsed(scenario)
    .filter(([name, schedule]) => attempt(() => checkSchedule(name, schedule, period)) !== null)
    .map(([name]) => name);

/** Refuses unless the rates repeat after `period`. */
export function checkPeriod(scenario: Scenario, period: number): void {
  const values = new Map(scenario.values);
  for (const [name, schedule] of schedulesUsed(scenario)) {
    checkSchedule(name, schedule, period);
    values.set(name, largest([...schedule.values]));
  }
  const held = { ...scenario, values, schedules: new Map() };
  const forcing = forcingTerms(held, ratesOf(scenario), period);
  const terms = [...forcing.keys()];
  if (terms.length === 0) return;
  const fault =
    [...forcing].find(([, { trend, isSlow }]) => trend || isSlow)?.[0] ??
    findAperiodic(held, terms, period);
  if (!fault) return;
  refuse(
    `The term ${quote(printExpression(fault))} does not repeat after ${brief(period)}, so there is no seasonal R0. ${REMEDY}`,
  );
}
