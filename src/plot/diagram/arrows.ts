import { add, multiply, negate, subtract } from '../../model/expression/build.js';
import { printExpression } from '../../model/expression/print.js';
import { literal, type Expr } from '../../model/expression/tree.js';
import type { Flow, System } from '../../model/system.js';
import { transfersOf, withoutSign, type Transfer } from './transfers.js';

/** Without a `rate`, only events move along it. */
export interface Arrow extends Partial<Transfer> {
  /** Whether it brings new infections. */
  readonly infects: boolean;
  /** The names of the events that move along it. */
  readonly events: readonly string[];
}

/** What a jump takes from one compartment, or gives to it. */
interface Amount {
  readonly index: number;
  readonly end: 'from' | 'to';
  /** Without its sign, as it is written and at the model's own values. */
  readonly size: Expr;
  readonly value: number;
}

function amountsOf({ change, amounts }: Flow): Amount[] {
  return [...new Set([...change.keys(), ...(amounts?.keys() ?? [])])].map((index) => {
    const by = change.get(index) ?? 0;
    const [bare, written] = withoutSign(amounts?.get(index) ?? literal(by), 1);
    const sign = Math.sign(by) || written;
    const size = sign === written ? bare : negate(bare);
    return { index, end: sign > 0 ? 'to' : 'from', size, value: Math.abs(by) };
  });
}

/** A jump is an arrow as far as one compartment's loss is another's gain, and enters or leaves beyond. */
function transfersOfFlow(flow: Flow): Transfer[] {
  const times = (size: Expr): Expr => multiply(size, flow.rate);
  const alone = ({ index, end, size }: Amount): Transfer => ({ [end]: index, rate: times(size) });
  const amounts = amountsOf(flow);
  const [lost, gained] = ['from', 'to'].map((end) => amounts.find((it) => it.end === end));
  if (amounts.length !== 2 || !lost || !gained) return amounts.map(alone);
  const [less, more] = lost.value <= gained.value ? [lost, gained] : [gained, lost];
  const moved = { from: lost.index, to: gained.index, rate: times(less.size) };
  if (printExpression(less.size) === printExpression(more.size)) return [moved];
  return [moved, alone({ ...more, size: subtract(more.size, less.size) })];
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
    events: [],
  });
  const written = shown.filter((i) => system.unbalanced.has(i));
  const all: Arrow[] = [
    ...(system.flows ?? []).flatMap((flow) =>
      transfersOfFlow(flow).map((each) => judge(each, flow.infection)),
    ),
    ...transfersOf(system, written).map((each) =>
      judge(each, each.from === undefined ? false : undefined),
    ),
    ...system.events.flatMap(({ name, moves: [move] }) =>
      move ? [{ from: move.from, to: move.to, infects: false, events: [name] }] : [],
    ),
  ];

  const places = new Map<number | undefined, number>(shown.map((index, place) => [index, place]));
  const merged = new Map<string, Arrow>();
  for (const { rate, infects, events, ...ends } of all) {
    const [from, to] = [places.get(ends.from), places.get(ends.to)];
    if (from === to) continue;
    const earlier = merged.get(`${from} ${to}`);
    merged.set(`${from} ${to}`, {
      from,
      to,
      rate: earlier?.rate && rate ? add(earlier.rate, rate) : (rate ?? earlier?.rate),
      infects: infects || Boolean(earlier?.infects),
      events: [...(earlier?.events ?? []), ...events],
    });
  }
  return [...merged.values()];
}
