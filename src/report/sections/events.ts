// A model's events, in words.
import type { Event } from '../../model/events.js';
import { latexExpression } from '../../model/expression/latex.js';
import { COMPARISONS, type Expr } from '../../model/expression/tree.js';
import type { System } from '../../model/system.js';
import { bounded, joinedBy, math, paragraph, table } from '../document.js';
import type { Formula, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { named } from './model.js';

type Words = (string | Formula)[];

const formula = (expr: Expr): Formula => math(bounded(latexExpression(expr)));

/** A condition as a statement, without the square brackets that make a number of it. */
function statement(when: Expr): Formula {
  const latex = latexExpression(when);
  const isTest = [...COMPARISONS, '&&', '||', '!'].includes(when.op);
  return math(bounded(isTest ? latex.replace(/^\\left\[|\\right\]$/g, '') : `${latex} \\ne 0`));
}

function trigger({ when, atStart, at, every }: Event): Words {
  if (when) {
    return [
      'Each time that ',
      statement(when),
      ' turns true',
      atStart ? ', or is true at the start' : '',
    ];
  }
  const times = at.slice(0, REPORT_LIMITS.schedule).map(formula);
  return [
    at.length > 1 ? 'At the times ' : 'At time ',
    ...joinedBy(', ', times),
    at.length > times.length ? `, and so on to ${at.length} times` : '',
    ...(every ? [', and then at intervals of ', formula(every)] : []),
  ];
}

function effects({ set, moves: [move] }: Event, compartments: readonly string[]): Words {
  const all: Phrase[] = [...set].map(([name, value]) => [
    'sets ',
    named(name),
    ' to ',
    formula(value),
  ]);
  if (move) {
    const { from, to, share } = move;
    const target = to === undefined ? [' out of the model'] : [' to ', named(compartments[to])];
    all.push(['moves the share ', formula(share), ' of ', named(compartments[from]), ...target]);
  }
  return all.length > 0 ? joinedBy('; ', all) : ['changes nothing'];
}

export function eventSection({ events, compartments }: System): Section[] {
  if (events.length === 0) return [];
  const rows = events.map((event) => [
    event.name,
    [
      ...trigger(event),
      ...(event.after ? [', after a delay of ', formula(event.after)] : []),
      ': ',
      ...effects(event, compartments),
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
