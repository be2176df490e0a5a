// A sweep as a table, and as text to read.
import type { Sweep } from '../inference/sweep/result.js';
import { timeColumns } from '../csv/layouts.js';
import type { Column } from '../csv/write.js';
import { brief } from '../model/wording.js';
import { textTable } from './text-table.js';

/** A failed measure is an empty cell, and a last column then tells why. */
export function sweepColumns(result: Sweep): Column[] {
  const { inputs, outputs, failures, dated = [] } = result;
  const dates = dated.map((name): Column => {
    const times = Object.hasOwn(inputs, name) ? inputs[name] : outputs[name];
    return [`${name}_date`, timeColumns(result, times)[1][1]];
  });
  if (failures.length === 0)
    return [...Object.entries(inputs), ...Object.entries(outputs), ...dates];
  const reasons = Array.from(Object.values(inputs)[0], () => '');
  for (const { index, code } of failures) reasons[index] ||= code;
  const measured = Object.entries(outputs).map(([name, values]): Column => [
    name,
    Array.from(values, (value) => (Number.isNaN(value) ? null : value)),
  ]);
  return [...Object.entries(inputs), ...measured, ...dates, ['failed', reasons]];
}

function pointTable(result: Sweep): string {
  const columns = sweepColumns(result);
  const row = (_: unknown, i: number): string[] =>
    columns.map(([, { [i]: cell }]) => (typeof cell === 'number' ? brief(cell) : (cell ?? '-')));
  return textTable([columns.map(([name]) => name), ...Array.from(columns[0][1], row)]);
}

function rangeTable({ outputs }: Sweep): string {
  const rows = Object.entries(outputs).map(([name, values]) => {
    const sorted = values.filter((value) => !Number.isNaN(value)).sort();
    const last = sorted.length - 1;
    const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
    return [name, ...[sorted[0], median, sorted[last]].map((x) => (last < 0 ? '-' : brief(x)))];
  });
  return textTable([['measure', 'least', 'median', 'most'], ...rows]);
}

/** For samples: each varied name's partial rank correlation with each measure. */
function correlationTable({ inputs, prcc = {}, pValues = {} }: Sweep): string {
  const measures = Object.keys(prcc);
  const cell = (measure: string, name: string): string => {
    const value = prcc[measure][name];
    if (value === null) return '-';
    return value.toFixed(3).padStart(6) + ((pValues[measure][name] as number) < 0.01 ? ' *' : '');
  };
  const rows = Object.keys(inputs).map((name) => [name, ...measures.map((it) => cell(it, name))]);
  return `Partial rank correlations (* for p < 0.01)\n${textTable([['', ...measures], ...rows])}`;
}

export const sweepReport = (result: Sweep): string =>
  result.grid ? pointTable(result) : `${rangeTable(result)}\n${correlationTable(result)}`;
