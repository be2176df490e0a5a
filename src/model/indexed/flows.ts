// A stratified model's flows as they are written, with the groups between which they lead.
import { literal, ONE, symbol, type Expr } from '../expression/tree.js';
import type { ModelSpec } from '../spec.js';
import { baseOf, readAxis, type Axes, type Axis, type Group } from '../strata/axes.js';
import { endOf, type End } from '../strata/routes.js';
import type { Strata } from '../strata/stratify.js';
import type { Flow } from '../system.js';
import { CHECKED } from './scope.js';

/** A compartment that a flow changes. */
export interface FlowEnd extends End {
  /** Its place among the written compartments. */
  readonly index: number;
  readonly amount: Expr;
}

export interface WrittenFlow {
  readonly flow: Flow;
  /** The source comes before the target. */
  readonly ends: readonly FlowEnd[];
  /** It happens once in each group of these strata, and in the `picked` group of the others. */
  readonly free: Axes;
  readonly picked: Group;
  readonly along?: Axis;
  readonly via?: Expr;
}

export function writtenFlows(model: ModelSpec, strata: Strata): WrittenFlow[] {
  const { written, blocks, arrays, flowAxes } = strata;
  return (written.flows ?? []).map((flow, j) => {
    const { from, to, along, via } = model.flows?.[j] ?? {};
    const moved = [[from, literal(-1)] as const, [to, ONE] as const];
    const ends = [...(flow.parts ?? moved)].flatMap(([text, amount]): FlowEnd[] => {
      if (!text) return [];
      const index = written.compartments.indexOf(baseOf(text));
      return [{ ...endOf(text, blocks, CHECKED), index, amount }];
    });
    const sources = ends.filter(({ amount }) => isLoss(amount));
    const picked: Group = Object.assign([], ...sources.map(({ group }) => group));
    const isFree = (axis: Axis): boolean =>
      picked[axis.slot] === undefined || sources.some(({ free }) => free.includes(axis));
    return {
      flow,
      ends,
      free: flowAxes[j].filter(isFree),
      picked,
      along: along ? readAxis(CHECKED, arrays.strata, along) : undefined,
      via: via ? symbol(via) : undefined,
    };
  });
}

export const isLoss = (amount: Expr): boolean =>
  amount.op === 'neg' || (amount.op === 'number' && amount.value < 0);
