// Reads the cells of a table of groups that hold its values.
import { numberIn } from '../../../model/quoted-numbers.js';
import { quote } from '../../../model/wording.js';
import { readNumber, weighMarks, type DecimalMark } from '../numbers.js';
import type { Delimiter } from '../rows.js';
import type { Row } from '../table.js';
import type { Blame } from './labels.js';

/** The decimal mark that goes with a delimiter, for a cell such as 1.234 that no other settles. */
const USUAL_MARKS: Partial<Record<Delimiter, DecimalMark>> = { ',': '.', ' ': '.', ';': ',' };

/** The numbers in some columns, row after row. They share one decimal mark. */
export function readValues(
  body: readonly Row[],
  columns: readonly number[],
  delimiter: Delimiter,
  blame: Blame,
): number[] {
  const cells = body.flatMap((row) => columns.map((column) => row.cells[column]));
  const refuse = (i: number, problem: string, isAmbiguous?: boolean): never => {
    const subject = `${cells[i] ? quote(cells[i]) : 'the cell'} in column ${columns[i % columns.length] + 1}`;
    throw blame(body[Math.floor(i / columns.length)].line, `${subject} ${problem}`, isAmbiguous);
  };
  const usual = USUAL_MARKS[delimiter];
  const isPlain = usual === '.' && !cells.some((cell) => cell.includes(','));
  const { mark: shown, doubtful } = weighMarks(isPlain ? [] : cells);
  if (!shown && doubtful >= 0) {
    const other = cells.findIndex((cell) => /[.,]/.test(cell) && !cell.includes(usual ?? '\n'));
    const readings = (['.', ','] as const).map((it) => readNumber(cells[other] ?? '', it));
    const remedy = 'Write thousands without a mark, or give a decimal a fourth digit.';
    if (other >= 0 && !readings.includes(undefined))
      refuse(other, `may be ${readings.join(' or ')}. ${remedy}`, true);
  }
  const mark = shown ?? usual ?? '.';
  return cells.map((cell, i) => {
    const value = (mark === '.' ? numberIn(cell) : undefined) ?? readNumber(cell, mark);
    if (Number.isFinite(value)) return value as number;
    if (cell === '') return refuse(i, 'is empty. Write 0 if it is 0.');
    return readNumber(cell, mark === '.' ? ',' : '.') === undefined
      ? refuse(i, 'is not a number. Correct it.')
      : refuse(i, 'has another decimal mark than the rest. Write them all alike.');
  });
}
