// Forms, spreadsheets and YAML 1.1 writers turn numbers into text, as in `until: "100"`.
import { LIMITS } from '../limits.js';
import type { ModelSpec } from './spec.js';

const NUMBER = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;

/** The number that a text spells in decimal digits, if it does. */
export const numberIn = (text: string): number | undefined =>
  NUMBER.test(text) ? Number(text) : undefined;

type Change = (value: unknown) => unknown;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

const number: Change = (value) => (typeof value === 'string' ? (numberIn(value) ?? value) : value);

/** Changes each value of a list or an object. */
const each =
  (change: Change): Change =>
  (value) => {
    if (Array.isArray(value)) return value.map(change);
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, change(item)]));
  };

/** Changes the values under some keys of an object. */
const under =
  (changes: Readonly<Record<string, Change>>): Change =>
  (value) => {
    if (!isRecord(value)) return value;
    const copy = { ...value };
    for (const key in changes) if (Object.hasOwn(copy, key)) copy[key] = changes[key](copy[key]);
    return copy;
  };

const numbers: Change = (value) => each(number)(value);

/** The same in a table, which is nested once for each stratum and once more if it is a matrix. */
const cells =
  (depth: number): Change =>
  (value) =>
    typeof value === 'object' && depth > 0 ? each(cells(depth - 1))(value) : number(value);

/** Only the last item of an entry is a number. A label such as "01" must stay as it is. */
const entry: Change = (value) =>
  Array.isArray(value) && value.length > 0 ? value.with(-1, number(value.at(-1))) : value;

/** The spec with numbers for quoted ones in what a run uses. It checks nothing. */
export const unquoteNumbers = <S extends ModelSpec>(spec: S): S =>
  under({
    version: number,
    until: number,
    order: (order) => numbers(number(order)),
    strata: numbers,
    parameters: each(
      under({ times: numbers, values: cells(LIMITS.strata + 1), entries: each(entry) }),
    ),
  })(spec) as S;

/** The same for the parameters' ranges. Fits read those from the model itself, so only `defineModel` can. */
export const unquoteRanges = <S extends ModelSpec>(spec: S): S =>
  under({ parameters: each(under({ min: number, max: number })) })(spec) as S;
