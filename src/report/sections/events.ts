// A model's events, in words.
import { dateIn } from '../../io/calendar.js';
import type { Event } from '../../model/events.js';
import { COMPARISONS, type Expr } from '../../model/expression/tree.js';
import { CHECKED } from '../../model/indexed/scope.js';
import type { EventSpec, Model } from '../../model/spec.js';
import { baseOf, namesOf, select, union } from '../../model/strata/axes.js';
import type { System } from '../../model/system.js';
import { labelsOf } from '../../simulate/result.js';
import { bounded, joinedBy, math, paragraph, table } from '../document.js';
import type { Formula, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import type { Symbols } from '../symbols.js';
import { named } from './model.js';

type Words = (string | Formula)[];
type MoveSpec = NonNullable<EventSpec['move']>;

const formulaOf = (symbols: Symbols, expr: Expr, owner?: string): Formula =>
  math(bounded(symbols.formula(expr, owner)));

/** A condition as a statement, without the square brackets that make a number of it. */
function statement(when: Expr, symbols: Symbols): Formula {
  const latex = symbols.formula(when);
  const isTest = [...COMPARISONS, '&&', '||', '!'].includes(when.op);
  return math(bounded(isTest ? latex.replace(/^\\left\[|\\right\]$/g, '') : `${latex} \\ne 0`));
}

function trigger({ when, atStart, at, every }: Event, symbols: Symbols, model: Model): Words {
  const formula = (expr: Expr): Formula => formulaOf(symbols, expr);
  if (when) {
    return [
      'Each time that ',
      statement(when, symbols),
      ' turns true',
      atStart ? ', or is true at the start' : '',
    ];
  }
  const times = at.slice(0, REPORT_LIMITS.schedule).map((time): Words => {
    const date = time.op === 'number' && dateIn(labelsOf(model), time.value);
    return date ? [formula(time), ` (${date})`] : [formula(time)];
  });
  return [
    at.length > 1 ? 'At the times ' : 'At time ',
    ...joinedBy(', ', times),
    at.length > times.length ? `, and so on to ${at.length} times` : '',
    ...(every ? [', and then at intervals of ', formula(every)] : []),
  ];
}

/** The cell that a move leads to: that of its source, but for the target's labels or one step along. */
function destination({ from, to = '', along }: MoveSpec, { indexed }: Symbols): Words {
  if (!indexed) return [named(to)];
  const { notation, scope } = indexed;
  let target = scope.over(from).picking(select(to, scope.axesOfName(baseOf(to)), CHECKED).group);
  const stratum = scope.arrays.strata.find(({ name }) => name === along);
  if (stratum) {
    const here = target.at(stratum);
    const place = 'place' in here && Math.min(here.place + 1, stratum.labels.length - 1);
    target = target.with(stratum, place === false ? { ...here, shift: 1 } : { stratum, place });
  }
  const end = stratum ? `, but not beyond the last group of ${stratum.name}` : '';
  return [math(notation.latex(target.name(baseOf(to)))), end];
}

function effects({ set, moves }: Event, move: MoveSpec | undefined, symbols: Symbols): Words {
  const all: Phrase[] = [...set].map(([name, value]) => [
    'sets ',
    math(symbols.name(name)),
    ' to ',
    formulaOf(symbols, value, name),
  ]);
  if (move) {
    const target = move.to ? [' to ', ...destination(move, symbols)] : [' out of the model'];
    const share = formulaOf(symbols, moves[0].share, move.from);
    all.push(['moves the share ', share, ' of ', math(symbols.name(move.from)), ...target]);
  }
  return all.length > 0 ? joinedBy('; ', all) : ['changes nothing'];
}

/** An event whose condition or times vary by a stratum fires in each of its groups apart. */
function groups({ when, at, every, after }: Event, { indexed }: Symbols): string {
  const parts = [when, every, after, ...at].filter((it) => it !== undefined);
  const axes = union(...parts.map((it) => indexed?.scope.axesOf(it) ?? []));
  return axes.length > 0 ? `, in each group of ${namesOf(axes)} by itself` : '';
}

export function eventSection(model: Model, { events }: System, symbols: Symbols): Section[] {
  if (events.length === 0) return [];
  const rows = events.map((event) => [
    event.name,
    [
      ...trigger(event, symbols, model),
      ...(event.after ? [', after a delay of ', formulaOf(symbols, event.after)] : []),
      `${groups(event, symbols)}: `,
      ...effects(event, model.events?.[event.origin].move, symbols),
      '.',
    ],
  ]);
  const blocks = [
    paragraph(
      'An event uses the values just before it fires. Events at one time fire in this order.',
    ),
    ...table('lp', ['Event', 'Rule'], rows),
  ];
  return [{ title: 'Events', blocks }];
}
