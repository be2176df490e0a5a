// Reads a model's events, and lets its expressions follow the parameters that they set.
import { checkLimit, LIMITS } from '../limits.js';
import { dateAt, isoAt, refusalOfDate, textOf } from './dates.js';
import { apply, fold, namesIn, substitute, symbol, type Expr } from './expression/tree.js';
import { checkEnds } from './flows.js';
import type { Input } from './input.js';
import { isSchedule } from './schedule.js';
import type { Scope } from './scope.js';
import { variantOf, type System } from './system.js';
import { quote } from './wording.js';

export const EVENT_KEYS = ['name', 'when', 'at', 'every', 'after', 'atStart', 'set', 'move'];
export const MOVE_KEYS = ['from', 'to', 'share', 'along'];

export interface Move {
  readonly from: number;
  readonly to?: number;
  readonly share: Expr;
}

export interface Event {
  readonly name: string;
  readonly when?: Expr;
  readonly atStart: boolean;
  /** These three are expressions of the parameters. */
  readonly at: readonly Expr[];
  readonly every?: Expr;
  readonly after?: Expr;
  /** New values for compartments and parameters. */
  readonly set: ReadonlyMap<string, Expr>;
  /** As written it has one at most. They are made in order. */
  readonly moves: readonly Move[];
  /** Its place among the written events. */
  readonly origin: number;
}

type Names = Pick<System, 'compartments' | 'parameters' | 'definitions'>;

/** The parameters that some events set, and those that are derived from them. */
export function changingParameters(
  { parameters }: Names,
  events: readonly Event[],
  nameOf = (key: string): string => key,
): Set<string> {
  const set = new Set(events.flatMap((event) => [...event.set.keys()].map(nameOf)));
  const [changing, done] = [new Set<string>(), new Map<Expr, boolean>()];
  const changes = (node: Expr, args: boolean[]): boolean =>
    node.op === 'name' ? changing.has(node.name) : args.includes(true);
  for (const [name, own] of set.size > 0 ? parameters : []) {
    const follows = !isSchedule(own) && fold(own, changes, done);
    if (follows || set.has(name)) changing.add(name);
  }
  return changing;
}

function checkTrigger(item: Input): void {
  const [when, at, every, atStart] = ['when', 'at', 'every', 'atStart'].map((key) => item.get(key));
  if (every.given && !at.given) {
    every.fail(`${every.label} repeats a time. Give the first as "at", in place of any "when".`);
  }
  if (when.given === at.given) {
    item.fail(`${item.label} needs either a condition, "when", or else a time, "at".`);
  }
  if (atStart.given && at.given) atStart.fail(`${atStart.label} goes with "when". Leave it out.`);
  if (at.isList && at.items().length === 0) at.expected('a time, or a list of at least one');
}

function readSet(input: Input, names: Names, scope: Scope, label: string): Map<string, Expr> {
  const entries = input.entries().map(([key, value]): [string, Expr] => {
    const name = scope.baseOf(key);
    if (names.definitions.has(name)) {
      const problem = `${quote(name)} in ${input.label} is a definition.`;
      value.fail(`${problem} Set the compartments or parameters that it uses.`);
    }
    if (!names.parameters.has(name) && !names.compartments.includes(name)) {
      value.indexIn([...names.compartments, ...names.parameters.keys()], 'name', name);
    }
    return [key, scope.read(value, `the new value of ${key} in ${label}`)];
  });
  return new Map(entries);
}

function readMove(input: Input, { compartments }: Names, scope: Scope, label: string): Move {
  input.only(MOVE_KEYS);
  const indexOf = (end: Input): number =>
    end.indexIn(compartments, 'compartment', scope.baseOf(end.text()));
  const [from, to] = [indexOf(input.get('from')), input.get('to').optional(indexOf)];
  checkEnds(input, scope);
  const share = scope.read(input.get('share'), `the share of ${label}`);
  if (share.op === 'number' && !(share.value >= 0 && share.value <= 1)) {
    input.get('share').expected('a share from 0 to 1');
  }
  return { from, to, share };
}

function readEvent(
  item: Input,
  index: number,
  names: Names,
  scope: Scope,
  constants: ReadonlySet<string>,
): Event {
  checkTrigger(item.only(EVENT_KEYS));
  const name = item.get('name').optional((it) => it.text()) ?? `event ${index + 1}`;
  const label = quote(name);
  const time = (input: Input, key: string): Expr =>
    scope.readConstant(input, `the "${key}" of ${label}`, constants, 'Use "when" for a condition.');
  const moment = (input: Input): Expr => {
    const text = textOf(input.value);
    const date = !isoAt(text, 0) && dateAt(text, 0, true);
    return date
      ? input.fail(refusalOfDate(date, `in the "at" of ${label}`, scope.calendar), 'syntax')
      : time(input, 'at');
  };
  const length = (key: string): Expr | undefined =>
    item
      .get(key)
      .optional((it) =>
        isoAt(textOf(it.value), 0) ? it.expected('a length of time') : time(it, key),
      );
  const at = item.get('at');
  const set = readSet(item.get('set'), names, scope, label);
  const move = item.get('move').optional((it) => readMove(it, names, scope, label));
  const both = [move?.from, move?.to]
    .map((i) => names.compartments[i ?? -1])
    .find((it) => [...set.keys()].some((key) => scope.baseOf(key) === it));
  if (both !== undefined) {
    item.fail(
      `${label} both sets and moves ${both}. Make that two events, in the order that you mean.`,
    );
  }
  return {
    name,
    when: item.get('when').optional((it) => scope.read(it, `the condition of ${label}`)),
    atStart: item.get('atStart').optional((it) => it.boolean()) ?? false,
    at: (at.isList || !at.given ? at.items() : [at]).map(moment),
    every: length('every'),
    after: length('after'),
    set,
    moves: move ? [move] : [],
    origin: index,
  };
}

export function readEvents(input: Input, names: Names, scope: Scope): Event[] {
  const items = input.items();
  checkLimit(items.length, LIMITS.events, 'events', 'Give one event a list of times, or "every".');
  const constants = new Set(names.parameters.keys());
  const events = items.map((item, i) => readEvent(item, i, names, scope, constants));
  const changing = changingParameters(names, events, (key) => scope.baseOf(key));
  events.forEach(({ name, at, every, after }, i) => {
    const times = [...at, every ?? [], after ?? []].flat();
    const used = times.flatMap((time) => namesIn(time)).find((it) => changing.has(it.name));
    if (!used) return;
    const problem = `The times of ${quote(name)} are worked out at the start, but an event changes ${used.name}.`;
    items[i].fail(`${problem} Write a condition such as "when: t >= ${used.name}".`);
  });
  return events;
}

/** The name under which routines read what an event has set a parameter to. It is NaN until then. */
export const settingOf = (parameter: string): string => `set ${parameter}`;

/**
 * The model whose expanded expressions follow its events. A parameter keeps its own value, formula or
 * schedule until an event sets it.
 * @param given The parameters that the call gives, and that so have no formula.
 */
export function followingEvents(system: System, given: (parameter: string) => boolean): System {
  const changing = [...changingParameters(system, system.events)];
  if (changing.length === 0) return system;
  return variantOf(system, `events ${changing.filter(given).join()}`, () => {
    const set = new Set(system.events.flatMap((event) => [...event.set.keys()]));
    const values = new Map<string, Expr>();
    const done = new Map<Expr, Expr>();
    const follow = (expr: Expr): Expr => substitute(expr, (name) => values.get(name), done);
    for (const name of changing) {
      const own = system.parameters.get(name) as Expr;
      const formula = isSchedule(own) || given(name) ? own : follow(own);
      const [value, setting] = [formula === own ? symbol(name) : formula, symbol(settingOf(name))];
      values.set(
        name,
        set.has(name) ? apply('if', apply('==', setting, setting), setting, value) : value,
      );
    }
    return {
      settable: changing.filter((name) => set.has(name)),
      expand: (expr) => follow(system.expand(expr)),
    };
  });
}
