// A fit as text to read, and as a table.
import type { Fit } from '../inference/fit/result.js';
import type { Cell, Column } from '../csv/write.js';
import { brief } from '../model/wording.js';
import { textTable } from './text-table.js';

const LOSS_LABELS = {
  'least-squares': 'sum of squares',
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

export function* fitReport(result: Fit): Generator<string> {
  const { estimates, observations, profiles, stats, start, timeUnit = 'day' } = result;
  yield `${result.name ?? 'The model'} fitted to ${stats.points} values\n\n`;
  yield textTable([
    ['estimate', 'value', '95% from', 'to'],
    ...Object.entries(estimates).map(([name, { value, lower, upper }]) => [
      name,
      precise(value),
      limit(lower),
      limit(upper),
    ]),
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
  for (const [name, { values, deviance, threshold }] of Object.entries(profiles)) {
    yield `\nProfile of ${name}; the interval is where the deviance is below ${brief(threshold)}\n`;
    const rows = Array.from(values, (value, i) => [brief(value), deviance[i].toFixed(3)]);
    yield textTable([[name, 'deviance'], ...rows], '  ');
  }
}
