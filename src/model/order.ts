import type { Input } from './input.js';
import { perCell } from './strata/routes.js';
import type { System } from './system.js';
import { list } from './wording.js';

const readOne = (input: Input): number =>
  input.number('a number above 0 and at most 1', (order) => order > 0 && order <= 1);

/** The order of each compartment. One that an object leaves out keeps its entry of `defaults`. */
export function readOrder(
  input: Input,
  compartments: readonly string[],
  defaults: readonly number[],
): readonly number[] {
  if (!input.given) return defaults;
  if (input.isList) {
    const orders = input.items().map(readOne);
    if (orders.length === compartments.length) return orders;
    const wanted = `one order for all, or one for each of ${list(compartments)}`;
    input.fail(`${input.label} lists ${orders.length} orders. Give ${wanted}.`);
  }
  const orders = [...defaults];
  if (!input.isRecord) return orders.fill(readOne(input));
  for (const [name, order] of input.entries()) {
    orders[order.indexIn(compartments, 'compartment', name)] = readOne(order);
  }
  return orders;
}

/** The option `order`, for each compartment. The cells of a written one share its order. */
export function readOrders(
  { compartments, order, strata }: System,
  input: Input,
): readonly number[] {
  if (!strata || !input.given) return readOrder(input, compartments, order);
  const orders = readOrder(input, strata.written.compartments, strata.written.order);
  return perCell(strata.blocks, orders);
}

/** One order for all, or else that of each written compartment by name. */
export function orderByName(
  { compartments, strata }: System,
  orders: readonly number[],
): number | Record<string, number> {
  if (orders.every((order) => order === orders[0])) return orders[0];
  return Object.fromEntries(
    strata
      ? [...strata.blocks].map(([name, { first }]) => [name, orders[first]])
      : compartments.map((name, i) => [name, orders[i]]),
  );
}
