import type { DateEstimate } from '../../inference/fit/date-estimates.js';
import type { Estimate, Fit } from '../../inference/fit/result.js';
import type { Scores } from '../../inference/forecast/result.js';
import { brief, list } from '../../model/wording.js';
import { BLUE, INK, RED, RULE } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { band, curve, dots, line, rule, type Mark } from '../draw/marks.js';
import type { Panel } from '../draw/panel.js';
import type { Key } from '../draw/legend.js';
import { extent, type Values } from '../draw/scale.js';
import { symbol } from '../draw/symbols.js';
import { select, type Settings } from '../options.js';
import { timeAxis, titled, type Figures } from './common.js';
import { eventsOf, withEvents } from './events.js';

const short = (value: number): string => brief(Number(value.toPrecision(4)));

function inWords([name, { value, lower, upper }]: [string, Estimate | DateEstimate]): string {
  const [best, ...ends] = [value, lower, upper].map((it) =>
    typeof it === 'number' ? short(it) : (it ?? 'no limit'),
  );
  return `${name === 'r0' ? 'R0' : name} = ${best} (${ends.join(' to ')})`;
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

/** The opacity of the band over the fitted times, and over the later ones. */
const BAND = { fitted: 0.12, later: 0.28 } as const;

const END_OF_FIT = { colour: RULE, dash: '3 3', width: 1 } as const;

const lastFitted = ({ observations }: Fit, column: string): number =>
  observations[column].t[observations[column].t.length - 1];

function forecastPanel(result: Fit, column: string, { logY }: Settings): Omit<Panel, 'x'> {
  const { t, observed, heldOut, expression } = result.observations[column];
  const own = result.forecast[column];
  const last = own.t.indexOf(lastFitted(result, column));
  const part = (opacity: number, first: number, end?: number): Mark => {
    const [x, lower, upper] = [own.t, own.lower, own.upper].map((it) => it.slice(first, end));
    return band(x, lower, upper, BLUE, opacity);
  };
  const later = last < own.t.length - 1;
  // The axis reaches back to the start of the run, so that the first value does not sit on its end.
  const start: Mark = { x: [[result.trajectory.t[0]]], y: [], draw: () => '' };
  const marks = [
    start,
    part(BAND.fitted, 0, last + 1),
    ...(later ? [part(BAND.later, last), rule('x', own.t[last], END_OF_FIT)] : []),
    curve(`median of ${column}`, own.t, own.median, { colour: BLUE, width: 2 }),
    dots(`observed ${column}`, t, observed, { colour: INK }),
    ...(heldOut
      ? [dots(`held-out ${column}`, heldOut.t, heldOut.observed, { colour: RED, shape: 'ring' })]
      : []),
  ];
  return { title: `Fitted as ${expression}`, y: { label: column, log: logY }, marks };
}

const scoresInWords = ([column, { points, coverage, wis, naive }]: [string, Scores]): string =>
  `The band of ${column} holds ${Math.round(coverage * points)} of ${points} held-out values. ` +
  `Its weighted interval score is ${short(wis)}, and that of a naive forecast ${short(naive.wis)}; lower is better.`;

export function fitFigures(result: Fit, settings: Settings): Figures {
  // A result that an older release saved has no measures and no forecast.
  const { observations, measures = {}, forecast: bands = {}, scores = {} } = result;
  const all = [
    ...Object.entries(measures),
    ...Object.entries({ ...result.estimates, ...result.dates }),
  ];
  const estimates = `Estimates, with 95% intervals: ${all.map(inWords).join('; ')}.`;
  const overTime = (what: string, panel: (column: string) => Omit<Panel, 'x'>): Figure => {
    const { names, notes } = select(settings, Object.keys(observations), 'column');
    const x = timeAxis(result, result.trajectory.t, settings);
    const figure = {
      title: titled(result, what),
      description: `The fit to ${list(names)}, at ${result.stats.points} points.`,
      notes: [...notes, estimates],
      body: names.map((name) => ({ x, ...panel(name) })),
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
  const looksAhead = Object.entries(bands).some(
    ([column, { t }]) => t[t.length - 1] > lastFitted(result, column),
  );
  const forecast = (): Figure => {
    const figure = overTime('forecast', (column) => forecastPanel(result, column, settings));
    const { names } = select(settings, Object.keys(observations), 'column');
    const scored = Object.entries(scores).filter(([column]) => names.includes(column));
    const heldOut: Key[] =
      scored.length > 0 ? [{ label: 'held out', colour: RED, shape: 'ring' }] : [];
    return {
      ...figure,
      keys: [
        { label: 'observed', colour: INK, shape: 'dot' },
        ...heldOut,
        { label: 'end of the fit', ...END_OF_FIT },
        { label: 'median', colour: BLUE },
        { label: '95% band of a new observation', colour: BLUE, opacity: BAND.later },
      ],
      notes: [...(figure.notes ?? []), ...scored.map(scoresInWords)],
    };
  };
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
  return {
    ...(looksAhead && { forecast }),
    fit,
    residuals,
    ...(Object.keys(result.profiles).length > 0 && { profiles }),
  };
}
