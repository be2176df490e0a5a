import type { Distribution, Persistence } from '../../distribution/result.js';
import { EpifracError } from '../../errors.js';
import { brief, list } from '../../model/wording.js';
import { edgesAround, heat } from '../draw/areas.js';
import { blues, PAPER, RED } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { curve, line } from '../draw/marks.js';
import { decimal, fromLogarithm } from '../draw/numbers.js';
import type { Panel } from '../draw/panel.js';
import { extent, isShowable, type Axis, type Values } from '../draw/scale.js';
import { select, type Settings } from '../options.js';
import { atTime, describeSeries, inUnits, timeAxis, titled, type Figures } from './common.js';
import { Marginal } from './marginal.js';
import { histogramPanel, spreadFigures, spreadOf, type Spread } from './spread.js';

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];
const CELLS = { across: 170, up: 110 };
/** Probabilities below this share of the greatest are too small to see. */
const FLOOR = 1e-4;

const METHODS = {
  ctmc: 'continuous-time chain',
  dtmc: 'discrete-time chain',
  'fokker-planck': 'Fokker–Planck equation',
};

function massPanel(
  name: string,
  states: Values,
  probabilities: Values,
  whole: boolean,
  y: Axis,
): Panel {
  const marginal = new Marginal(states);
  const { edges, rows } = marginal.densities(
    [marginal.masses(probabilities)],
    200,
    y.log ? 0 : FLOOR,
  );
  return histogramPanel(name, edges, rows[0], { label: name, whole }, y);
}

function heatPanel(result: Distribution, name: string, x: Axis, label: string): Panel {
  const { t, mean, probabilities } = result;
  const shown = Array.from(t.keys()).filter((k) => isShowable(t[k], x.log));
  if (shown.length === 0)
    throw new EpifracError('invalid-option', 'No time is above zero. Leave out "logX".');
  const stride = Math.ceil(shown.length / CELLS.across);
  const moments = shown.filter((_, i) => i % stride === 0 || i === shown.length - 1);
  const marginal = new Marginal(result.states[name]);
  const { edges, rows } = marginal.densities(
    moments.map((k) => marginal.masses(probabilities[k])),
    CELLS.up,
    FLOOR,
  );
  const times = moments.map((k) => t[k]);
  const borders = edgesAround(times, x.log);
  if (times.length > 1) [borders[0], borders[times.length]] = [times[0], times[times.length - 1]];
  // A start that is certain is a spike, whose density would take up the whole scale.
  const [, highest] = extent(rows.slice(Math.floor(rows.length / 20)));
  const top = 10 ** Math.ceil(Math.log10(highest) - 1e-9);
  const colours = { label, log: true, include: [FLOOR * top, top], ramp: blues };
  const value = (column: number, row: number): number => Math.min(rows[column][row], top);
  return {
    x,
    y: { label: name, tight: true },
    colours,
    marks: [
      heat({ x: borders, y: edges, value }, colours),
      curve(undefined, t, mean[name], { colour: PAPER, width: 3.2 }),
      line(`mean of ${name}`, t, mean[name], { colour: RED }),
    ],
  };
}

export function distributionFigures(result: Distribution, settings: Settings): Figures {
  const { t, mean, probabilities, infected, stats } = result;
  const known = Object.keys(mean);
  const what = METHODS[stats.method];
  const spread = (name: string): Spread => {
    const marginal = new Marginal(result.states[name]);
    const masses = probabilities.map((each) => marginal.masses(each));
    const levels = masses.length > 0 ? LEVELS : [];
    return spreadOf(
      result,
      name,
      levels.map((level) => [level, masses.map((each) => marginal.quantile(each, level))]),
    );
  };
  const overTime = spreadFigures(
    result,
    select(settings, known, 'compartment'),
    spread,
    what,
    settings,
  );
  if (probabilities.length === 0) return overTime;

  const { names, notes } = select(
    settings,
    known,
    'compartment',
    infected.length > 0 ? infected : known,
  );
  const whole = stats.method !== 'fokker-planck';
  const label = whole ? 'Probability' : 'Probability density';
  const heatmap = (): Figure => ({
    title: titled(result, what),
    description: `The distribution of ${list(names)} over time. ${names.map((name) => describeSeries(`The mean of ${name}`, result, mean[name])).join(' ')}`,
    keys: [{ label: 'mean', colour: RED }],
    notes: [...notes, 'Values beyond the colour scale take the colour of its nearest end.'],
    body: names.map((name) => heatPanel(result, name, timeAxis(result, t, settings), label)),
  });
  const last = t.length - 1;
  const final = (): Figure => ({
    title: titled(result, `distribution ${atTime(result, t[last])}`),
    description: names.map((name) => `${name} has the mean ${brief(mean[name][last])}.`).join(' '),
    notes,
    body: names.map((name) =>
      massPanel(name, result.states[name], probabilities[last], whole, {
        label,
        log: settings.logY,
      }),
    ),
  });
  if (t.length < 3) return { final, ...overTime };
  return settings.logY ? { ...overTime, heatmap, final } : { heatmap, ...overTime, final };
}

export function persistenceFigures(result: Persistence, settings: Settings): Figures {
  const { states, probabilities, mean } = result.quasiStationary;
  const { names, notes } = select(settings, Object.keys(states), 'compartment', result.infected);
  const { meanTime, log10MeanTime, timeUnit } = result;
  const time = log10MeanTime < 7 ? decimal(Number(brief(meanTime))) : fromLogarithm(log10MeanTime);
  const lasts = Number.isFinite(log10MeanTime)
    ? `The mean time to extinction is ${time}${timeUnit ? ` ${inUnits(timeUnit)}` : ''}.`
    : 'Extinction is not certain.';
  const y = { label: 'Probability', log: settings.logY };
  return {
    'quasi-stationary': () => ({
      title: titled(result, 'quasi-stationary distribution'),
      description: names
        .map((name) => `While the infection lasts, ${name} has the mean ${brief(mean[name])}.`)
        .join(' '),
      notes: [...notes, lasts],
      body: names.map((name) => massPanel(name, states[name], probabilities, true, y)),
    }),
  };
}
