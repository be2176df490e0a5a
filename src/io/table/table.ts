import { EpifracError, type ErrorCode } from '../../errors.js';

export const PERIODS = ['day', 'week', 'month'] as const;
export type Period = (typeof PERIODS)[number];

/** A column of a table. A missing value is null. */
export type TableColumn = { readonly name: string } & (
  | { readonly kind: 'number'; readonly values: (number | null)[] }
  | {
      readonly kind: 'date';
      /** If each date is a label for a period: its length. The date is its first day. */
      readonly period?: Period;
      /** As `2020-03-01`, or in UTC as `2020-03-01T12:00:00.000Z`. */
      readonly values: (string | null)[];
    }
  | {
      readonly kind: 'text';
      readonly values: (string | null)[];
      /** The index of the first cell that keeps the column from being numbers or dates. */
      readonly firstBad: number;
    }
);

export type NumberColumn = TableColumn & { kind: 'number' };
export type DateColumn = TableColumn & { kind: 'date' };

/** A data file as plain data, with its rows in the file's order, or once added up in order of time. */
export interface Table {
  readonly columns: TableColumn[];
  /** The line of the file on which each row starts, from 1. */
  readonly lines: number[];
  /** Rows that were left out and readings that were assumed, as sentences. */
  readonly warnings: string[];
  /** The column of times, if reading chose or made one. */
  readonly time?: string;
  /** The counts that were made of running totals. Each covers the time since the row before it. */
  readonly rises?: {
    readonly columns: string[];
    /** The time of the row before the first, if `first` left that out. */
    readonly since?: number | string;
  };
  readonly file?: string;
}

/** A line's cells, trimmed. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** An error about a row, which is counted as editors and spreadsheets do: the header is one. */
export function rowError(
  code: ErrorCode,
  message: string,
  { file, line, column }: { file?: string; line: number; column?: number },
): EpifracError {
  const where = file === undefined ? `Row ${line}` : `${file}, row ${line}`;
  return new EpifracError(code, `${where}: ${message}`, { line, ...(column && { column }) });
}
