import { EpifracError, type ErrorCode, type Path } from '../errors.js';
import { timeOf, type Calendar } from './calendar.js';
import { dateOf, readIso, refusalOfDate } from './dates.js';
import { capitalize, describe, quote, suggest } from './wording.js';

type Origin = 'model' | 'option';

const CODES = {
  model: { invalid: 'invalid-model', unknown: 'unknown-key' },
  option: { invalid: 'invalid-option', unknown: 'unknown-option' },
} as const;

/**
 * A value from a user, with its place. Each reading method returns the value as the type asked for,
 * or throws an error that names the place, what is there and what should be.
 */
export class Input {
  private constructor(
    readonly value: unknown,
    readonly path: Path,
    private readonly origin: Origin,
  ) {}

  static model(spec: unknown): Input {
    return new Input(spec, [], 'model');
  }

  /** A call's options, of which `known` lists the names. */
  static options(options: unknown, known: readonly string[]): Input {
    return new Input(options === undefined ? {} : options, [], 'option').only(known);
  }

  /** Whether there is a value. */
  get given(): boolean {
    return this.value !== undefined;
  }

  get isRecord(): boolean {
    return Object.prototype.toString.call(this.value) === '[object Object]';
  }

  get isList(): boolean {
    const { value } = this;
    return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
  }

  /** The place in words: `"flows[1].rate"`. */
  get label(): string {
    if (this.path.length === 0) return this.origin === 'model' ? 'the model' : 'the options';
    const parts = this.path.map((key, i) =>
      typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key,
    );
    return quote(parts.join(''));
  }

  fail(message: string, code: ErrorCode = CODES[this.origin].invalid): never {
    throw new EpifracError(code, capitalize(message), { path: this.path });
  }

  /** Refuses the value, given what it must be: `a number above 0`. */
  expected(what: string): never {
    const verb = this.path.length === 0 && this.origin === 'option' ? 'they are' : 'it is';
    this.fail(`${this.label} must be ${what}, but ${verb} ${describe(this.value)}.`);
  }

  /** The value under a key of this object. */
  get(key: string): Input {
    const record = this.value as Record<string, unknown>;
    return this.child(key, Object.hasOwn(record, key) ? record[key] : undefined);
  }

  /** Checks that this is an object with no keys but the `known` ones. */
  only(known: readonly string[]): this {
    if (!this.isRecord) this.expected('an object of keys and values');
    for (const key of Object.keys(this.value as object)) {
      if (known.includes(key)) continue;
      const noun = this.origin === 'option' && this.path.length === 0 ? 'option' : 'key';
      const within = this.path.length > 0 ? ` in ${this.label}` : '';
      const hint = suggest(key, known, `The ${noun}s`);
      this.get(key).fail(
        `Unknown ${noun} ${quote(key)}${within}. ${hint}`,
        CODES[this.origin].unknown,
      );
    }
    return this;
  }

  /** The names and values of an object; none if there is no value. */
  entries(): [string, Input][] {
    if (!this.given) return [];
    if (!this.isRecord) this.expected('an object of names and values');
    return Object.entries(this.value as object).map(([key, value]) => [
      key,
      this.child(key, value),
    ]);
  }

  /** The items of a list; none if there is no value. */
  items(): Input[] {
    if (!this.given) return [];
    if (!this.isList) this.expected('a list');
    return Array.from(this.value as ArrayLike<unknown>, (item, i) => this.child(i, item));
  }

  number(what = 'a finite number', accept?: (value: number) => boolean): number {
    const { value } = this;
    if (typeof value !== 'number' || !Number.isFinite(value) || accept?.(value) === false) {
      this.expected(what);
    }
    return value;
  }

  /** A number, or with a calendar also a date. */
  time(calendar: Calendar | undefined, what?: string): number {
    const text = dateOf(this.value);
    if (!text) return this.number(what);
    const date = readIso(this.value);
    if (calendar && !Number.isNaN(date)) return timeOf(calendar, date);
    this.fail(refusalOfDate(text, `in ${this.label}`, calendar));
  }

  positive(): number {
    return this.number('a finite number above 0', (value) => value > 0);
  }

  integer(least: number): number {
    const accept = (value: number): boolean => Number.isInteger(value) && value >= least;
    return this.number(`a whole number, ${least} or more`, accept);
  }

  /** A list of at least one finite number. `read` gets the items that are none. */
  numbers(read = (item: Input): number => item.number()): Float64Array {
    const values = this.value as ArrayLike<unknown>;
    if (!this.isList || values.length === 0) this.expected('a list of numbers');
    return new Float64Array(values.length).map((_, i) =>
      Number.isFinite(values[i]) ? (values[i] as number) : read(this.child(i, values[i])),
    );
  }

  /** A list of times, each after the one before. */
  increasing(calendar?: Calendar): Float64Array {
    const values = this.numbers((item) => item.time(calendar));
    const i = values.findIndex((value, k) => k > 0 && value <= values[k - 1]);
    if (i < 0) return values;
    const problem = `${this.label} must increase, but ${values[i]} follows ${values[i - 1]}.`;
    return this.child(i, values[i]).fail(`${problem} Sort them and remove repeats.`);
  }

  text(): string {
    return typeof this.value === 'string'
      ? this.value
      : this.expected(typeof this.value === 'number' ? 'text, in quotes' : 'text');
  }

  boolean(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.expected('true or false');
  }

  choice<T extends string>(choices: readonly T[]): T {
    const { value } = this;
    if (choices.includes(value as T)) return value as T;
    if (typeof value !== 'string') this.expected(`one of ${choices.join(', ')}`);
    const hint = suggest(value, choices, 'The choices');
    this.fail(`${this.label} cannot be ${quote(value)}. ${hint}`);
  }

  /** What `read` makes of the value, if there is one. */
  optional<T>(read: (input: Input) => T): T | undefined {
    return this.given ? read(this) : undefined;
  }

  /** The position of `name` among `names`, which are things of a kind: `compartment`. */
  indexIn(names: readonly string[], kind: string, name: string = this.text()): number {
    const index = names.indexOf(name);
    if (index >= 0) return index;
    const hint =
      name.includes('[') && names.includes(name.split('[')[0])
        ? `This takes a whole ${kind}, with no label.`
        : suggest(name, names, `The ${kind === 'stratum' ? 'strata' : `${kind}s`}`);
    this.fail(`Unknown ${kind} ${quote(name)} in ${this.label}. ${hint}`, 'unknown-name');
  }

  private child(key: string | number, value: unknown): Input {
    return new Input(value, [...this.path, key], this.origin);
  }
}
