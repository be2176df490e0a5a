// Writes a stratified model out as a System with a compartment for each cell. Every method and analysis
// then serves it as it is, and the compiler rolls the cells' expressions back into loops.
import { checkLimit, LIMITS } from '../../limits.js';
import { literal, symbol, ZERO, type Expr } from '../expression/tree.js';
import { balance } from '../flows.js';
import type { Input } from '../input.js';
import { isSchedule, type Schedule } from '../schedule.js';
import type { Flow, System } from '../system.js';
import { Arrays } from './arrays.js';
import { baseOf, columnsIn, groupsOf, offsetOf, sizeOf, suffixOf, type Axes } from './axes.js';
import type { Declarations } from './declarations.js';
import { writeOutEvent } from './events.js';
import { Kind, support, tabulate, type Field } from './field.js';
import { writeOutFlow, type Cells } from './flows.js';
import { asData, dataField, partnersIn } from './matrix.js';
import { perCell, type Block } from './routes.js';
import type { Travel } from './travel.js';
import { cellAt } from './table.js';

/** How the cells of a System arose. */
export interface Strata extends Cells {
  /** The model as it is written, with one compartment for all its cells. It is for showing, not for running. */
  readonly written: System;
  /** The matrices that are held as data. They are no parameters of the System. */
  readonly matrices: ReadonlyMap<string, Float64Array>;
  /** The strata that each written flow keeps apart. */
  readonly flowAxes: readonly Axes[];
  readonly travels: readonly Travel[];
}

class Stratifier {
  readonly arrays: Arrays;
  readonly parameters = new Map<string, Expr | Schedule>();
  readonly matrices = new Map<string, Float64Array>();
  readonly blocks = new Map<string, Block>();
  readonly names: string[] = [];
  readonly initial: Expr[] = [];
  private readonly settable: ReadonlySet<string>;

  constructor(
    readonly written: System,
    private readonly declared: Declarations,
  ) {
    this.arrays = new Arrays(declared.strata, declared.axes);
    this.settable = new Set(written.events.flatMap(({ set }) => [...set.keys()].map(baseOf)));
  }

  addParameter(name: string, own: Expr | Schedule, input: Input): void {
    if (isSchedule(own)) {
      this.parameters.set(name, own);
      this.arrays.fields.set(name, this.arrays.of(symbol(name), input));
      return;
    }
    const table = this.declared.tables.get(name);
    const isSet = this.settable.has(name);
    const data = table && !table.listed && !isSet && asData(table);
    if (data) {
      this.matrices.set(name, data);
      this.arrays.fields.set(name, dataField(name, table.axes));
      return;
    }
    const values = this.valuesOf(name, own, input);
    const { axes } = values;
    // A matrix that follows others stays a formula, in which they can still be data.
    if (!table && !isSet && columnsIn(axes) && !this.declared.axes.has(name)) {
      this.arrays.fields.set(name, values);
      return;
    }
    const remedy = `Leave ${name} as it is, and multiply it by a parameter that the event sets.`;
    if (isSet) checkLimit(sizeOf(axes), LIMITS.cellValues, 'values that an event sets', remedy);
    const partners = isSet ? undefined : values.partners;
    const cells = new Map<number, Expr>();
    for (const group of support({ ...values, partners })) {
      const cell = name + suffixOf(axes, group);
      this.parameters.set(cell, values.at(group));
      cells.set(offsetOf(axes, group), symbol(cell));
    }
    checkLimit(this.parameters.size, LIMITS.cellValues, 'values of parameters', 'Merge groups.');
    const at: Field['at'] = (group) => cells.get(offsetOf(axes, group)) ?? ZERO;
    this.arrays.fields.set(name, { axes, kind: Kind.Constant, at, partners });
  }

  addCompartment(name: string, own: Expr, input: Input): void {
    const axes = this.declared.axes.get(name) as Axes;
    const [values, { names }] = [this.valuesOf(name, own, input), this];
    this.blocks.set(name, { axes, first: names.length });
    const cells = tabulate(axes, Kind.Additive, (group) => {
      this.initial.push(values.at(group));
      return symbol(names[names.push(name + suffixOf(axes, group)) - 1]);
    });
    this.arrays.fields.set(name, cells);
  }

  /** Expressions by written compartment, as those of the cells. */
  byCell(terms: ReadonlyMap<number, Expr>, input: Input): Map<number, Expr> {
    const cells = [...terms].flatMap(([i, term]) => {
      const name = this.written.compartments[i];
      const { axes, first } = this.blocks.get(name) as Block;
      const field = this.arrays.within(term, input.get(name), axes, name);
      return groupsOf(axes).map((group, k) => [first + k, field.at(group)] as const);
    });
    return new Map(cells);
  }

  private valuesOf(name: string, own: Expr, input: Input): Field {
    const { arrays, declared } = this;
    const [axes, table] = [declared.axes.get(name), declared.tables.get(name)];
    if (!axes) return arrays.of(own, input);
    if (!table) return { ...arrays.within(own, input, axes, name), axes };
    const at: Field['at'] = (group) => {
      const cell = cellAt(table, offsetOf(axes, group));
      return typeof cell === 'number'
        ? literal(cell)
        : arrays.within(cell, input, [], 'a cell').at([]);
    };
    return { axes, kind: Kind.Constant, at, partners: partnersIn(table) };
  }
}

export function stratify(written: System, declared: Declarations, spec: Input): System {
  const sizes = written.compartments.map((name) => sizeOf(declared.axes.get(name) as Axes));
  const size = sizes.reduce((a, b) => a + b);
  checkLimit(size, LIMITS.cells, 'compartments in all groups', 'Merge groups.');
  const cells = new Stratifier(written, declared);
  const { arrays, blocks, names, parameters, matrices, initial } = cells;
  for (const [name, own] of written.parameters)
    cells.addParameter(name, own, spec.get('parameters').get(name));
  written.compartments.forEach((name, i) =>
    cells.addCompartment(name, written.initial[i], spec.get('compartments').get(name)),
  );
  for (const [name, own] of written.definitions)
    arrays.fields.set(name, arrays.of(own, spec.get('definitions').get(name)));

  const items = spec.get('flows').items();
  let count = 0;
  const parts = items.map((item, j) => {
    const part = writeOutFlow(written.flows?.[j] as Flow, item, cells, count);
    count += part.flows.length;
    return part;
  });
  const [flows, flowAxes] = [parts.flatMap((part) => part.flows), parts.map(({ axes }) => axes)];
  if (written.flows && flows.length === 0)
    spec.get('flows').fail('No flow leads from one group to another. Add groups or flows.');
  const given = [...written.unbalanced].map((i) => [i, written.equations[i]] as const);
  const equations = cells.byCell(new Map(given), spec.get('equations'));
  const triggers = spec.get('events').items();
  const events = triggers.flatMap((item, e) => writeOutEvent(written.events[e], item, cells));
  checkLimit(events.length, LIMITS.events, 'events in all groups', 'Write sum(…) in a condition.');
  const noise = spec.get('noise').items();
  const firsts = [...blocks.values()].map(({ first }) => first);
  return {
    ...written,
    compartments: names,
    initial,
    parameters,
    definitions: new Map(),
    expand: (expr) => expr,
    flows: written.flows && flows,
    equations: balance(
      parts.flatMap(({ terms }) => terms),
      size,
    ).map((sum, i) => equations.get(i) ?? sum),
    unbalanced: new Set(equations.keys()),
    newInfections:
      written.newInfections && cells.byCell(written.newInfections, spec.get('newInfections')),
    noise: written.noise?.map((terms, k) => cells.byCell(terms, noise[k])),
    events,
    infected: written.infected.flatMap((i) =>
      Array.from({ length: sizes[i] }, (_, k) => firsts[i] + k),
    ),
    order: perCell(blocks, written.order),
    strata: {
      written,
      arrays,
      blocks,
      names,
      matrices,
      flowAxes,
      travels: parts.flatMap(({ travel }) => travel ?? []),
    },
  };
}
