// Writes out each flow in every group.
import { checkLimit, LIMITS } from '../../limits.js';
import { add } from '../expression/build.js';
import { apply, literal, symbol, ZERO, type Expr } from '../expression/tree.js';
import type { Input } from '../input.js';
import type { Flow } from '../system.js';
import { quote } from '../wording.js';
import type { Arrays } from './arrays.js';
import { moved, sizeOf, suffixOf, type Axes, type Axis, type Group } from './axes.js';
import type { Field } from './field.js';
import { rowsOf } from './matrix.js';
import { cellOf, endOf, Routes, type Block, type End } from './routes.js';

const REMEDY = 'Merge groups, or give a sparse matrix by its "entries".';

/** The cells of the model's compartments. */
export interface Cells {
  readonly arrays: Arrays;
  readonly blocks: ReadonlyMap<string, Block>;
  readonly names: readonly string[];
}

function readVia(input: Input, { along, axes }: Routes, arrays: Arrays): Field {
  const names = [...arrays.fields.keys()];
  const via = arrays.of(symbol(names[input.indexIn(names, 'name')]), input);
  if (!along || rowsOf(via.axes) !== along)
    input.fail(`${input.label} needs "along", and a matrix whose "by" has that stratum twice.`);
  return arrays.within(symbol(input.text()), input, [...axes, along.columns as Axis], 'its flow');
}

/** The jump of a flow with a `change`, in one group. */
function changeIn(group: Group, ends: readonly End[], amounts: readonly Field[]): Partial<Flow> {
  const sums = new Map<number, Expr>();
  ends.forEach((end, k) => {
    const cell = cellOf(end, group);
    sums.set(cell, add(sums.get(cell) ?? ZERO, amounts[k].at(group)));
  });
  const computed = [...sums].filter(([, by]) => by.op !== 'number');
  const values = [...sums].map(([i, by]) => [i, by.op === 'number' ? by.value : 1] as const);
  return {
    change: new Map(values.filter(([, by]) => by !== 0)),
    amounts: computed.length > 0 ? new Map(computed) : undefined,
  };
}

/** Adds the cells of one written flow to `flows`, and returns the strata that it keeps apart. */
export function writeOutFlow(written: Flow, input: Input, cells: Cells, flows: Flow[]): Axes {
  const { arrays, blocks, names } = cells;
  const { name, infection, parts } = written;
  const [source, target] = ['from', 'to'].map((key) =>
    input.get(key).optional((it) => endOf(it.text(), blocks, it)),
  );
  const changes = input.get('change');
  const ends = [...(parts?.keys() ?? [])].map((text) => endOf(text, blocks, changes.get(text)));
  const isLoss = ({ text }: End): boolean => {
    const by = parts?.get(text) ?? literal(0);
    return by.op === 'neg' || (by.op === 'number' && by.value < 0);
  };
  const routes = new Routes(
    source ? [source] : ends.filter(isLoss),
    target ? [target] : ends.filter((end) => !isLoss(end)),
    input,
    arrays.strata,
  );
  const { axes, groups, along } = routes;
  const rates = arrays.within(written.rate, input.get('rate'), axes, 'its flow');
  const amounts = ends.map(({ text }) =>
    arrays.within(parts?.get(text) as Expr, changes.get(text), axes, 'its flow'),
  );
  const via = input.get('via').optional((it) => readVia(it, routes, arrays));
  const each = via && !via.partners ? sizeOf([along as Axis]) - 1 : 1;
  checkLimit(flows.length + groups.length * each, LIMITS.cellFlows, 'flows in all groups', REMEDY);

  const origin = input.path[1] as number;
  for (const group of groups) {
    const from = source && cellOf(source, group);
    for (const destination of routes.destinations(group, via)) {
      const to = target && cellOf(target, destination);
      if (from !== undefined && from === to) continue;
      const change = new Map<number, number>();
      if (from !== undefined) change.set(from, -1);
      if (to !== undefined) change.set(to, 1);
      const pair = via && moved(destination, along as Axis, group[(along as Axis).slot]);
      const rate = pair ? apply('*', via.at(pair), rates.at(group)) : rates.at(group);
      const label =
        parts || (name !== undefined && !via)
          ? (name === undefined ? written.label : quote(name)) + suffixOf(axes, group)
          : `${names[from ?? -1] ?? 'birth'} → ${names[to ?? -1] ?? 'death'}`;
      const flow: Flow = { label, name, from, to, change, rate, infection, origin, group };
      flows.push(parts ? { ...flow, ...changeIn(group, ends, amounts) } : flow);
    }
    checkLimit(flows.length, LIMITS.cellFlows, 'flows in all groups', REMEDY);
  }
  return axes;
}
