import { plot } from '../../plot/index.js';
import type { Simulation } from '../../simulate/result.js';
import {
  digits,
  figure,
  heading,
  math,
  numeric,
  paragraph,
  table,
  type Block,
  type Section,
} from '../document.js';
import { named } from './model.js';

/** On a plateau, the solver's error would choose the time. So an end that prints alike stands for it. */
function peakOf(values: Float64Array): number {
  const top = values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
  return [0, values.length - 1].find((k) => digits(values[k]) === digits(values[top])) ?? top;
}

function outcome({ t, series, events, stats, order }: Simulation, alone: boolean): Block[] {
  const last = t.length - 1;
  const rows = Object.entries(series).map(([name, values]) => {
    const top = peakOf(values);
    return [named(name), numeric(values[top]), numeric(t[top]), numeric(values[last])];
  });
  const title = typeof order === 'number' ? `Order ${order}` : 'Mixed orders';
  return [
    ...(alone ? [] : [heading(title)]),
    paragraph(
      `The method "${stats.method}" took ${stats.steps} steps. The greatest values are those among the ${t.length} output times.`,
    ),
    ...table(
      'lrrr',
      ['Compartment', 'Greatest', 'At time', ['At ', math(`t = ${digits(t[last])}`)]],
      rows,
    ),
    ...table(
      'lr',
      ['Event', 'Fired at time'],
      events.map((event) => [event.name, numeric(event.t)]),
    ),
  ];
}

/** A run that failed is there as its reason. */
export function simulationSection(attempts: readonly (Simulation | string)[]): Section {
  const runs = attempts.filter((each) => typeof each !== 'string');
  const reasons = attempts.filter((each) => typeof each === 'string');
  return {
    title: 'Simulation',
    blocks: [
      ...reasons.map((reason) => paragraph(reason)),
      ...(runs.length > 0 ? [figure((width) => plot(runs, { width, title: '' }))] : []),
      ...runs.flatMap((run) => outcome(run, attempts.length === 1)),
    ],
  };
}
