// Flows that lead from each group to every other, by a matrix `via`.
import { apply, ONE, symbol, type Expr } from '../expression/tree.js';
import { isName } from '../expression/tokens.js';
import type { Term } from '../flows.js';
import type { Input } from '../input.js';
import type { Flow } from '../system.js';
import { brief } from '../wording.js';
import type { Arrays } from './arrays.js';
import { moved, suffixOf, type Axis, type Group } from './axes.js';
import { constant, support, type Field } from './field.js';
import { rowsOf } from './matrix.js';
import { cellOf, type End, type Routes } from './routes.js';

/** One pair of groups. There can be a million, and a solver needs few of their parts, so those are lazy. */
class Trip implements Flow {
  private jump?: ReadonlyMap<number, number>;

  constructor(
    private readonly travel: Travel,
    readonly group: Group,
    private readonly destination: number,
    readonly from: number,
    readonly to: number,
    readonly origin = travel.written.origin,
    readonly name = travel.written.name,
    readonly infection = travel.written.infection,
  ) {}

  get label(): string {
    return `${this.travel.names[this.from]} → ${this.travel.names[this.to]}`;
  }

  get change(): ReadonlyMap<number, number> {
    return (this.jump ??= new Map([
      [this.from, -1],
      [this.to, 1],
    ]));
  }

  get rate(): Expr {
    const { via, rates, columns } = this.travel;
    return apply('*', via.at(moved(this.group, columns, this.destination)), rates.at(this.group));
  }
}

export class Travel {
  readonly via: Field;
  readonly columns: Axis;

  constructor(
    readonly written: Flow,
    readonly rates: Field,
    private readonly routes: Routes,
    private readonly input: Input,
    arrays: Arrays,
    readonly names: readonly string[],
  ) {
    const { along, axes } = routes;
    if (!isName(input.text())) input.expected('the name of a matrix, with any factor in the rate');
    input.indexIn([...arrays.fields.keys()], 'name');
    const matrix = symbol(input.text());
    if (!along || rowsOf(arrays.of(matrix, input).axes) !== along)
      input.fail(`${input.label} needs "along", and a matrix whose "by" has that stratum twice.`);
    this.columns = along.columns as Axis;
    this.via = arrays.within(matrix, input, [...axes, this.columns], 'its flow');
  }

  /** How many trips there are at most, unless the matrix is sparse. */
  get size(): number {
    return this.via.partners ? 0 : this.routes.groups.length * (this.columns.labels.length - 1);
  }

  /** Refuses a negative rate. The entries of data are 0 or more, so there the sum of each row will do. */
  check(valueOf: (expr: Expr) => number): void {
    const { via, input } = this;
    const rates = via.times?.(constant(ONE)) ?? via;
    for (const group of support(rates)) {
      const value = valueOf(rates.at(group));
      if (!(value < 0)) continue;
      input.fail(
        `The rate ${input.text()}${suffixOf(rates.axes, group)} comes to ${brief(value)}, but ${input.label} needs 0 or more. ` +
          'Correct it. On the diagonal, which is not used, write 0.',
      );
    }
  }

  trips(source: End, target: End): Flow[] {
    const { via, columns, routes } = this;
    return routes.groups.flatMap((group) => {
      const from = cellOf(source, group);
      return support(via, [columns], group).flatMap(({ [columns.slot]: j }) => {
        const to = cellOf(target, moved(group, routes.along as Axis, j));
        return from === to ? [] : new Trip(this, group, j, from, to);
      });
    });
  }

  /** What the trips add up to, in two products with the matrix, if that is data. Its diagonal cancels. */
  totals(source: End, target: End): Term[] | undefined {
    const { via, rates, routes } = this;
    if (!via.times || !source.free.includes(routes.along as Axis)) return undefined;
    const [leaving, arriving] = [via.times(constant(ONE)), via.times(rates, true)];
    return routes.groups.flatMap((group) => [
      { from: cellOf(source, group), rate: apply('*', leaving.at(group), rates.at(group)) },
      { to: cellOf(target, group), rate: arriving.at(group) },
    ]);
  }
}
