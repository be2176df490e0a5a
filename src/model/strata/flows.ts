// Writes out each flow in every group.
import { checkLimit, LIMITS } from '../../limits.js';
import { add } from '../expression/build.js';
import { literal, ZERO, type Expr } from '../expression/tree.js';
import { changeBetween, type Term } from '../flows.js';
import type { Input } from '../input.js';
import type { Flow } from '../system.js';
import type { Arrays } from './arrays.js';
import { namesOf, sizeOf, suffixOf, without, type Axes, type Group } from './axes.js';
import type { Field } from './field.js';
import { cellOf, endOf, Routes, type Block, type End } from './routes.js';
import { Travel } from './travel.js';

const REMEDY = 'Merge groups, or give a sparse matrix by its "entries".';

/** The cells of the model's compartments. */
export interface Cells {
  readonly arrays: Arrays;
  readonly blocks: ReadonlyMap<string, Block>;
  readonly names: readonly string[];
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

/**
 * The cells of one written flow, the terms that they add to the equations, and the strata that they keep apart.
 * @param before How many cells the earlier flows have.
 */
export function writeOutFlow(
  written: Flow,
  input: Input,
  cells: Cells,
  before: number,
): { flows: Flow[]; terms: readonly Term[]; axes: Axes; travel?: Travel } {
  const { arrays, blocks, names } = cells;
  const { name, infection, parts, origin } = written;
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
  const { axes, groups } = routes;
  const rates = arrays.within(written.rate, input.get('rate'), axes, 'its flow');
  const amounts = ends.map(({ text }) =>
    arrays.within(parts?.get(text) as Expr, changes.get(text), axes, 'its flow'),
  );
  const even = source ? without(axes, [...source.axes, ...rates.axes]) : [];
  if (sizeOf(even) > 1) {
    arrays.doubts.add(
      `The flow ${written.label} has its whole rate in each group of ${namesOf(even)}, so ${source?.text} loses ${sizeOf(even)} times that. ` +
        `To share it out, multiply it by a table of shares by ${namesOf(even)}.`,
    );
  }
  const via = input.get('via');
  const travel = via.given && new Travel(written, rates, routes, via, arrays, names);
  const size = travel ? travel.size : groups.length;
  checkLimit(before + size, LIMITS.cellFlows, 'flows in all groups', REMEDY);
  if (travel) {
    const flows = travel.trips(source as End, target as End);
    return { axes, flows, travel, terms: travel.totals(source as End, target as End) ?? flows };
  }

  const flows = groups.flatMap((group): Flow | [] => {
    const from = source && cellOf(source, group);
    const to = target && cellOf(target, routes.next(group));
    if (from !== undefined && from === to) return [];
    const label =
      parts || name !== undefined
        ? written.label + suffixOf(axes, group)
        : `${names[from ?? -1] ?? 'birth'} → ${names[to ?? -1] ?? 'death'}`;
    const flow = {
      label,
      name,
      from,
      to,
      change: changeBetween(from, to),
      rate: rates.at(group),
      infection,
      origin,
      group,
    };
    return parts ? { ...flow, ...changeIn(group, ends, amounts) } : flow;
  });
  return { axes, flows, terms: flows };
}
