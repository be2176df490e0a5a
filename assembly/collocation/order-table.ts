import { padded, Vector } from '../linalg/vector';

/**
 * The orders of the compartments, by pairs, without the pairs that repeat the one before. What depends
 * only on the order then takes no room in a model of many groups.
 */
@final
export class OrderTable {
  readonly orders: Vector;
  length: i32 = 0;
  private readonly places: StaticArray<i32>;

  constructor(given: Vector, size: i32) {
    const orders = Vector.zeros(size);
    const places = new StaticArray<i32>(padded(size));
    let length = 0;
    for (let i = 0; i < size; i += 2) {
      const pair = f64x2(given[i], given[min(i + 1, size - 1)]);
      if (i == 0 || v128.any_true(f64x2.ne(pair, orders.pair(length - 2)))) length += 2;
      orders.setPair(length - 2, pair);
      places[i] = length - 2;
    }
    this.orders = orders;
    this.places = places;
    this.length = length;
  }

  /** Whether all compartments have one order. */
  @inline
  get isUniform(): bool {
    return this.length == 2 && this.orders[0] == this.orders[1];
  }

  /** Where the orders of compartments i and i + 1 are, for an even i. */
  @inline
  placeOf(i: i32): i32 {
    return this.places[i];
  }
}
