// Who moves where, by the flows and by the terms of the equations.
import { groupsOf, offsetOf, without, type Group } from '../../model/strata/axes.js';
import { memoize, writtenOf, type System } from '../../model/system.js';
import { sum } from '../../sum.js';
import { ledgerOf } from './ledger.js';

/** Calls `link` for the cells of two written compartments that agree in the strata that both have. */
function linkCells(
  { strata }: System,
  ends: readonly [number, number],
  link: (from: number, to: number) => void,
): void {
  if (!strata) return link(...ends);
  const [from, to] = ends.map((i) => strata.blocks.get(strata.written.compartments[i])!);
  const sourcesOf = (group: Group): Group[] => groupsOf(without(from.axes, to.axes), group);
  groupsOf(to.axes).forEach((group, k) => {
    for (const other of sourcesOf(group))
      link(from.first + offsetOf(from.axes, other), to.first + k);
  });
}

function readSources(system: System): number[][] {
  const sources = system.compartments.map((): number[] => []);
  const infected = new Set(system.infected);
  for (const { change } of system.flows ?? []) {
    const losers = [...change.keys()].filter((i) => change.get(i)! < 0);
    // A cell that bursts does not become its virions.
    const most = losers.every((i) => infected.has(i))
      ? -sum(losers.map((i) => change.get(i)!))
      : Infinity;
    change.forEach((by, i) => by > 0 && by <= most && sources[i].push(...losers));
  }
  if (writtenOf(system).unbalanced.size === 0) return sources;
  ledgerOf(system).byOwner.forEach((entries, target) => {
    for (const source of new Set(entries.flatMap((entry) => entry.sources)))
      if (source !== target) linkCells(system, [source, target], (i, j) => sources[j].push(i));
  });
  return sources;
}

/** For each compartment, those whose members move into it. */
export const sourcesOf = (system: System): readonly (readonly number[])[] =>
  memoize(system, 'sources', () => readSources(system));
