import type { Estimate, Fit } from '../../inference/fit/result.js';
import { brief, list } from '../../model/wording.js';
import { BLUE, INK, RED, RULE } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { curve, dots, line, rule } from '../draw/marks.js';
import type { Panel } from '../draw/panel.js';
import { extent, type Values } from '../draw/scale.js';
import { symbol } from '../draw/symbols.js';
import { select, type Settings } from '../options.js';
import { inUnits, timeAxis, titled, type Figures } from './common.js';
import { eventsOf, withEvents } from './events.js';

const short = (value: number): string => brief(Number(value.toPrecision(4)));

function inWords([name, { value, lower, upper }]: [string, Estimate]): string {
  const ends = [lower, upper].map((end) => (end === null ? 'no limit' : short(end)));
  return `${name} = ${short(value)} (${ends.join(' to ')})`;
}

function profilePanel(result: Fit, name: string, { logX }: Settings): Panel {
  const { values, deviance, threshold } = result.profiles[name];
  const best = result.estimates[name].value;
  return {
    x: { label: symbol(name), log: logX },
    y: { label: 'Rise in deviance', include: [0] },
    marks: [
      rule('y', threshold, { colour: RED, dash: '5 4' }),
      line(name, values, deviance, { colour: BLUE }),
      dots(undefined, [best], [0], { colour: INK, radius: 3.5 }),
    ],
  };
}

export function fitFigures(result: Fit, settings: Settings): Figures {
  const { observations, start, timeUnit } = result;
  const estimates = `Estimates, with 95% intervals: ${Object.entries(result.estimates).map(inWords).join('; ')}.`;
  const overTime = (what: string, panel: (column: string) => Omit<Panel, 'x'>): Figure => {
    const { names, notes } = select(settings, Object.keys(observations), 'column');
    const x = timeAxis(result, result.trajectory.t, settings);
    const since = `Time (${timeUnit ? inUnits(timeUnit) : 'days'} since ${start})`;
    const figure = {
      title: titled(result, what),
      description: `The fit to ${list(names)}, at ${result.stats.points} points.`,
      notes: [...notes, estimates],
      body: names.map((name) => ({ x: start ? { ...x, label: since } : x, ...panel(name) })),
    };
    return withEvents(figure, eventsOf(result.trajectory), settings);
  };

  const fit = (): Figure => ({
    ...overTime('fit to the data', (column) => {
      const { t, observed, curve: fitted, expression } = observations[column];
      const marks = [
        curve(`fitted ${column}`, fitted.t, fitted.values, { colour: BLUE, width: 2 }),
        dots(`observed ${column}`, t, observed, { colour: INK }),
      ];
      return { title: `Fitted as ${expression}`, y: { label: column, log: settings.logY }, marks };
    }),
    keys: [
      { label: 'observed', colour: INK, shape: 'dot' },
      { label: 'fitted', colour: BLUE },
    ],
  });
  const balanced = (values: Values): number[] => extent([values]).map((end) => -end);
  const residuals = (): Figure =>
    overTime('residuals', (column) => {
      const { t, residuals: values } = observations[column];
      const marks = [rule('y', 0, { colour: RULE }), dots(column, t, values, { colour: BLUE })];
      return {
        title: column,
        y: { label: 'Observed less fitted', include: balanced(values) },
        marks,
      };
    });
  const profiles = (): Figure => {
    const { names, notes } = select(settings, Object.keys(result.profiles), 'profile');
    return {
      title: titled(result, 'profile likelihoods'),
      description: `How the fit worsens as each of ${list(names)} leaves its best value.`,
      keys: [
        { label: 'best fit', colour: INK, shape: 'dot' },
        { label: '95% threshold', colour: RED, dash: '5 4', width: 1 },
      ],
      notes: [...notes, estimates],
      body: names.map((name) => profilePanel(result, name, settings)),
    };
  };
  return { fit, residuals, ...(Object.keys(result.profiles).length > 0 && { profiles }) };
}
