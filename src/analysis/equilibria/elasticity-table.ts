import { baseOf } from '../../model/strata/axes.js';
import type { Equilibrium } from '../result.js';

const wholes = (names: readonly string[]): string[] =>
  names.filter((name) => name === baseOf(name));

/** What a reader is shown: the compartments' totals, and a row for each parameter or whole table that moves one. */
export function elasticityRows(
  sensitivity: Equilibrium['sensitivity'],
): [compartments: string[], rows: [parameter: string, values: number[]][]] {
  const compartments = wholes(Object.keys(sensitivity));
  const columns = compartments.map((name) => sensitivity[name] ?? {});
  const rows = wholes(Object.keys(columns[0] ?? {})).map((name): [string, number[]] => [
    name,
    columns.map((it) => it[name]),
  ]);
  return [
    compartments,
    rows.filter(([, values]) => values.some(Boolean) && values.every(Number.isFinite)),
  ];
}
