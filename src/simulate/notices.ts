// Warnings about what a model says, which hold however it is solved.
import { evaluatorAt } from '../model/evaluator.js';
import { argsOf, namesIn } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import { memoize, type Flow, type System } from '../model/system.js';
import { brief, list, quote } from '../model/wording.js';

/** A rate per head that would turn its source over more often than this in a run is no such rate. */
const MOST_TURNOVERS = 2000;
/** At how many times a rate is looked at. */
const SAMPLES = 8;
const MOST_SUSPECTS = 2000;

/** Whether a rate uses its source at most as a part of a divisor, such as N. */
function ignoresItsSource({ compartments, expand }: System, { from, rate }: Flow): boolean {
  if (from === undefined) return false;
  const nodes = new Set([expand(rate)]);
  for (const node of nodes) {
    if (node.op === 'name' && node.name === compartments[from]) return false;
    for (const arg of argsOf(node).slice(0, node.op === '/' ? 1 : undefined)) nodes.add(arg);
  }
  return true;
}

/** The first cell of each written flow. */
const firstCells = (flows: readonly Flow[]): Flow[] =>
  flows.filter((flow, j) => flow.origin !== flows[j - 1]?.origin);

function flowsThatIgnoreTheirSource(system: System): Flow[] {
  return memoize(system, 'flows that ignore their source', () => {
    const { flows = [] } = system;
    const suspects = firstCells(flows).filter((flow) => ignoresItsSource(system, flow));
    const origins = new Set(suspects.map(({ origin }) => origin));
    return flows.filter(({ origin }) => origins.has(origin)).slice(0, MOST_SUSPECTS);
  });
}

function ratesPerHead(scenario: Scenario, from: number, until: number): string[] {
  const { system, initial } = scenario;
  const suspects = flowsThatIgnoreTheirSource(system);
  if (suspects.length === 0) return [];
  const evaluators = Array.from({ length: SAMPLES + 1 }, (_, k) =>
    evaluatorAt(scenario, initial, from + ((until - from) * k) / SAMPLES),
  );
  const perHead = suspects.filter(({ rate }) => {
    const largest = Math.max(...evaluators.map((valueOf) => valueOf(rate)));
    // A bare number from 1 up is a count, as of doses a day.
    const isBare = namesIn(rate).every(({ name }) => name === 't');
    return largest > 0 && (largest < 1 || (!isBare && largest * (until - from) <= MOST_TURNOVERS));
  });
  const [first, ...others] = firstCells(perHead);
  if (!first) return [];
  const source = system.compartments[first.from as number];
  const more = others.length > 0 ? ` Likewise ${list(others.map(({ label }) => label))}.` : '';
  return [
    `The rate of ${first.label} does not depend on ${source}. A rate is a total: if it is meant per head, ` +
      `multiply it by ${source}, and otherwise stop it with if(${source} > 0, …, 0).${more}`,
  ];
}

function outsideTheRun(
  { system, schedules, timings }: Scenario,
  from: number,
  until: number,
): string[] {
  const late = [...schedules].filter(([, { times }]) => times.length > 1 && times[0] >= until);
  const used = late.length > 0 ? namesIn(system.equations.map(system.expand)) : [];
  const remedy = 'Check its times and their unit.';
  const found = late
    .filter(([name]) => used.some((it) => it.name === name))
    .map(
      ([name, { times, values }]) =>
        `The schedule of ${name} starts at t = ${brief(times[0])}, and the run ends at ${brief(until)}, so it stays at ${brief(values[0])}. ${remedy}`,
    );
  const rounding = 8 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(until));
  const missed = system.events.filter((_, e) => {
    const { at, every, after } = timings[e];
    const next = (time: number): number =>
      time >= from - rounding
        ? time
        : time + every * Math.max(1, Math.ceil((from - rounding - time) / every));
    return at.length > 0 && at.every((time) => next(time + after) > until + rounding);
  });
  if (missed.length === 0) return found;
  const [first, ...others] = missed.map(({ name }) => quote(name));
  const when = timings[system.events.indexOf(missed[0])].at[0] < from ? 'before' : 'after';
  const more = others.length > 0 ? ` Likewise ${list(others)}.` : '';
  const problem = `The event ${first} lies ${when} the run from ${brief(from)} to ${brief(until)}, and never fires.`;
  return [...found, `${problem} ${remedy}${more}`];
}

export function notices(scenario: Scenario, from: number, until: number): string[] {
  return [
    ...ratesPerHead(scenario, from, until),
    ...(scenario.system.strata?.arrays.doubts ?? []),
    ...outsideTheRun(scenario, from, until),
  ];
}
