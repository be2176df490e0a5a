// Writes out an event: once, or for each group if its condition or its times vary by group.
import type { Event, Move } from '../events.js';
import { ZERO, type Expr } from '../expression/tree.js';
import type { Input } from '../input.js';
import { baseOf, groupsOf, namesOf, select, suffixOf, union, without } from './axes.js';
import type { Axes, Group } from './axes.js';
import type { Field } from './field.js';
import type { Cells } from './flows.js';
import { cellOf, endOf, Routes } from './routes.js';

/** An event of one group must change that group alone, or a forgotten `sum` would pass unseen. */
function checkCovers(input: Input, free: Axes, own: Axes): void {
  const lacking = namesOf(without(own, free));
  if (!lacking) return;
  input.fail(
    `The event's condition or time varies by ${lacking}, so it fires in each group apart, but ${input.label} is the same for all. ` +
      `Write sum(…) in the condition, or split what it changes "by" ${lacking}.`,
  );
}

function setting(
  text: string,
  value: Expr,
  input: Input,
  own: Axes,
  { arrays }: Cells,
): (group: Group) => [string, Expr][] {
  const name = baseOf(text);
  const { axes } = arrays.fields.get(name) as Field;
  const { group: picked, free } = select(text, axes, input);
  const values = arrays.within(value, input, axes, name);
  checkCovers(input, free, own);
  return (group: Group): [string, Expr][] =>
    groupsOf(without(free, own), Object.assign([...group], picked)).map((cell) => [
      name + suffixOf(axes, cell),
      values.at(cell),
    ]);
}

function moving(
  share: Expr,
  input: Input,
  own: Axes,
  { arrays, blocks }: Cells,
): (group: Group) => Move[] {
  const [source, target] = ['from', 'to'].map((key) =>
    input.get(key).optional((it) => endOf(it.text(), blocks, it)),
  );
  const [from, to] = [source ? [source] : [], target ? [target] : []];
  const routes = new Routes(from, to, input, arrays.strata);
  const further = namesOf(without(routes.axes, from[0].axes));
  if (further) input.fail(`${input.label} does not say to which group of ${further}. Pick one.`);
  const shares = arrays.within(share, input.get('share'), routes.axes, from[0].text);
  checkCovers(input, from[0].free, own);
  // The last group moves first, so that nobody moves along twice.
  return (group: Group): Move[] =>
    groupsOf(without(from[0].free, own), Object.assign([...group], from[0].group))
      .map((cell) => ({
        from: cellOf(from[0], cell),
        to: target && cellOf(target, routes.next(cell)),
        share: shares.at(cell),
      }))
      .filter((move) => move.from !== move.to)
      .reverse();
}

export function writeOutEvent(event: Event, input: Input, cells: Cells): Event[] {
  const { arrays } = cells;
  const field = (expr: Expr | undefined, key: string): Field =>
    arrays.within(expr ?? ZERO, input.get(key), arrays.strata, '');
  const [when, every, after] = (['when', 'every', 'after'] as const).map((key) =>
    field(event[key], key),
  );
  const at = event.at.map((time) => field(time, 'at'));
  const own = union(...[when, every, after, ...at].map(({ axes }) => axes));
  const settings = [...event.set].map(([text, value]) =>
    setting(text, value, input.get('set').get(text), own, cells),
  );
  const moves = event.moves.map(({ share }) => moving(share, input.get('move'), own, cells));
  return groupsOf(own).map((group) => {
    const set = settings.flatMap((make) => make(group));
    const byName = new Map(set);
    if (byName.size < set.length)
      input.get('set').fail(`${input.get('set').label} sets a group twice. Keep one value.`);
    return {
      ...event,
      name: event.name + suffixOf(own, group),
      when: event.when && when.at(group),
      every: event.every && every.at(group),
      after: event.after && after.at(group),
      at: at.map((times) => times.at(group)),
      set: byName,
      moves: moves.flatMap((make) => make(group)),
    };
  });
}
