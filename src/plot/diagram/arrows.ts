import { add, multiply } from '../../model/expression/build.js';
import { literal } from '../../model/expression/tree.js';
import type { Flow, System } from '../../model/system.js';
import { transfersOf, type Transfer } from './transfers.js';

export interface Arrow extends Transfer {
  /** Whether it brings new infections. */
  readonly infects: boolean;
}

/** A jump is an arrow as far as one compartment's loss is another's gain, and enters or leaves beyond. */
function transfersOfFlow({ change, rate }: Flow): Transfer[] {
  const amounts = new Map(change);
  const times = (amount: number): Transfer['rate'] => multiply(literal(Math.abs(amount)), rate);
  const [losers, gainers] = [-1, 1].map((sign) => [...change].filter(([, by]) => sign * by > 0));
  const transfers: Transfer[] = [];
  if (losers.length === 1 && gainers.length === 1) {
    const [[from, lost], [to, gained]] = [losers[0], gainers[0]];
    const moved = Math.min(-lost, gained);
    transfers.push({ from, to, rate: times(moved) });
    amounts.set(from, lost + moved).set(to, gained - moved);
  }
  for (const [i, amount] of amounts) {
    if (amount !== 0) transfers.push({ [amount > 0 ? 'to' : 'from']: i, rate: times(amount) });
  }
  return transfers;
}

/**
 * One arrow for each ordered pair of the `shown` compartments, and one in and one out for each. Ends
 * are places in `shown`, and a compartment that is not shown counts as outside.
 */
export function arrowsOf(system: System, shown: readonly number[]): Arrow[] {
  const infected = new Set<number | undefined>(system.infected);
  const judge = (transfer: Transfer, stated?: boolean): Arrow => ({
    ...transfer,
    infects: infected.has(transfer.to) && (stated ?? !infected.has(transfer.from)),
  });
  const all = system.flows
    ? system.flows.flatMap((flow) =>
        transfersOfFlow(flow).map((each) => judge(each, flow.infection)),
      )
    : transfersOf(system, shown).map((each) =>
        judge(each, each.from === undefined ? false : undefined),
      );

  const places = new Map<number | undefined, number>(shown.map((index, place) => [index, place]));
  const merged = new Map<string, Arrow>();
  for (const { rate, infects, ...ends } of all) {
    const [from, to] = [places.get(ends.from), places.get(ends.to)];
    if (from === to) continue;
    const earlier = merged.get(`${from} ${to}`);
    merged.set(`${from} ${to}`, {
      from,
      to,
      rate: earlier ? add(earlier.rate, rate) : rate,
      infects: infects || Boolean(earlier?.infects),
    });
  }
  return [...merged.values()];
}
