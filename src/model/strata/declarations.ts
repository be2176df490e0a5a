import { sumAll } from '../expression/build.js';
import type { Expr } from '../expression/tree.js';
import type { Input } from '../input.js';
import { readAxes, type Axes } from './axes.js';
import { readValuesOrEntries, TABLE_KEYS, type Table } from './table.js';

/** By which strata a model's compartments and parameters are split, and their tables. */
export class Declarations {
  readonly axes = new Map<string, Axes>();
  readonly tables = new Map<string, Table<Expr>>();

  constructor(readonly strata: Axes) {}

  /**
   * Reads the value of a compartment or a parameter, in its short or its long form. For a table it
   * returns only a stand-in, which uses the names that its cells do.
   */
  read(name: string, input: Input, isCompartment: boolean, read: (input: Input) => Expr): Expr {
    const { strata } = this;
    if (isCompartment) this.axes.set(name, strata);
    if (input.isList && strata.length > 0)
      input.fail(
        `${input.label} does not name its strata. Write { by: ${strata[0].name}, values: […] }.`,
      );
    if (!input.isRecord) return read(input);
    const [by, ...sources] = TABLE_KEYS.map((key) => input.get(key));
    const isTable = sources.some(({ given }) => given);
    if (by.given && strata.length === 0)
      by.fail(`${by.label} needs "strata" in the model. Add them.`);
    if (isTable && !by.given) input.fail(`${input.label} is a table. Name its strata under "by".`);
    if (by.given) this.axes.set(name, readAxes(by, strata, !isCompartment));
    if (input.get('value').isList)
      input.fail(`${input.label} has a list as its "value". Write "values".`);
    if (!isTable) return read(input.get('value'));
    const formulas: Expr[] = [];
    const readCell = (cell: Input): Expr => formulas[formulas.push(read(cell)) - 1];
    const table = readValuesOrEntries(input, this.axes.get(name) as Axes, readCell);
    this.tables.set(name, table);
    return sumAll(formulas);
  }
}
