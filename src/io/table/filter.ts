// Keeps the rows that `where` asks for while the text is split, so that the others take no memory.
import type { Input } from '../../model/input.js';
import { list, nearest, quote } from '../../model/wording.js';
import { formatDate } from './dates.js';
import { findHeader, type Header } from './layout.js';
import { findName, hasName, loose, unaccented } from './names.js';
import { clean, RowList, type RowSource } from './rows.js';
import type { Row } from './table.js';
import { yearFiller } from './years.js';

/** How much of a table is searched for its header. */
const HEAD = { rows: 1000, cells: 200_000 } as const;
/** How many distinct cells of a column are remembered, to spare work and to suggest one. */
const REMEMBERED = 50_000;

interface Condition {
  readonly name: string;
  readonly value: string;
  readonly negated: boolean;
  readonly input: Input;
}

/** What two cells share if they are the same but for case and spaces, or the same number. */
const keyOf = (cell: string): string =>
  /^-?\d{1,15}(?:\.\d+)?$/.test(cell) ? String(Number(cell)) : loose(cell);

function valueOf(input: Input): string {
  const { value } = input;
  if (value instanceof Date && Number.isFinite(value.getTime())) return formatDate(value.getTime());
  if (value === null) return '';
  if (['string', 'number', 'boolean'].includes(typeof value)) return String(value);
  return input.expected('a value to keep, or a list of them');
}

function parseConditions(input: Input, names: readonly string[]): Condition[] {
  if (input.isList) return input.items().flatMap((item) => parseConditions(item, names));
  if (input.isRecord) {
    return input.entries().flatMap(([name, values]) => {
      const items = values.isList ? values.items() : [values];
      if (items.length === 0) values.expected('a value to keep, or a list of them');
      return items.map((item) => ({ name, value: valueOf(item), negated: false, input: item }));
    });
  }
  // A value may hold commas, as `Korea, South` does, so only one before a column's name parts two.
  const texts: string[] = [];
  for (const part of typeof input.value === 'string' ? input.value.split(',') : ['']) {
    const name = /^(.*?)!?=/.exec(part)?.[1];
    const isNew = texts.at(-1)?.includes('=') && name !== undefined && hasName(names, name);
    texts.push(isNew || texts.length === 0 ? part : `${texts.pop()},${part}`);
  }
  return texts.map((text) => {
    const [, name, sign, value] = /^(.*?[^<>!=])(!=|==?)(.*)$/s.exec(text) ?? [];
    if (name === undefined) {
      input.expected(
        'column=value or column!=value (for a range of times, see --first and --last)',
      );
    }
    return { name: name.trim(), value, negated: sign === '!=', input };
  });
}

/** The conditions on one column: it has one of the values that are wanted, and none of the others. */
class ColumnFilter {
  private readonly verdicts = new Map<string, boolean>();
  private readonly keys: string[];
  private readonly unmet: Set<string>;
  readonly chooses: boolean;

  constructor(
    readonly column: number,
    private readonly conditions: readonly Condition[],
  ) {
    this.keys = conditions.map(({ value }) => keyOf(clean(value)));
    this.unmet = new Set(this.keys);
    this.chooses = conditions.some(({ negated }) => !negated);
  }

  keeps(raw: string): boolean {
    let verdict = this.verdicts.get(raw);
    if (verdict !== undefined) return verdict;
    const key = keyOf(clean(raw));
    const met = this.conditions.filter((_, i) => this.keys[i] === key);
    this.unmet.delete(key);
    verdict = met.length > 0 ? met.every(({ negated }) => !negated) : !this.chooses;
    if (this.verdicts.size < REMEMBERED) this.verdicts.set(raw, verdict);
    return verdict;
  }

  /** Names the cells that differ from a value only in accents or punctuation, and may be slips. */
  warnings(): string[] {
    const bare = (text: string): string => unaccented(text).replace(/[^\p{L}\p{N}<>+]/gu, '');
    const wanted = new Set(
      this.conditions.map(({ value }) => bare(value)).filter((it) => /\p{L}/u.test(it)),
    );
    const alike = Array.from(this.verdicts.keys(), clean).filter(
      (cell) => wanted.has(bare(cell)) && !this.keys.includes(keyOf(cell)),
    );
    if (alike.length === 0) return [];
    return [
      `The column ${quote(this.conditions[0].name)} also has ${list(alike.map(quote))}. If that means the same, name it in "where" (--where) too.`,
    ];
  }

  /** Refuses a value that no row has, since it is most likely misspelt. */
  check(file: string): void {
    const unmet = this.conditions.find((_, i) => this.unmet.has(this.keys[i]));
    if (!unmet || this.verdicts.size === 0) return;
    const { name, value, input } = unmet;
    const seen = [...new Set(Array.from(this.verdicts.keys(), clean))];
    const holds = (whole: string, part: string): boolean =>
      part.length > 2 && loose(whole).includes(loose(part));
    const match = nearest(value, seen) ?? seen.find((it) => holds(it, value) || holds(value, it));
    const hint = match === undefined ? '' : `Did you mean ${quote(match)}? `;
    const several = value.includes(',') ? ', once for each value' : '';
    input.fail(
      `No row of ${file} has ${quote(value)} in the column ${quote(name)}. ${hint}Give "where" (--where) one of ${list(seen.map(quote))}${several}.`,
      'invalid-data',
    );
  }
}

function makeFilters(where: Input, names: readonly string[], file?: string): ColumnFilter[] {
  const byColumn = new Map<number, Condition[]>();
  for (const condition of parseConditions(where, names)) {
    const column = findName(names, condition.name, condition.input, file);
    byColumn.set(column, [...(byColumn.get(column) ?? []), condition]);
  }
  return Array.from(byColumn, ([column, conditions]) => new ColumnFilter(column, conditions));
}

export interface Selection {
  /** The rows down to the header, and those below it that are kept. */
  readonly rows: readonly Row[];
  readonly header: Header;
  /** Whether the rows were asked for by a value. */
  readonly isChosen: boolean;
  readonly warnings: string[];
}

export function selectRows(source: RowSource, options: Input, file?: string): Selection {
  const where = options.get('where');
  const [head, kept] = [new RowList(), new RowList()];
  let header: Header | undefined;
  let filters: ColumnFilter[] = [];
  let width = 0;
  let withYear: ReturnType<typeof yearFiller> | undefined;

  const add = (line: number, written: readonly string[]): void => {
    const cells = withYear?.(written) ?? written;
    // Every filter sees every row, to know which values there are.
    let keep = true;
    for (const filter of filters) keep = filter.keeps(cells[filter.column] ?? '') && keep;
    // A row that is too long has its cells out of place. It stays, to be refused.
    keep ||= cells.length > width && cells.slice(width).some((cell) => clean(cell) !== '');
    if (keep) kept.add(line, cells);
  };
  const readHead = (): Header => {
    const found = findHeader(head.rows);
    const titles = found.titles ?? head.rows.at(-1)?.cells.map(() => '') ?? [];
    const names = titles.map((name, i) => name || `column${i + 1}`);
    if (where.given && names.length > 0) filters = makeFilters(where, names, file);
    if (where.given) withYear = yearFiller(names, options.get('time'));
    width = names.length;
    head.rows.forEach(({ line, cells }, i) =>
      i > found.at ? add(line, cells) : kept.add(line, cells),
    );
    return found;
  };

  source((line, cells) => {
    if (header) return add(line, cells);
    head.add(line, cells);
    if (head.rows.length >= HEAD.rows || head.cells >= HEAD.cells) header = readHead();
  });
  header ??= readHead();
  for (const filter of filters) filter.check(file ?? 'the table');
  if (head.rows.length > header.at + 1 && kept.rows.length === header.at + 1) {
    const problem = `No row of ${file ?? 'the table'} meets all the conditions of "where" (--where).`;
    where.fail(`${problem} Drop one of them.`, 'invalid-data');
  }
  const isChosen = filters.some(({ chooses }) => chooses);
  return { rows: kept.rows, header, isChosen, warnings: filters.flatMap((it) => it.warnings()) };
}
