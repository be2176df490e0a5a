// The equation of each written compartment, for all its groups at once.
import { add, negate, subtract } from '../expression/build.js';
import { ZERO, type Expr } from '../expression/tree.js';
import type { ModelSpec } from '../spec.js';
import { without, type Axis } from '../strata/axes.js';
import type { Strata } from '../strata/stratify.js';
import { isLoss, writtenFlows, type FlowEnd, type WrittenFlow } from './flows.js';
import { IndexScope } from './scope.js';
import { delta, summed, times, type Index } from './tree.js';

/** Whether a flow's two ends are one cell, but for the step along its stratum. Nothing moves without one. */
const staysInPlace = ({ ends: [source, target] }: WrittenFlow): boolean =>
  source.index === target.index &&
  target.group.every((place, slot) => place === source.group[slot]);

/** What a flow along a stratum takes from a cell. */
function departures(route: WrittenFlow, along: Axis, scope: IndexScope): Expr {
  const [rate, here, skips] = [scope.index(route.flow.rate), scope.at(along), staysInPlace(route)];
  if (route.via) {
    const [pair, there] = scope.bind([along.columns as Axis]);
    return times(rate, summed(there, pair.index(route.via), skips ? here : undefined));
  }
  // From a picked last group, the arrivals cancel this.
  if (!skips || 'place' in here) return rate;
  return times(delta(here, { stratum: along, place: along.labels.length - 1 }, false), rate);
}

/** What it brings to the group `here`. */
function arrivals(route: WrittenFlow, along: Axis, here: Index, scope: IndexScope): Expr[] {
  const { flow, via } = route;
  const [source, skips, last] = [scope.at(along), staysInPlace(route), along.labels.length - 1];
  const is = (place: number, equal = true): Expr => delta(here, { stratum: along, place }, equal);
  if (via) {
    const from = (origin: IndexScope): Expr =>
      times(origin.with(along.columns as Axis, here).index(via), origin.index(flow.rate));
    if ('place' in source)
      return [skips ? times(is(source.place, false), from(scope)) : from(scope)];
    const [origin, there] = scope.bind([along]);
    return [summed(there, from(origin), skips ? here : undefined)];
  }
  if ('place' in source)
    return [times(is(Math.min(source.place + 1, last)), scope.index(flow.rate))];
  const older = times(is(0, false), scope.with(along, { ...here, shift: -1 }).index(flow.rate));
  return skips ? [older] : [older, times(is(last), scope.index(flow.rate))];
}

/** The terms, without their sign, that one end of a flow adds to the equation of the cell `cell`. */
function termsOf(route: WrittenFlow, end: FlowEnd, cell: IndexScope): Expr[] {
  const { flow, ends, free, picked, along } = route;
  const isArrival = along && end === ends[1];
  // The flow's group is the cell's on the strata that both leave open, and is gathered over on the rest.
  const [scope, gathered] = cell.picking(picked, free).bind(without(free, end.free));
  const kept = cell
    .labels(picked, free)
    .filter(({ stratum }) => end.free.includes(stratum) && !(isArrival && stratum === along));
  const deltas = [...cell.labels(end.group), ...kept].map((it) => delta(cell.at(it.stratum), it));
  const size = scope.index(isLoss(end.amount) ? negate(end.amount) : end.amount);
  const rates = isArrival
    ? arrivals(route, along, cell.at(along) as Index, scope)
    : [along ? departures(route, along, scope) : scope.index(flow.rate)];
  return rates.map((rate) =>
    deltas.reduceRight<Expr>((term, it) => times(it, term), summed(gathered, times(size, rate))),
  );
}

/** The derivative of each written compartment, in the first index of each of its strata. */
export function indexedEquations(model: ModelSpec, strata: Strata): Expr[] {
  const { compartments, equations, unbalanced } = strata.written;
  const cells = compartments.map((name) => new IndexScope(strata.arrays).over(name));
  // Gains come first, then losses, and then what moves between a compartment's own groups.
  const [gains, losses, within] = [0, 1, 2].map(() => cells.map((): [Expr, boolean][] => []));
  for (const route of writtenFlows(model, strata)) {
    const isWithin =
      route.ends.length > 1 && route.ends.every((it) => it.index === route.ends[0].index);
    for (const end of route.ends.toReversed()) {
      const loses = isLoss(end.amount);
      for (const term of termsOf(route, end, cells[end.index]))
        (isWithin ? within : loses ? losses : gains)[end.index].push([term, loses]);
    }
  }
  return cells.map((cell, i) =>
    unbalanced.has(i)
      ? cell.index(equations[i])
      : [...gains[i], ...losses[i], ...within[i]].reduce<Expr>(
          (sum, [term, loses]) => (loses ? subtract : add)(sum, term),
          ZERO,
        ),
  );
}
