// The values of a model's parameters, and its initial state.
import { dateIn } from '../../io/calendar.js';
import { changingParameters } from '../../model/events.js';
import { isDateParameter } from '../../model/notes.js';
import type { Scenario } from '../../model/scenario.js';
import { isSchedule, type Schedule } from '../../model/schedule.js';
import type { Model, Overrides } from '../../model/spec.js';
import { baseOf } from '../../model/strata/axes.js';
import { writtenOf } from '../../model/system.js';
import { labelsOf } from '../../simulate/result.js';
import { digits, equations, joinedBy, math, numeric, paragraph, table } from '../document.js';
import type { Block, Equation, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import type { Symbols } from '../symbols.js';
import { isWide } from '../terms.js';
import { named } from './model.js';
import {
  inBrief,
  initialValues,
  parameterValues,
  summaryOf,
  totalOf,
  valueTables,
} from './tables.js';
import type { Values } from './tables.js';

function scheduleInWords({ times, values, linear }: Schedule, model: Model): Phrase {
  const points = Array.from(times.subarray(0, REPORT_LIMITS.schedule), (time, k) => [
    numeric(values[k]),
    linear ? ' at ' : ' from ',
    dateIn(labelsOf(model), time) ?? math(`t = ${digits(time)}`),
  ]);
  const rest = times.length > points.length ? `, and so on to ${times.length} points` : '';
  return [linear ? 'linear through ' : 'in steps of ', ...joinedBy(', ', points), rest];
}

function initialState({ system, initial }: Scenario, symbols: Symbols): Block[] {
  const { compartments, infected } = writtenOf(system);
  const role = (i: number): string => (infected.includes(i) ? 'infected' : '');
  if (!system.strata) {
    const rows = compartments.map((name, i) => [named(name), numeric(initial[i]), role(i)]);
    return table('lrl', ['Compartment', 'Initial value', ''], rows);
  }
  const all = initialValues(system.strata, initial);
  const rows = all.map((it, i) => [
    math(symbols.name(it.name)),
    numeric(totalOf(it)),
    it.axes.length > 0 ? inBrief(it) : 'not split',
    role(i),
  ]);
  return [
    ...table('lrrl', ['Compartment', 'Initial total', 'In a group', ''], rows),
    ...valueTables(all, symbols, '(0)'),
  ];
}

export function parameterSection(
  model: Model,
  scenario: Scenario,
  overrides: Overrides,
  symbols: Symbols,
): Section {
  const { values, schedules } = scenario;
  const system = writtenOf(scenario.system);
  const replaced = new Set(Object.keys(overrides.parameters ?? {}).map(baseOf));
  const changing = changingParameters(system, system.events, baseOf);
  const tables: Values[] = [];
  const longFormulas: Equation[] = [];
  const rows = Object.entries(model.parameters).map(([name, spec]): Phrase[] => {
    const [schedule, own] = [schedules.get(name), system.parameters.get(name)];
    const [value, split] = [values.get(name), parameterValues(scenario, name)];
    if (split) tables.push(split);
    const remarks: Phrase[] = [];
    if (spec.description) remarks.push(spec.description);
    const isDate = value !== undefined && !split && isDateParameter(model, name);
    const date = isDate && dateIn(labelsOf(model), value);
    if (date) remarks.push(date);
    if (split) remarks.push(summaryOf(split));
    if (schedule) remarks.push(scheduleInWords(schedule, model));
    if (changing.has(name)) remarks.push('until an event changes it');
    if (replaced.has(name)) remarks.push('set for this report');
    else if ('value' in spec && own && !isSchedule(own) && own.op !== 'number') {
      const [left, right] = [symbols.name(name), symbols.formula(own, name)];
      if (isWide(right)) longFormulas.push({ left, right });
      remarks.push(isWide(right) ? 'by the formula below' : math(`${left} = ${right}`));
    }
    const plain = (): Phrase =>
      schedule ? 'varies' : value === undefined ? 'a matrix' : numeric(value);
    return [math(symbols.name(name)), split ? inBrief(split) : plain(), joinedBy('; ', remarks)];
  });
  if (system.usesOrder) {
    rows.push([named('order'), numeric(scenario.orders[0]), 'the order of the derivative']);
  }
  const { start } = labelsOf(model);
  const explained = rows.some(([, , meaning]) => [meaning].flat().length > 0);
  return {
    title: 'Parameters',
    blocks: [
      ...(model.timeUnit ? [paragraph(`Unit of time: ${model.timeUnit}.`)] : []),
      ...(start ? [paragraph('Time counts from ', math('t = 0'), ` on ${start}.`)] : []),
      ...(explained
        ? table('lrp', ['Parameter', 'Value', 'Meaning'], rows)
        : table(
            'lr',
            ['Parameter', 'Value'],
            rows.map((row) => row.slice(0, 2)),
          )),
      ...(longFormulas.length > 0 ? [paragraph('Here'), ...equations(longFormulas)] : []),
      ...valueTables(tables, symbols),
      ...initialState(scenario, symbols),
    ],
  };
}
