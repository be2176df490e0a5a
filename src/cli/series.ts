// The flag --series.
import { InvalidArgumentError, type Command } from 'commander';
import { EpifracError } from '../errors.js';
import { quote } from '../model/wording.js';
import { parseList, splitPair } from './flags.js';

export interface SeriesFlag {
  readonly series?: Readonly<Record<string, string>>;
}

/** Expressions, each under the name before its `=`, or else under its own text. */
function parseSeries(text: string, earlier: SeriesFlag['series'] = {}): SeriesFlag['series'] {
  const all = new Map(Object.entries(earlier));
  for (const item of parseList(text)) {
    const [name, expression] = splitPair(item) ?? [item, item];
    if (expression === '') {
      const example = 'cases=incidence(infection),I';
      throw new InvalidArgumentError(`A series has no expression. Write it like ${example}.`);
    }
    if (all.has(name)) throw new InvalidArgumentError(`${quote(name)} is given twice. Remove one.`);
    all.set(name, expression);
  }
  return Object.fromEntries(all);
}

export function addSeriesFlag(command: Command): void {
  const help =
    'in place of the compartments, such as cases=incidence(infection),Rt; may be repeated';
  command.option('--series <expressions>', help, parseSeries);
}

/** Refuses a series under a name that the command's CSV has for a column of its own. */
export function checkSeriesNames({ series = {} }: SeriesFlag, reserved: readonly string[]): void {
  const name = reserved.find((it) => Object.hasOwn(series, it));
  if (name === undefined) return;
  const problem = `The output already has a column ${quote(name)}.`;
  const remedy = `Give the series another name, as in --series '${name}2=${series[name]}'.`;
  throw new EpifracError('duplicate-name', `${problem} ${remedy}`);
}
