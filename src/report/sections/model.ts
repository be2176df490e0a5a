// What the model says: its diagram, equations, parameters and noise.
import { deriveSde } from '../../distribution/index.js';
import { changingParameters } from '../../model/events.js';
import { latexExpression, latexName } from '../../model/expression/latex.js';
import { isSchedule, type Schedule } from '../../model/schedule.js';
import type { Scenario } from '../../model/scenario.js';
import type { Model, Overrides } from '../../model/spec.js';
import { plot } from '../../plot/index.js';
import {
  digits,
  equations,
  figure,
  joinedBy,
  math,
  numeric,
  orReason,
  paragraph,
  table,
} from '../document.js';
import type { Block, Equation, Formula, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { isWide } from '../terms.js';

export const named = (name: string): Formula => math(latexName(name));

/** The first of the usual letters for an order that the model leaves free. */
function orderSymbol({ system }: Scenario): string {
  const taken = [
    ...system.compartments,
    ...system.parameters.keys(),
    ...system.definitions.keys(),
  ].map(latexName);
  return (
    ['\\alpha', 'q', '\\nu', '\\vartheta'].find((letter) => !taken.includes(letter)) ??
    '\\tilde{\\alpha}'
  );
}

/** `orders` has the order of each compartment, for each run. */
export function modelSection(
  model: Model,
  scenario: Scenario,
  orders: readonly (readonly number[])[],
): Section {
  const { compartments, definitions, equations: slopes } = scenario.system;
  const [first] = orders;
  const uniform = orders.every((run) => run.every((order) => order === run[0]));
  const fractional = orders.flat().some((order) => order < 1);
  const letter = orderSymbol(scenario);
  const derivative = (name: string, i: number): string =>
    fractional
      ? `D^{${uniform ? letter : digits(first[i])}} ${name}`
      : `\\frac{\\mathrm{d}${/^\\(mathrm|text)\{/.test(name) ? '\\,' : ''}${name}}{\\mathrm{d}t}`;
  const caputo = uniform
    ? paragraph(
        math(`D^{${letter}}`),
        ' is Caputo’s derivative, of order ',
        math(`${letter} = ${orders.map(([order]) => digits(order)).join(',\\ ')}`),
        '.',
      )
    : paragraph(math('D'), ' is Caputo’s derivative. Mixed orders do not conserve the total.');
  const defined = [...definitions].map(([name, expr]) => ({
    left: latexName(name),
    right: latexExpression(expr),
  }));
  return {
    title: 'Model',
    blocks: [
      figure((width) => plot(model, { width, title: '' })),
      paragraph('The model’s equations are'),
      ...equations(
        compartments.map((name, i) => ({
          left: derivative(latexName(name), i),
          right: latexExpression(slopes[i]),
        })),
      ),
      ...(defined.length > 0 ? [paragraph('where'), ...equations(defined)] : []),
      ...(fractional ? [caputo] : []),
    ],
  };
}

function scheduleInWords({ times, values, linear }: Schedule): Phrase {
  const points = Array.from(times.subarray(0, REPORT_LIMITS.schedule), (time, k) => [
    numeric(values[k]),
    linear ? ' at ' : ' from ',
    math(`t = ${digits(time)}`),
  ]);
  const rest = times.length > points.length ? `, and so on to ${times.length} points` : '';
  return [linear ? 'linear through ' : 'in steps of ', ...joinedBy(', ', points), rest];
}

export function parameterSection(model: Model, scenario: Scenario, overrides: Overrides): Section {
  const { system, values, schedules, initial } = scenario;
  const replaced = (name: string): boolean => Object.hasOwn(overrides.parameters ?? {}, name);
  const changing = changingParameters(system, system.events);
  const longFormulas: Equation[] = [];
  const rows = Object.entries(model.parameters).map(([name, { description = '' }]): Phrase[] => {
    const [schedule, own] = [schedules.get(name), system.parameters.get(name)];

    const remarks: Phrase[] = [];
    if (description) remarks.push(description);
    if (schedule) remarks.push(scheduleInWords(schedule));
    if (changing.has(name)) remarks.push('until an event changes it');
    if (replaced(name)) remarks.push('set for this report');
    else if (own && !isSchedule(own) && own.op !== 'number') {
      const [left, right] = [latexName(name), latexExpression(own)];
      if (isWide(right)) longFormulas.push({ left, right });
      remarks.push(isWide(right) ? 'by the formula below' : math(`${left} = ${right}`));
    }
    return [
      named(name),
      schedule ? 'varies' : numeric(values.get(name) as number),
      joinedBy('; ', remarks),
    ];
  });
  if (system.usesOrder) {
    rows.push([named('order'), numeric(scenario.orders[0]), 'the order of the derivative']);
  }
  const explained = rows.some(([, , meaning]) => [meaning].flat().length > 0);
  const starts = system.compartments.map((name, i) => [
    named(name),
    numeric(initial[i]),
    system.infected.includes(i) ? 'infected' : '',
  ]);
  return {
    title: 'Parameters',
    blocks: [
      ...(model.timeUnit ? [paragraph(`Unit of time: ${model.timeUnit}.`)] : []),
      ...(explained
        ? table('lrp', ['Parameter', 'Value', 'Meaning'], rows)
        : table(
            'lr',
            ['Parameter', 'Value'],
            rows.map((row) => row.slice(0, 2)),
          )),
      ...(longFormulas.length > 0 ? [paragraph('Here'), ...equations(longFormulas)] : []),
      ...table('lrl', ['Compartment', 'Initial value', ''], starts),
    ],
  };
}

/** The rows of an `aligned` environment, each of which starts with a differential. */
const rowsOf = (aligned: string): Equation[] =>
  aligned
    .replace(/^\\begin\{aligned\} | \\end\{aligned\}$/g, '')
    .split(/ \\\\ (?=\\mathrm\{d\})/)
    .map((row) => row.split(' &= '))
    .map(([left, right]) => ({ left, right }));

export function sdeSection(model: Model, { system }: Scenario): Section[] {
  if (!system.flows && !system.noise) return [];
  const sde = orReason(() => deriveSde(model, { order: 1 }));
  const title = 'Stochastic equations';
  if (typeof sde === 'string') return [{ title, blocks: [paragraph(`They are left out. ${sde}`)] }];
  const source = system.noise
    ? 'At order 1, the model’s noise gives the Itô equations'
    : 'At order 1, an independent Wiener process for each flow gives the Itô equations';
  const processes = sde.processes.map((label, k) => [math(`W_{${k + 1}}`), label]);
  const covariance: Block[] =
    sde.compartments.length > REPORT_LIMITS.covariance
      ? []
      : [
          paragraph('The covariance of the changes, per unit of time, is'),
          ...equations([{ left: '\\mathrm{Cov}', right: sde.latex.covariance }]),
        ];
  const blocks = [
    paragraph(source),
    ...equations(rowsOf(sde.latex.equations)),
    ...(system.noise ? [] : table('lp', ['Process', 'Flow'], processes)),
    ...covariance,
  ];
  return [{ title, blocks }];
}
