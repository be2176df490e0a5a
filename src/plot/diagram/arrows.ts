import { add, multiply, negate, subtract } from '../../model/expression/build.js';
import { printExpression } from '../../model/expression/print.js';
import { literal, type Expr } from '../../model/expression/tree.js';
import type { Flow, System } from '../../model/system.js';
import { quote } from '../../model/wording.js';
import { transfersOf, withoutSign, type Transfer } from './transfers.js';

/** A transfer, and the groups between which it leads, in words. */
export interface Movement extends Transfer {
  readonly groups?: string;
  /** As a flow states it. */
  readonly infection?: boolean;
}

/** An event's move, under its name in quotes and any groups between which it leads. */
export interface EventMove extends Omit<Transfer, 'rate'> {
  readonly name: string;
}

/** One from a compartment to itself leads between its groups. */
export interface Arrow extends Omit<Transfer, 'rate'> {
  /** The total for each choice of groups. Without any, only events move along it. */
  readonly rates: ReadonlyMap<string, Expr>;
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

/** `by` is the value of `amount`, or 0 if that is not known. */
export function amountOf(index: number, amount: Expr, by: number): Amount {
  const [bare, written] = withoutSign(amount, 1);
  const sign = Math.sign(by) || written;
  const size = sign === written ? bare : negate(bare);
  return { index, end: sign > 0 ? 'to' : 'from', size, value: Math.abs(by) };
}

const amountsOf = ({ change, amounts }: Flow): Amount[] =>
  [...new Set([...change.keys(), ...(amounts?.keys() ?? [])])].map((index) => {
    const by = change.get(index) ?? 0;
    return amountOf(index, amounts?.get(index) ?? literal(by), by);
  });

/** A jump is an arrow as far as one compartment's loss is another's gain, and enters or leaves beyond. */
export function transfersOfJump(amounts: readonly Amount[], rate: Expr): Transfer[] {
  const times = (size: Expr): Expr => multiply(size, rate);
  const alone = ({ index, end, size }: Amount): Transfer => ({ [end]: index, rate: times(size) });
  const [lost, gained] = ['from', 'to'].map((end) => amounts.find((it) => it.end === end));
  if (amounts.length !== 2 || !lost || !gained) return amounts.map(alone);
  const [less, more] = lost.value <= gained.value ? [lost, gained] : [gained, lost];
  const moved = { from: lost.index, to: gained.index, rate: times(less.size) };
  if (printExpression(less.size) === printExpression(more.size)) return [moved];
  return [moved, alone({ ...more, size: subtract(more.size, less.size) })];
}

/** What the written equations of the `shown` compartments move. What comes from outside infects nobody. */
export const movementsInEquations = (system: System, shown: readonly number[]): Movement[] =>
  transfersOf(
    system,
    shown.filter((i) => system.unbalanced.has(i)),
  ).map((it) => ({
    ...it,
    infection: it.from === undefined ? false : undefined,
  }));

/** All that moves in a model without strata. */
export const movementsOf = (system: System, shown: readonly number[]): (Movement | EventMove)[] => [
  ...(system.flows ?? []).flatMap((flow) =>
    transfersOfJump(amountsOf(flow), flow.rate).map((it) => ({ ...it, infection: flow.infection })),
  ),
  ...movementsInEquations(system, shown),
  ...system.events.flatMap(({ name, moves }) =>
    moves.map(({ from, to }) => ({ from, to, name: quote(name) })),
  ),
];

/**
 * One arrow for each ordered pair of the `shown` compartments, and one in and one out for each. Ends
 * are places in `shown`, and a compartment that is not shown counts as outside.
 */
export function arrowsOf(
  movements: readonly (Movement | EventMove)[],
  shown: readonly number[],
  infectedOnes: readonly number[],
): Arrow[] {
  const infected = new Set<number | undefined>(infectedOnes);
  const places = new Map<number | undefined, number>(shown.map((index, place) => [index, place]));
  const merged = new Map<
    string,
    { rates: Map<string, Expr>; infects: boolean; events: string[] }
  >();
  for (const movement of movements) {
    const [from, to] = [places.get(movement.from), places.get(movement.to)];
    if (from === undefined && to === undefined) continue;
    const key = `${from} ${to}`;
    const arrow = merged.get(key) ?? {
      from,
      to,
      rates: new Map<string, Expr>(),
      infects: false,
      events: [] as string[],
    };
    merged.set(key, arrow);
    if ('name' in movement) arrow.events.push(movement.name);
    else {
      const { rate, groups = '', infection = !infected.has(movement.from) } = movement;
      const earlier = arrow.rates.get(groups);
      arrow.rates.set(groups, earlier ? add(earlier, rate) : rate);
      arrow.infects ||= infected.has(movement.to) && infection;
    }
  }
  return [...merged.values()];
}
