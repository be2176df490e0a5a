// Matches the labels in a file to those of a stratum.
import type { EpifracError } from '../../../errors.js';
import { numberIn } from '../../../model/quoted-numbers.js';
import type { Axis } from '../../../model/strata/axes.js';
import { list, quote, suggest } from '../../../model/wording.js';
import { isDate } from '../dates.js';

/** An error about a line of the file. */
export type Blame = (line: number, message: string, isAmbiguous?: boolean) => EpifracError;

/** A label without its case, its spaces, and the kind of its dash. */
function loose(text: string): string {
  const plain = text.normalize('NFKC').toLowerCase().replace(/\s/g, '');
  return String(numberIn(plain) ?? plain.replace(/[\p{Pd}−]/gu, '-'));
}

/** What R makes of a column's name: `X0.4` of `0-4`. */
const nameInR = (label: string): string =>
  label.replace(/^(?!\p{L})/u, 'X').replace(/[^\p{L}\p{N}_]/gu, '.');

/** Whether cells count 1, 2, 3 or 0, 1, 2, perhaps after a prefix that tools give to unnamed columns. */
export function isNumbering(cells: readonly string[]): boolean {
  const [, prefix, first] = /^(V|X|x|Var|Column ?|column_?|\.\.\.|)([01])$/.exec(cells[0]) ?? [];
  return first !== undefined && cells.every((cell, i) => cell === prefix + (Number(first) + i));
}

export class Labels {
  readonly name: string;
  readonly size: number;
  /** Whether a number in a file may be a label. */
  readonly hasNumbers: boolean;
  /** A spelling that two labels share stands for neither. */
  private readonly spellings = new Map<string, number | undefined>();

  constructor(readonly axis: Axis) {
    [this.name, this.size] = [axis.name, axis.labels.length];
    this.hasNumbers = axis.labels.some((label) => numberIn(label) !== undefined);
    axis.labels.forEach((label, i) => {
      for (const key of new Set([loose(label), loose(nameInR(label))]))
        this.spellings.set(key, this.spellings.has(key) ? undefined : i);
    });
  }

  readonly find = (cell: string): number | undefined =>
    this.axis.places.get(cell) ?? this.spellings.get(loose(cell));

  readonly has = (cell: string): boolean => this.find(cell) !== undefined;

  readonly isCalled = (cell: string): boolean => loose(cell) === loose(this.name);

  placeOf(cell: string, line: number, blame: Blame): number {
    const place = this.find(cell);
    if (place !== undefined) return place;
    const { name, size, axis } = this;
    if (cell === '') throw blame(line, `a label of ${name} is missing. Fill it in.`);
    let hint = suggest(cell, axis.labels, 'Its labels');
    if (axis.isCounted) {
      hint = `Its count gives it the labels 0 to ${size - 1}. Number the file from 0, or list the file's labels under "strata".`;
    }
    const isRange = axis.labels.some((label) => /^\d+ ?[-/] ?\d+$/.test(label));
    if (
      isRange &&
      (isDate(cell) || /^(?:\d+[-. ]+\p{L}{3,4}\.?|\p{L}{3,4}[-. ]+\d+)$/u.test(cell))
    ) {
      hint = `A spreadsheet may have turned a label such as 5-9 into a date. Format the cells as text, and type them again: ${list(axis.labels)}.`;
    }
    throw blame(line, `${quote(cell)} is no label of ${name}. ${hint}`);
  }
}
