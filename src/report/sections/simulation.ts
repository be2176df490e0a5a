import { dateIn } from '../../io/calendar.js';
import { DISTINCT_COLOURS } from '../../plot/draw/colours.js';
import { withoutCells } from '../../plot/figures/groups.js';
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
  type Phrase,
  type Section,
} from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { named } from './model.js';

/** On a plateau, the solver's error would choose the time. So an end that prints alike stands for it. */
function peakOf(values: Float64Array): number {
  const top = values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
  return [0, values.length - 1].find((k) => digits(values[k]) === digits(values[top])) ?? top;
}

function outcome(run: Simulation, alone: boolean): Block[] {
  const { t, series, events, stats, order, strata } = run;
  const last = t.length - 1;
  const when = (time: number): Phrase => dateIn(run, time) ?? numeric(time);
  const end = dateIn(run, t[last]);
  const rows = withoutCells(run).map((name) => {
    const values = series[name];
    const top = peakOf(values);
    return [named(name), numeric(values[top]), when(t[top]), numeric(values[last])];
  });
  const title = typeof order === 'number' ? `Order ${order}` : 'Mixed orders';
  return [
    ...(alone ? [] : [heading(title)]),
    paragraph(
      `The method "${stats.method}" took ${stats.steps} steps. The greatest values are those among the ${t.length} output times.`,
    ),
    ...table(
      'lrrr',
      [
        strata ? 'Total of' : 'Compartment',
        'Greatest',
        end ? 'On' : 'At time',
        end ? `On ${end}` : ['At ', math(`t = ${digits(t[last])}`)],
      ],
      rows,
    ),
    ...table(
      'lr',
      ['Event', end ? 'Fired on' : 'Fired at time'],
      events.map((event) => [event.name, when(event.t)]),
    ),
  ];
}

/** The infected by group, for each stratum that splits them: as lines, or as a heat map of many groups. */
function groupFigures(runs: readonly Simulation[], infected: readonly string[]): Block[] {
  const { strata = {}, by: own = {} } = runs[0];
  return Object.entries(strata).flatMap(([by, { length }]) => {
    const shown = infected.length > 0 ? infected : Object.keys(own);
    const show = shown.filter((name) => own[name].includes(by)).slice(0, REPORT_LIMITS.sideBySide);
    if (show.length === 0 || length === 1) return [];
    const kind = length > DISTINCT_COLOURS ? 'heatmap' : 'lines';
    return figure((width) => plot(runs, { kind, by, show, width, title: `By ${by}` }));
  });
}

/** A run that failed is there as its reason. */
export function simulationSection(
  attempts: readonly (Simulation | string)[],
  infected: readonly string[],
): Section {
  const runs = attempts.filter((each) => typeof each !== 'string');
  const reasons = attempts.filter((each) => typeof each === 'string');
  return {
    title: 'Simulation',
    blocks: [
      ...reasons.map((reason) => paragraph(reason)),
      ...(runs.length > 0
        ? [figure((width) => plot(runs, { width, title: '' })), ...groupFigures(runs, infected)]
        : []),
      ...runs.flatMap((run) => outcome(run, attempts.length === 1)),
    ],
  };
}
