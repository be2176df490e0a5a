// What a diagram shows of a model. One with strata is shown once, with indices.
import { printExpression } from '../../model/expression/print.js';
import type { Expr } from '../../model/expression/tree.js';
import { writtenFlows, type WrittenFlow } from '../../model/indexed/flows.js';
import { Notation } from '../../model/indexed/notation.js';
import { CHECKED, IndexScope } from '../../model/indexed/scope.js';
import { times } from '../../model/indexed/tree.js';
import type { ModelSpec } from '../../model/spec.js';
import { readAxis, type Axis, type Group } from '../../model/strata/axes.js';
import { endOf } from '../../model/strata/routes.js';
import type { Strata } from '../../model/strata/stratify.js';
import type { System } from '../../model/system.js';
import { quote } from '../../model/wording.js';
import { decimal } from '../draw/numbers.js';
import { formula, symbol } from '../draw/symbols.js';
import type { Text } from '../draw/text.js';
import { amountOf, movementsInEquations, movementsOf, transfersOfJump } from './arrows.js';
import type { EventMove, Movement } from './arrows.js';

export interface View {
  movements(shown: readonly number[]): (Movement | EventMove)[];
  box(compartment: string): Text;
  print(rate: Expr): string;
  /** The letters of the indices. */
  readonly indices: readonly string[];
  readonly notes: readonly string[];
}

export const plainView = (system: System): View => ({
  movements: (shown) => movementsOf(system, shown),
  box: symbol,
  print: printExpression,
  indices: [],
  notes: [],
});

const MOST_LABELS = 8;

function groupsInWords({ name, labels }: Axis): string {
  if (labels.length <= MOST_LABELS) return `${name} (${labels.join(', ')})`;
  return `${name} (${decimal(labels.length)} groups, from ${labels[0]} to ${labels.at(-1)})`;
}

export function stratifiedView(model: ModelSpec, strata: Strata): View {
  const { written, arrays, blocks } = strata;
  const notation = new Notation(strata);
  const indices = [...notation.letters.values()].flat();
  const outside = new IndexScope(arrays);
  const [everywhere] = outside.bind(arrays.strata);

  /** Between which groups something leads: `from child, to adult`, or `a → a + 1`. */
  const way = (from: Group = [], to: Group = [], along?: Axis, via?: Expr): string => {
    const picks = (word: string, group: Group): string[] =>
      outside.labels(group).map(({ stratum, place }) => {
        const label = stratum.labels[place];
        return `${word} ${stratum.isCounted ? `${stratum.name} ${label}` : label}`;
      });
    const index = along && notation.letters.get(along);
    const step = index ? [`${index[0]} → ${via ? index[1] : `${index[0]} + 1`}`] : [];
    return [...picks('from', from), ...picks('to', to), ...step].join(', ');
  };

  const ofFlow = ({ flow, ends, free, picked, along, via }: WrittenFlow): Movement[] => {
    const scope = everywhere.picking(picked, free);
    const amounts = ends.map(({ amount }, k) =>
      amountOf(k, amount, amount.op === 'number' ? amount.value : 0),
    );
    const [pair] = scope.bind(along ? [along.columns as Axis] : []);
    return transfersOfJump(amounts, flow.rate).map((transfer) => {
      const [source, target] = [transfer.from, transfer.to].map((k) => ends.at(k ?? ends.length));
      const rate = scope.index(transfer.rate);
      return {
        from: source?.index,
        to: target?.index,
        rate: via ? times(pair.index(via), rate) : rate,
        groups: way(source?.group, target?.group, along, via),
        infection: flow.infection,
      };
    });
  };

  const moves = written.events.flatMap(({ name, moves: [move] }, e): EventMove[] => {
    const { from, to, along } = model.events?.[e].move ?? {};
    if (!from) return [];
    const [source, target] = [from, to].map((it) => (it ? endOf(it, blocks, CHECKED).group : []));
    const groups = way(source, target, along ? readAxis(CHECKED, arrays.strata, along) : undefined);
    return [{ from: move.from, to: move.to, name: quote(name) + (groups && ` (${groups})`) }];
  });

  // A table's formula is a stand-in, which must not be looked into.
  const parameters = new Map(
    [...written.parameters].filter(([name]) => outside.axesOfName(name).length === 0),
  );
  const ranges = [...notation.letters].map(
    ([it, letters], k) => `${letters.join(' and ')} ${k ? '' : 'run '}over ${groupsInWords(it)}`,
  );
  return {
    movements: (shown) => [
      ...writtenFlows(model, strata).flatMap(ofFlow),
      ...movementsInEquations({ ...written, parameters }, shown).map((it) => ({
        ...it,
        rate: everywhere.index(it.rate),
      })),
      ...moves,
    ],
    box: (name) => formula(notation.text(everywhere.name(name)), indices),
    print: (rate) => notation.text(rate),
    indices,
    notes: [`The indices ${ranges.join(', and ')}.`],
  };
}
