// Chooses the column of times, or makes one.
import { EpifracError } from '../../errors.js';
import { list, quote } from '../../model/wording.js';
import { DAY, DAY_NUMBERS, formatDate, within } from './dates.js';
import { findColumns, hasDates, namesOf } from './lookup.js';
import { freeName, loose, namesTime, unitOf } from './names.js';
import type { Settings } from './options.js';
import { areFirstDays, periodOf, readPeriods } from './periods.js';
import { isValue } from './rows.js';
import type { DateColumn, NumberColumn, Table, TableColumn } from './table.js';
import { findParts, joinParts, restartsAt, restartError } from './time-parts.js';

/** Day 0 of each date system. Excel takes 1900 for a leap year, so this holds from its March on. */
const EPOCHS = { excel: Date.UTC(1899, 11, 30), 'excel-1904': Date.UTC(1904, 0, 1) };

function fromDayNumbers({ name, values }: NumberColumn, epoch: number): TableColumn {
  const dates = values.map((day) =>
    day === null ? null : formatDate(epoch + 1000 * Math.round((day * DAY) / 1000)),
  );
  const period = periodOf(name, [], dates);
  return { name, kind: 'date', ...(period && { period }), values: dates };
}

/** Numbers that stand for dates: 43831 for a day, or 202007 for a week or a month. */
function decode(table: Table, column: NumberColumn, settings: Settings): TableColumn {
  const { timeFormat, weeks, input } = settings;
  const { name } = column;
  const values = column.values.filter((value) => value !== null);
  if (timeFormat === 'number' || values.length === 0) return column;
  const subject = `${values[0]} in the column ${quote(name)}`;
  const option = '"timeFormat" (--time-format)';
  const unit = unitOf(name);

  if (values.every((value) => /^(?:19|20)\d\d(?:0[1-9]|[1-4]\d|5[0-3])$/.test(String(value)))) {
    const labels = column.values.map((it) =>
      it === null ? null : String(it).replace(/..$/, '-$&'),
    );
    const isMeant = timeFormat
      ? !(timeFormat in EPOCHS)
      : weeks || unit === 'week' || unit === 'month';
    const context = { ...settings, warnings: table.warnings };
    if (isMeant) return readPeriods(name, labels, context) as TableColumn;
    if (!timeFormat) {
      table.warnings.push(
        `${subject} is read as a plain number. If it is a year with a week or a month, set ${option} to week or month.`,
      );
    }
  }
  if (timeFormat) {
    const epoch = EPOCHS[timeFormat as keyof typeof EPOCHS];
    if (epoch && within(values, DAY_NUMBERS.possible)) return fromDayNumbers(column, epoch);
    const wanted = epoch ? 'day numbers such as 43831' : 'labels such as 202007';
    const problem = `${option} is ${timeFormat}, but the column ${quote(name)} holds other numbers than ${wanted}.`;
    input
      .get('timeFormat')
      .fail(`${problem} Leave it out, or name other columns in "time" (--time).`);
  }
  if (!within(values, DAY_NUMBERS.likely)) return column;
  const dates = fromDayNumbers(column, EPOCHS.excel);
  const date = `a spreadsheet's day number, ${dates.values.find(Boolean)}`;
  const isDate = unit === 'date' || (dates.kind === 'date' && dates.period !== undefined);
  table.warnings.push(
    isDate
      ? `${subject} is read as ${date}. If it is not, set ${option} to number, or to excel-1904 if the days count from 1904.`
      : `${subject} is read as a plain number. If it is ${date}, set ${option} to excel.`,
  );
  return isDate ? dates : column;
}

/** A name such as `week_ending`, `WeekEndDate`, `W/E` or `month end`. */
const namesEnd = (name: string): boolean =>
  /(?:\b|week|month|wochen|monats)(?:end(?:ing|ed|s|e)?(?:date)?|fin|akhir)\b|^w\/?e\b/.test(
    loose(name.replace(/([a-z])([A-Z])/g, '$1 $2')),
  );

/** The first days of the weeks or months that end on some dates. */
function fromLastDays(column: DateColumn, period: 'week' | 'month', table: Table): DateColumn {
  const values = column.values.map((date) => {
    if (date === null) return null;
    const next = new Date(Date.parse(date) + DAY);
    return formatDate(
      period === 'week' ? next.getTime() - 7 * DAY : next.setUTCMonth(next.getUTCMonth() - 1),
    );
  });
  table.warnings.push(
    `By its name, ${quote(column.name)} holds the last days of ${period}s, so ${column.values.find(Boolean)} is read as the ${period} from ${values.find(Boolean)}. If they are first days, name it "${period}_start".`,
  );
  return { ...column, values };
}

/** Dates as the first days of the weeks or months that `timeFormat` says they are. */
function withPeriod(table: Table, dates: DateColumn, { timeFormat, input }: Settings): DateColumn {
  if (timeFormat !== 'week' && timeFormat !== 'month') return dates;
  const areLast = !dates.period && namesEnd(dates.name);
  const column = areLast ? fromLastDays(dates, timeFormat, table) : dates;
  if ((column.period ?? timeFormat) !== timeFormat || !areFirstDays(column.values, timeFormat)) {
    const problem = `The dates in ${quote(column.name)} are not the ${areLast ? 'last' : 'first'} days of ${timeFormat}s.`;
    input.get('timeFormat').fail(`${problem} Leave out "timeFormat" (--time-format).`);
  }
  return { ...column, period: timeFormat };
}

/** The columns that hold the times, where the caller names none. */
function defaultColumns(table: Table, settings: Settings, isTurned: boolean): TableColumn[] {
  const [first] = table.columns;
  if (first.kind === 'date' && !settings.count) return [first];
  const dates = isTurned ? [] : table.columns.filter(({ kind }) => kind === 'date');
  // A column of onsets with one that is unknown is text, and must not be passed over.
  const dated = settings.count && !isTurned ? table.columns.filter(hasDates) : [];
  if (dated.length === 1 && dated[0].kind === 'text') return dated;
  if (dated.length > 1) {
    const problem = `The cases may be counted by ${list(namesOf(dated).map(quote))}.`;
    settings.input.get('time').fail(`${problem} Name one in "time" (--time).`, 'ambiguous-data');
  }
  // A column of times with a bad cell is text too, and must not give way to another in silence.
  const isLabel =
    first.kind === 'text'
      ? !first.values.some((cell) => cell !== null && isValue(cell))
      : first.values.length > 1 && first.values.every((value) => value === first.values[0]);
  const isPart =
    first.kind === 'number' && (unitOf(first.name) === 'year' || restartsAt(table, first) >= 0);
  const isShaped = ['where', 'first', 'last', 'sum', 'cumulative', 'count'].some(
    (key) => settings.input.get(key).given,
  );
  const isCode = first.kind === 'number' && !namesTime(first.name) && isShaped;
  const repeats = new Set<unknown>(first.values).size < first.values.length;
  const givesWay = isLabel || isCode || (isPart && (repeats || unitOf(first.name) !== 'year'));
  if (givesWay && dates.length === 1) return dates;
  const parts = givesWay || isTurned ? findParts(table) : undefined;
  if (parts) return parts;
  const named = table.columns.filter(({ kind, name }) => kind === 'number' && namesTime(name));
  const isName = isLabel && first.kind === 'text' && !namesTime(first.name) && dates.length === 0;
  const isCaseNumber = isCode && settings.count !== undefined;
  if ((isName || isCaseNumber) && named.length === 1) return named;
  if (isCaseNumber) {
    const problem = `No column holds dates to count the cases by. The columns are ${list(namesOf(table.columns).map(quote))}.`;
    settings.input
      .get('time')
      .fail(`${problem} Name that of the times in "time" (--time).`, 'ambiguous-data');
  }
  return [first];
}

/** The table with its times read, and their column. `time` is set unless that is just the first. */
export function chooseTime(
  table: Table,
  settings: Settings,
  isTurned: boolean,
): { table: Table; time: TableColumn; parts: readonly TableColumn[] } {
  const input = settings.input.get('time');
  const chosen = input.given
    ? findColumns(table, input)
    : defaultColumns(table, settings, isTurned);
  if (chosen.length !== 1) {
    const name = freeName(namesOf(table.columns), 'date');
    let time;
    try {
      time = { ...joinParts(table, chosen, settings), name };
    } catch (error) {
      // The columns were only a guess, and a fit may yet name another.
      if (input.given || !(error instanceof EpifracError)) throw error;
      table.warnings.push(error.message);
      return { table, time: table.columns[0], parts: [] };
    }
    if (!input.given) {
      const names = namesOf(chosen).map(quote).join(' and ');
      table.warnings.push(`The times are made of ${names}. To take others, set "time" (--time).`);
    }
    const columns = [time, ...table.columns];
    return { table: { ...table, columns, time: name }, time, parts: chosen };
  }
  const [column] = chosen;
  const row = column.kind === 'number' ? restartsAt(table, column) : -1;
  if (row >= 0) throw restartError(table, column, row);
  let time = column.kind === 'number' ? decode(table, column, settings) : column;
  if (time.kind === 'date') time = withPeriod(table, time, settings);
  const columns = table.columns.map((other) => (other === column ? time : other));
  const isChosen = input.given || isTurned || column !== table.columns[0];
  return { table: { ...table, columns, ...(isChosen && { time: time.name }) }, time, parts: [] };
}
