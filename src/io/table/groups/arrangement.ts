// Works out which stratum runs across a table, and which columns label its rows.
import { list, quote } from '../../../model/wording.js';
import { isMostly, isWord, type Grid } from './header.js';
import { isNumbering, type Blame, type Labels } from './labels.js';

export interface Arrangement {
  /** The stratum with a column for each group. A long table has none. */
  readonly across?: Labels;
  /** Each other stratum, with its column of labels. Without one, the rows are in its order. */
  readonly down: ReadonlyMap<Labels, number | undefined>;
  readonly valueColumns: readonly number[];
}

/** How much of a column tells what it holds. */
const SAMPLE = 50;
/** What R and pandas call a column of row names. */
const UNNAMED = /^(?:|X|\.\.\.1|Unnamed: 0)$/;
/** What people call the rows of a matrix in a long table. */
const ROWS =
  /(?:^|[^a-z])(?:rows?|i|from|origin|source|part|participant|contactor|var1)(?:$|[^a-z])/i;

export class Arranger {
  private readonly names: readonly string[];
  private readonly line: number;
  /** The columns that have no role yet. */
  private free: number[];

  constructor(
    private readonly grid: Grid,
    private readonly strata: readonly Labels[],
    private readonly blame: Blame,
  ) {
    const { header, body } = grid;
    this.names = header?.cells ?? [];
    this.line = (header ?? body[0]).line;
    this.free = [...body[0].cells.keys()];
  }

  arrange(): Arrangement {
    if (this.startsWithRowNumbers()) this.free.shift();
    const across = this.isLong() ? undefined : this.findAcross();
    const others = this.strata.filter((it) => it !== across);
    const down = across && others.length < 2 ? this.beside(across, others[0]) : this.assign(others);
    if (!across && this.free.length > 1) this.free = this.free.filter((it) => !this.isRemark(it));
    if (!across && this.free.length !== 1) this.refuseValueColumns();
    return { across, down, valueColumns: this.free };
  }

  private cellsIn(column: number): string[] {
    return this.grid.body.slice(0, SAMPLE).map(({ cells }) => cells[column]);
  }

  private holdsLabels(column: number, strata = this.strata): boolean {
    return strata.some(({ has }) => isMostly(this.cellsIn(column), has));
  }

  /** Whether a column, such as a country's name, is text that cannot be the values. */
  private isRemark(column: number): boolean {
    const cells = this.grid.body.map(({ cells }) => cells[column]);
    return cells.some(isWord) && !cells.some((cell) => /\d/.test(cell));
  }

  private isUnnamed(column: number): boolean {
    return column < this.names.length && UNNAMED.test(this.names[column]);
  }

  /** Row numbers that stand before the labels tell nothing. */
  private startsWithRowNumbers(): boolean {
    const { names, strata } = this;
    if (names.length < 3 || !this.isUnnamed(0) || isNumbering(names.slice(1))) return false;
    const isNamed = strata.some(({ isCalled }) => isCalled(names[1]));
    return (
      this.cellsIn(0).every((cell) => /^\d+$/.test(cell)) &&
      !strata.some(({ has }) => has(names[1])) &&
      (isNamed || this.holdsLabels(1) || isMostly(this.cellsIn(1), isWord))
    );
  }

  private isLong(): boolean {
    const { names, strata, free, grid } = this;
    const isText = (column: number): boolean => isMostly(this.cellsIn(column), isWord);
    if (strata.length === 1) {
      const isRow = grid.body.length === 1 && free.length > 1 && strata[0].size > 1;
      return !isRow || (isText(free[0]) && this.holdsLabels(free[0]));
    }
    if (strata.every(({ isCalled }) => names.filter(isCalled).length > 0) && !this.matrix())
      return true;
    const titles = names.slice(free[0] + 1);
    if (strata.some(({ has }) => titles.some(has))) return false;
    if (free.filter(isText).length >= strata.length) return true;
    if (!grid.header || isNumbering(titles) || free.length <= strata.length) return false;
    if (!free.slice(0, strata.length).every((column) => this.holdsLabels(column))) return false;
    // Small whole numbers under unknown names may also be a full matrix.
    const isFull = grid.body.length === strata[0].size && free.length === strata[1].size;
    return !isFull || names.some((name) => ROWS.test(name) || strata[0].isCalled(name));
  }

  /** The rows and the columns of a matrix. */
  private matrix(): Labels[] | undefined {
    const columns = this.strata.find(({ axis }) => !axis.columns);
    return columns && this.strata.filter(({ name }) => name === columns.name);
  }

  /** The last of `by`, unless the header's names or labels say otherwise. */
  private findAcross(): Labels {
    const { names, strata } = this;
    const score = ({ axis, has, isCalled }: Labels): number =>
      names.some(isCalled) && !this.matrix()?.some((it) => it.axis === axis)
        ? -1
        : names.filter((name) => !axis.isCounted && has(name)).length;
    return strata.reduce((best, it) => (score(it) >= score(best) ? it : best));
  }

  /** Takes the column before the values of a wide table, if it has one. */
  private beside(across: Labels, rows?: Labels): Arrangement['down'] {
    const first = this.free.find((it) => rows?.isCalled(this.names[it] ?? '')) ?? this.free[0];
    const [cells, corner] = [this.cellsIn(first), this.names[first]];
    const mayBeLabels = (it: Labels): boolean =>
      (it.hasNumbers && (isNumbering(cells) || cells.every(it.has))) ||
      (isWord(corner ?? '') && !across.has(corner) && !isNumbering(this.names));
    const isLabelled =
      this.isUnnamed(first) ||
      isMostly(cells, isWord) ||
      rows?.isCalled(corner ?? '') ||
      (rows && this.free.length === across.size + 1 && mayBeLabels(rows));
    if (isLabelled) this.free = this.free.filter((column) => column !== first);
    return new Map(rows ? [[rows, isLabelled ? first : undefined]] : []);
  }

  /** Gives each stratum the column that has its name, or else the first that has its labels. */
  private assign(strata: readonly Labels[]): Arrangement['down'] {
    const down = new Map<Labels, number | undefined>();
    const isKey = strata[0].isCalled(this.names[0] ?? '') && this.holdsLabels(0);
    if (strata.length === 1 && this.free.length === 1 && !isKey)
      return down.set(strata[0], undefined);
    const tests = [
      (column: number, it: Labels): boolean => it.isCalled(this.names[column] ?? ''),
      (column: number, it: Labels): boolean => this.holdsLabels(column, [it]),
      (): boolean => true,
    ];
    for (const test of tests) {
      for (const it of strata.filter((it) => !down.has(it))) {
        // The last column is the values, unless its name or its text says otherwise.
        const isOpen = (column: number): boolean =>
          test === tests[0] || column !== this.free.at(-1) || isWord(this.cellsIn(column)[0]);
        const column = this.free.find((column) => isOpen(column) && test(column, it));
        if (column === undefined) continue;
        down.set(it, column);
        this.free = this.free.filter((other) => other !== column);
      }
    }
    if (down.size < strata.length) this.refuseValueColumns();
    this.orient(down);
    return down;
  }

  /** Of the two columns of a matrix the first is its row. Names that say otherwise are not overruled. */
  private orient(down: Map<Labels, number | undefined>): void {
    const [row, column] = this.matrix() ?? [];
    if (!down.has(row) || !down.has(column)) return;
    const [a, b] = [row, column].map((it) => down.get(it) as number).sort((a, b) => a - b);
    down.set(row, a).set(column, b);
    const [first, second] = [a, b].map((it) => this.names[it] ?? '');
    const isRow = (name: string): boolean => ROWS.test(name) || row.isCalled(name);
    if (ROWS.test(first) || !isRow(second) || first === second) return;
    const problem = `the row of a matrix comes before its column, but ${quote(second)} comes after ${quote(first)}.`;
    const remedy = 'Put the row first, and name the two "row" and "column".';
    throw this.blame(this.line, `${problem} ${remedy}`, true);
  }

  private refuseValueColumns(): never {
    const { free, names } = this;
    const wanted = 'a column of labels for each stratum in "by", and one of values';
    const found = list(
      free.map((column) => (names[column] ? quote(names[column]) : `column ${column + 1}`)),
    );
    throw this.blame(
      this.line,
      free.length > 1
        ? `several columns may hold the values: ${found}. Keep ${wanted}.`
        : `there are too few columns. It needs ${wanted}.`,
    );
  }
}
