import Papa from 'papaparse';
import type { Ensemble, Fit, Simulation } from '../../index.js';
import type { Drawable } from '../work/tasks.js';

type Row = (number | string)[];
type Column = readonly [name: string, cells: ArrayLike<number>];

function rowsOf(columns: readonly Column[]): Row[] {
  const rows = Array.from(columns[0][1], (_, k) => columns.map(([, cells]) => cells[k]));
  return [columns.map(([name]) => name), ...rows];
}

const runRows = ({ t, series }: Simulation): Row[] => rowsOf([['t', t], ...Object.entries(series)]);

/** Several tables under one header, each row led by the label of its table. */
function stacked(heading: string, tables: readonly (readonly [Row[0], Row[]])[]): Row[] {
  const body = tables.flatMap(([label, rows]) => rows.slice(1).map((row) => [label, ...row]));
  return [[heading, ...tables[0][1][0]], ...body];
}

function ensembleRows(result: Ensemble): Row[] {
  const { t, mean, sd, standardError, quantiles, extinct, extinctError } = result;
  const columns = Object.keys(mean).flatMap((name): Column[] => [
    [`${name}_mean`, mean[name]],
    [`${name}_sd`, sd[name]],
    [`${name}_se`, standardError[name]],
    ...Object.entries(quantiles).map(([level, of]): Column => [`${name}_q${level}`, of[name]]),
  ]);
  if (extinct && extinctError) columns.push(['extinct', extinct], ['extinct_se', extinctError]);
  return rowsOf([['t', t], ...columns]);
}

function fitRows({ observations }: Fit): Row[] {
  const tables = Object.entries(observations).map(
    ([name, { t, observed, fitted }]) =>
      [name, rowsOf(Object.entries({ t, observed, fitted }))] as const,
  );
  return stacked('column', tables);
}

function tabulate({ kind, result }: Drawable): Row[] {
  if (kind === 'run') return runRows(result);
  if (kind === 'ensemble') return ensembleRows(result);
  if (kind === 'fit') return fitRows(result);
  return stacked(
    'order',
    result.map((run) => [run.order as number, runRows(run)]),
  );
}

/** The numbers behind a figure, with every digit. No text in it runs as a spreadsheet's formula. */
export function toCsv(outcome: Drawable): string {
  return `${Papa.unparse(tabulate(outcome), { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
