import type { Input } from './input.js';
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
