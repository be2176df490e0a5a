// Which series have a peak that a run follows through every event, and not only at the output times.
import type { Expr } from '../model/expression/tree.js';
import type { Series } from '../model/series.js';
import type { System } from '../model/system.js';

export interface Peaks {
  /** For each series: its compartment, or −1, or −2 − k if it is the total k. */
  readonly sources: readonly number[];
  /** The compartments that each total adds up. */
  readonly totals: readonly (readonly number[])[];
}

/** The compartments of which an expression is the plain sum, if it is one. */
function termsOf(expr: Expr, places: ReadonlyMap<string, number>): number[] | undefined {
  const terms: number[] = [];
  for (const pending = [expr]; pending.length > 0;) {
    const node = pending.pop() as Expr;
    const place = node.op === 'name' ? places.get(node.name) : undefined;
    if (node.op === '+') pending.push(...node.args);
    else if (place === undefined || terms.push(place) > places.size) return undefined;
  }
  return terms;
}

/** Of the first `count` series. A total of cells stands for a compartment, and so has as exact a peak. */
export function peaksOf(system: System, series: Series | undefined, count: number): Peaks {
  if (!series) return { sources: [...system.compartments.keys()], totals: [] };
  const places = new Map(system.compartments.map((name, i) => [name, i]));
  const totals: number[][] = [];
  const sources = series.exprs.slice(0, count).map((expr) => {
    const terms = termsOf(system.expand(expr), places);
    if (terms?.length === 1) return terms[0];
    return terms && system.strata ? -1 - totals.push(terms) : -1;
  });
  return { sources, totals };
}
