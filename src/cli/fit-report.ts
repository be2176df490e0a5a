// A fit as text to read, and as tables.
import { timeColumns } from '../csv/layouts.js';
import { stackedCsv, type Cell, type Column } from '../csv/write.js';
import type { Estimate, Fit } from '../inference/fit/result.js';
import type { Score } from '../inference/forecast/result.js';
import { brief } from '../model/wording.js';
import { textTable } from './text-table.js';

const LOSS_LABELS = {
  'least-squares': 'sum of squares',
  lognormal: 'sum of squares of the logarithms',
  poisson: 'Poisson negative log-likelihood',
  'negative-binomial': 'negative binomial negative log-likelihood',
} as const;

/** Seven digits, which is about what the search settles. */
const precise = (value: number): string => String(Number(value.toPrecision(7)));
const limit = (end: number | null): string => (end === null ? 'no limit' : brief(end));

export function estimateColumns({ estimates }: Fit): Column[] {
  const field = (key: 'value' | 'lower' | 'upper'): Cell[] =>
    Object.values(estimates).map((it) => it[key]);
  return [
    ['name', Object.keys(estimates)],
    ...(['value', 'lower', 'upper'] as const).map((key): Column => [key, field(key)]),
  ];
}

/** A row for each column and time, with the value that was observed there, if there is just one. */
export function forecastCsv(result: Fit): Iterable<string> {
  return stackedCsv(Object.entries(result.forecast), ([name, { t, median, lower, upper }]) => {
    const own = result.observations[name];
    const observed = new Map<number, Cell>();
    for (const part of own.heldOut ? [own, own.heldOut] : [own])
      part.t.forEach((time, i) => observed.set(time, observed.has(time) ? null : part.observed[i]));
    return [
      ['column', Array.from(t, () => name)],
      ...timeColumns(result, t),
      ...Object.entries({ median, lower, upper }),
      ['observed', Array.from(t, (time) => observed.get(time))],
    ];
  });
}

/** The most rows of a forecast in the report. */
const FORECAST_ROWS = 8;

const short = (value: number): string => brief(Number(value.toPrecision(4)));

function* forecastReport(result: Fit, name: string): Generator<string> {
  const { t, median, lower, upper } = result.forecast[name];
  const last = result.observations[name].t.at(-1) as number;
  const later = [...t.keys()].filter((i) => t[i] > last);
  if (later.length === 0) return;
  const stride = Math.ceil(later.length / FORECAST_ROWS);
  const shown = later.filter((i) => (t.length - 1 - i) % stride === 0);
  const times = timeColumns(result, t);
  const some = stride > 1 ? `, at ${shown.length} of its ${later.length} times` : '';
  const text = (cell: Cell): string => (typeof cell === 'number' ? brief(cell) : (cell ?? ''));
  yield `\nForecast of ${name}${some}\n`;
  yield textTable(
    [
      [...times.map(([label]) => label), 'median', '95% from', 'to'],
      ...shown.map((i) => [
        ...times.map(([, cells]) => text(cells[i])),
        ...[median, lower, upper].map((values) => short(values[i])),
      ]),
    ],
    '  ',
  );
}

const scoreRow = (label: string, { mae, coverage, wis }: Score): string[] => [
  label,
  short(mae),
  `${Math.round(100 * coverage)}%`,
  short(wis),
];

const estimateRows = (heading: string, estimates: Record<string, Estimate>): string[][] => [
  [heading, 'value', '95% from', 'to'],
  ...Object.entries(estimates).map(([name, { value, lower, upper }]) => [
    name,
    precise(value),
    limit(lower),
    limit(upper),
  ]),
];

export function* fitReport(result: Fit): Generator<string> {
  const { estimates, measures, observations, profiles, stats, start, timeUnit = 'day' } = result;
  yield `${result.name ?? 'The model'} fitted to ${stats.points} values\n\n`;
  yield textTable([
    ...estimateRows('estimate', estimates),
    ...Object.entries(result.dates ?? {}).map(([name, { value, lower, upper }]) => [
      `${name}, as a date`,
      value,
      lower ?? 'no limit',
      upper ?? 'no limit',
    ]),
    ...(Object.keys(measures).length > 0 ? [[], ...estimateRows('measure', measures)] : []),
  ]);
  yield '\n';
  yield textTable([
    [LOSS_LABELS[result.lossName], precise(result.loss)],
    ['AIC', precise(result.aic)],
    ...(start === undefined ? [] : [['time', `${timeUnit.replace(/s$/, '')}s since ${start}`]]),
  ]);
  for (const [name, { expression, residuals, missing, dispersion }] of Object.entries(
    observations,
  )) {
    const typical = Math.sqrt(residuals.reduce((total, r) => total + r * r, 0) / residuals.length);
    const facts = [
      `${residuals.length} values`,
      ...(missing > 0 ? [`${missing} missing`] : []),
      `root mean square residual ${brief(typical)}`,
      ...(dispersion === undefined ? [] : [`dispersion ${brief(dispersion)}`]),
    ];
    yield `\n${name} = ${expression}: ${facts.join(', ')}\n`;
  }
  for (const name of Object.keys(result.forecast)) yield* forecastReport(result, name);
  for (const [name, scores] of Object.entries(result.scores ?? {})) {
    yield `\nScores of ${name} on ${scores.points} held-out ${scores.points === 1 ? 'value' : 'values'}\n`;
    const header = [
      'forecast',
      'mean absolute error',
      'in the 95% band',
      'weighted interval score',
    ];
    yield textTable([header, scoreRow('model', scores), scoreRow('naive', scores.naive)], '  ');
  }
  for (const [name, { values, deviance, threshold }] of Object.entries(profiles)) {
    yield `\nProfile of ${name}; the interval is where the deviance is below ${brief(threshold)}\n`;
    const rows = Array.from(values, (value, i) => [brief(value), deviance[i].toFixed(3)]);
    yield textTable([[name, 'deviance'], ...rows], '  ');
  }
}
