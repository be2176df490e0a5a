// Lays a model out for Gillespie's method, as assembly/stochastic/blocked.ts describes it.
import { bounds, type Range } from '../model/expression/bounds.js';
import { add, multiply } from '../model/expression/build.js';
import { fold, literal, namesIn, symbol, ZERO, type Expr } from '../model/expression/tree.js';
import type { System } from '../model/system.js';
import { blockSums, guardedRates } from './flow-rates.js';
import type { Layout } from './graph.js';
import { packChanges, packLists, type Changes } from './lists.js';
import { compileRoutine, compileRoutines, type Program } from './program.js';
import { extractTotals, type Total } from './totals.js';

/** Up to this many flows, evaluating every rate at every event is quickest. */
export const SMALL_MODEL = 24;
const SMALLEST_BLOCK = 4;
/** A count that more blocks than this read is a hub, unless there are too many such. */
const MOST_READERS = 12;
const MOST_HUBS = 8;

export interface Blocks {
  readonly program: Program;
  readonly blockSize: number;
  /** Computes the counts that follow the compartments in the state, if there are any. */
  readonly totals?: Program;
  /** The length of the state, with the totals and the window's ranges. */
  readonly length: number;
  readonly changes: Changes;
  readonly readers: Int32Array;
  /** What the window spans besides the time. There is none if the rates are exact between events. */
  readonly window?: { readonly schedules: readonly string[]; readonly hubs: readonly number[] };
}

function split(rates: readonly Expr[], size: number): Expr[][] {
  const length = Math.ceil(rates.length / size);
  return Array.from({ length }, (_, block) => rates.slice(block * size, (block + 1) * size));
}

function cost(exprs: readonly Expr[]): number {
  const done = new Map<Expr, unknown>();
  for (const expr of exprs) fold(expr, () => 0, done);
  return done.size;
}

/** Each block computes anew what it shares with others. Blocks grow until that at most doubles the work. */
function chooseBlockSize(rates: readonly Expr[]): number {
  const budget = 2 * cost(rates);
  let size = SMALLEST_BLOCK;
  for (; size < rates.length; size *= 2) {
    let spent = 0;
    if (split(rates, size).every((block) => (spent += cost(block)) <= budget)) break;
  }
  return size;
}

/** What each flow changes, among the compartments and the totals that follow them. */
function changesOf({ flows = [], compartments }: System, totals: readonly Total[]): Changes {
  const memberships = compartments.map((): [number, number][] => []);
  totals.forEach((total, k) => {
    for (const [i, weight] of total) memberships[i].push([compartments.length + k, weight]);
  });
  return packChanges(
    flows.map(({ change }) => {
      const all = new Map(change);
      for (const [i, amount] of change) {
        for (const [k, weight] of memberships[i]) all.set(k, (all.get(k) ?? 0) + weight * amount);
      }
      return new Map([...all].filter(([, amount]) => amount !== 0));
    }),
  );
}

export function layOutBlocks(system: System, layout: Layout): Blocks {
  const guarded = guardedRates(system, true);
  const isSmall = guarded.length <= SMALL_MODEL;
  const { exprs: rates, totals } = isSmall
    ? { exprs: guarded, totals: new Map<string, Total>() }
    : extractTotals(guarded, layout.variables);
  const counts = [...system.compartments, ...totals.keys()];
  const variables = new Map(counts.map((name, i) => [name, i]));
  const changes = changesOf(system, [...totals.values()]);
  const blockSize = isSmall ? rates.length : chooseBlockSize(rates);
  const blocks = split(rates, blockSize);

  const readers = new Map<string, Set<number>>();
  blocks.forEach((block, b) => {
    for (const { name } of namesIn(block))
      readers.set(name, (readers.get(name) ?? new Set<number>()).add(b));
  });
  const changed = new Set(changes.targets.subarray(rates.length + 1));
  const busy = counts.filter(
    (name, i) => changed.has(i) && (readers.get(name)?.size ?? 0) > MOST_READERS,
  );
  const hubs = busy.length <= MOST_HUBS ? busy : [];
  const schedules = [...layout.scheduled].filter((name) => readers.has(name));

  const hasWindow = readers.has('t') || schedules.length + hubs.length > 0;
  const ranges = new Map<string, Range>();
  for (const name of hasWindow ? ['t', ...schedules, ...hubs] : []) {
    const ends = [symbol(`least ${name}`), symbol(`greatest ${name}`)] as const;
    for (const end of ends) variables.set(end.name, variables.size);
    ranges.set(name, ends);
  }
  const ceilings = hasWindow ? bounds(rates, ranges).map(([, high]) => high) : [];
  const sumOf = (total: Total): Expr =>
    [...total].reduce<Expr>(
      (sum, [i, by]) => add(sum, multiply(literal(by), symbol(counts[i]))),
      ZERO,
    );
  const routines = [
    ...blocks.map(blockSums),
    ...split(ceilings, blockSize).map((block) => blockSums(block).slice(0, 2)),
  ];
  return {
    program: compileRoutines(routines, { ...layout, variables }),
    blockSize,
    totals: totals.size > 0 ? compileRoutine([...totals.values()].map(sumOf), layout) : undefined,
    // Totals are written in whole pairs.
    length: variables.size + (hasWindow ? 0 : totals.size % 2),
    changes,
    readers: packLists(
      counts.map((name) => (hubs.includes(name) ? [] : (readers.get(name) ?? []))),
    ),
    window: hasWindow ? { schedules, hubs: hubs.map((name) => counts.indexOf(name)) } : undefined,
  };
}
