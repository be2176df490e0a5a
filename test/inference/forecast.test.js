import { defineModel, fit, models, readTable, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { every, expectRejection, expectRelative, fitFlu, FLU, FLU_FIT } from './support.js';
import { noise, valuesOf } from './support.js';

it("forecasts an incidence at the data's spacing", async () => {
  const model = {
    compartments: { I: 100 },
    parameters: { k: 0.3 },
    flows: [{ name: 'exit', from: 'I', rate: 'k * I' }],
  };
  const weekly = (t) => 100 * (Math.exp(-0.1 * (t - 7)) - Math.exp(-0.1 * t));
  const table = readTable(['day,left', ...[7, 14, 21].map((t) => `${t},${weekly(t)}`)].join('\n'));
  const options = { observe: { left: 'incidence(exit)' }, estimate: ['k'], until: 40 };
  const { observations, forecast } = await fit(model, table, options);
  const { curve } = observations.left;
  expect(forecast.left.t).toEqual(curve.t);
  expectWithin(forecast.left.upper, curve.values, 1e-4);
  expect([...curve.t]).toEqual([7, 14, 21, 28, 35]);
  expectWithin(curve.values, curve.t.map(weekly), 1e-5);
});

const straight = defineModel({
  compartments: { C: 1 },
  parameters: { r: 1 },
  equations: { C: 'r' },
});
const growth = defineModel({ ...straight, equations: { C: 'r * C' } });
const LINE = { observe: { y: 'C' }, estimate: ['C', 'r'] };
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** The textbook regression of 10 values on their times, with its interval of prediction. */
function regression(t, y) {
  const [tMean, yMean] = [mean(t), mean(y)];
  const spread = 10 * mean(t.map((x) => (x - tMean) ** 2));
  const slope = (10 * mean(t.map((x, i) => (x - tMean) * y[i]))) / spread;
  const at = (x) => yMean + slope * (x - tMean);
  const variance = (10 * mean(t.map((x, i) => (y[i] - at(x)) ** 2))) / 8;
  const half = (x) => 2.3060041 * Math.sqrt(variance * (1.1 + (x - tMean) ** 2 / spread));
  return { slope, at, half, variance, spread, tMean };
}

it.each(['C', 'incidence(r)'])('forecasts %s at the usual spacing after a late gap', async (y) => {
  const options = { observe: { y }, estimate: ['r'], until: 9 };
  const later = async (table) => [...(await fit(straight, table, options)).forecast.y.t.slice(-3)];
  expect(await later({ t: [1, 2, 3, 6], y: [2, 3, 4, 8] })).toEqual([7, 8, 9]);
  const date = ['2023-01-01', '2023-02-01', '2023-03-01', '2023-04-01', '2023-07-01'];
  options.until = '2023-10-01';
  expect(await later({ date, y: [2, 30, 61, 88, 180] })).toEqual([212, 243, 273]);
});

describe('on a straight line', () => {
  const { normal } = noise(3);
  const t = every(1, 10);
  const y = t.map((x) => 2 + 0.3 * x + 0.2 * normal());
  const { slope, at, half, variance, spread, tMean } = regression(t, y);
  function expectBand(band, scale) {
    band.t.forEach((x, i) => {
      const ends = [band.lower, band.median, band.upper].map((values) => scale(values[i]));
      expectWithin(ends, [at(x) - half(x), at(x), at(x) + half(x)], 0.05 * half(x));
    });
  }

  it.each([10, 20.5])("the band to %d is Student's interval of prediction", async (until) => {
    const { forecast, covariance } = await fit(straight, { t, y }, { ...LINE, until });
    expect([...forecast.y.t]).toEqual(until > 10 ? [...every(1, 20), 20.5] : t);
    expectBand(forecast.y, Number);
    expectRelative(covariance.r.r, variance / spread, 1e-5);
    expectRelative(covariance.C.r, (-tMean * variance) / spread, 1e-5);
    expect(covariance.r.C).toBe(covariance.C.r);
  });

  it.each([1, 1e-9])(
    'the lognormal loss is that line for logarithms, in units of %d',
    async (unit) => {
      const data = { t, y: y.map((it) => unit * Math.exp(it)) };
      const options = { ...LINE, loss: 'lognormal', until: 15, initial: { C: unit } };
      const result = await fit(growth, data, options);
      expectRelative(result.estimates.r.value, slope, 1e-6);
      expectRelative(result.loss, 8 * variance, 1e-6);
      expectBand(result.forecast.y, (value) => Math.log(value / unit));
      const sd = Math.sqrt(0.8 * variance);
      const density = (value, i) =>
        Math.exp(-(((y[i] - at(t[i])) / sd) ** 2) / 2) / (value * sd * Math.sqrt(2 * Math.PI));
      expectWithin(result.aic, 6 - 20 * mean(data.y.map(density).map(Math.log)), 1e-5);
    },
  );

  it('a long forecast is thinned, and ends at the horizon', async () => {
    const { forecast } = await fit(straight, { t, y }, { ...LINE, until: 5000 });
    expect(forecast.y.t.length).toBeLessThanOrEqual(1010);
    expect(forecast.y.t.at(-1)).toBe(5000);
  });
});

it('refuses zeros under the lognormal loss, with the remedies', () =>
  expectRejection(
    fit(growth, { t: [1, 2, 3], y: [0, 2, 5] }, { ...LINE, loss: 'lognormal' }),
    'invalid-data',
    /"y" is 0 or less in 1 of its 3 values.*negative-binomial.*--first/,
  ));

it('has the Poisson quantiles where the mean is well known', async () => {
  const data = { t: every(1, 400), y: every(1, 400).map(() => 14) };
  const options = { observe: { y: 'C' }, estimate: ['C'], parameters: { r: 0 }, loss: 'poisson' };
  const { lower, median, upper } = (await fit(straight, data, options)).forecast.y;
  expect([lower[0], median[0], upper[0]]).toEqual([7, 14, 22]);
});

it('gives the same band for the same seed, and a near one for another', async () => {
  const options = { loss: 'negative-binomial', holdOut: 7 };
  const [a, b, c] = await Promise.all([1, 1, 2].map((seed) => fitFlu({ ...options, seed })));
  expect([a.forecast, a.scores]).toEqual([b.forecast, b.scores]);
  expect(c.forecast).not.toEqual(a.forecast);
  expectRelative(c.forecast.in_bed.upper[8], a.forecast.in_bed.upper[8], 0.1);
});

it('warns if the forecast follows an estimate that the data does not reach', async () => {
  const parameters = { gamma: { times: [0, 12], values: [0.4, 0.4] } };
  const { warnings } = await fitFlu({ parameters, holdOut: 3 });
  expect(warnings.join()).toMatch(/forecast depends on gamma@12, which/);
  const product = { ...straight, parameters: { r: 1, s: 1 }, equations: { C: 'r * s' } };
  const data = { t: [1, 2, 3, 4], y: [3.1, 4.9, 7.2, 8.9] };
  const options = { ...LINE, estimate: ['r', 's'], until: 30 };
  expect((await fit(product, data, options)).warnings.join()).not.toMatch(/forecast/);
});

describe('holding out', () => {
  it('fits the earlier times alone, and scores the later ones', async () => {
    const { scores, forecast, observations, ...result } = await fitFlu({ holdOut: 4 });
    const early = { day: FLU.day.slice(0, 10), in_bed: FLU.in_bed.slice(0, 10) };
    const alone = await fit(models.sir, early, { ...FLU_FIT, until: 14 });
    expect([valuesOf(result), forecast]).toEqual([valuesOf(alone), alone.forecast]);
    expect(alone.scores).toBeUndefined();
    const { t, observed } = observations.in_bed.heldOut;
    expect([...t, ...observed]).toEqual([11, 12, 13, 14, 68, 29, 14, 4]);
    const errors = observed.map((y, i) => Math.abs(y - forecast.in_bed.median[10 + i]));
    expect(scores.in_bed).toMatchObject({ points: 4, mae: mean(errors), coverage: 1 });
    expect(scores.in_bed.naive.mae).toBe(128 - mean([68, 29, 14, 4]));
  });

  it.each([
    [1, undefined, /after 2025-01-27, and "y" has a value at none of those times.*names a week/],
    [2, 1, /after 2025-01-20, and "y" has a value at only 1 of those times/],
  ])(
    'says that %d leaves a prevalence beside weekly counts short',
    async (holdOut, points, text) => {
      const rows = [1, 2, 3, 4, 5].map(
        (week) => `2025-W0${week},${6 + (week % 3)},${7 * week - 6}`,
      );
      const table = readTable(['week,x,y', ...rows].join('\n'));
      const options = { observe: { x: 'incidence(r)', y: 'C' }, estimate: ['r'], holdOut };
      const { scores, warnings } = await fit(straight, table, options);
      expect([scores.x.points, scores.y?.points]).toEqual([holdOut, points]);
      expect(warnings.filter((it) => it.includes('holdOut'))).toEqual([
        expect.stringMatching(text),
      ]);
    },
  );

  it('has the weighted interval score by its definition', async () => {
    const data = { t: every(1, 7), y: [12, 14, 16, 18, 20, 25, NaN] };
    const { y } = (await fit(straight, data, { ...LINE, holdOut: 1 })).scores;
    // An exact fit forecasts one value, whose score is its error.
    expectWithin([y.points, y.mae, y.wis, y.coverage], [1, 3, 3, 0], 1e-4);
    // Every interval of the naive forecast is 20 ± 2, and 25 lies 3 above it.
    const alphas = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
    const intervals = 11 * mean(alphas.map((alpha) => (alpha / 2) * (4 + (2 / alpha) * 3)));
    expectWithin(Object.values(y.naive), [5, 0, (5 / 2 + intervals) / 11.5], 1e-12);
  });

  it.each([
    [14, /keeps back 14 of the 14 times.*Hold out fewer/],
    [1.5, /a whole number/],
  ])('refuses %d times', (holdOut, message) =>
    expectRejection(fitFlu({ holdOut }), 'invalid-option', message),
  );
});

it.each([
  [
    'least-squares',
    'incidence(infection)',
    ['beta', 'gamma'],
    (draw, mu) => mu + 40 * draw.normal(),
  ],
  ['negative-binomial', 'I', ['beta'], (draw, mu) => draw.negativeBinomial(mu, 10)],
])(
  'under %s, R0 and later values are covered in 92 to 98 of 100 sets',
  async (loss, y, estimate, observe) => {
    const [initial, t] = [{ S: 20_000, I: 20 }, every(5, 14)];
    const means = simulate(models.sir, { initial, times: [0, ...t], series: { y } }).series.y.slice(
      1,
    );
    const options = { observe: { y }, estimate, initial, loss, holdOut: 2, starts: 1 };
    const [r0, band] = [[], []];
    for (let seed = 0; seed < 200; seed++) {
      const draw = noise(seed);
      const data = { t, y: means.map((mu) => observe(draw, mu)) };
      const { measures, scores } = await fit(models.sir, data, options);
      r0.push(Number(measures.r0.lower <= 3 && 3 <= (measures.r0.upper ?? Infinity)));
      band.push(scores.y.coverage);
    }
    expectWithin([mean(r0), mean(band)], [0.95, 0.95], 0.03);
  },
);

it.each([
  ['poisson', 'C', /forecast of "y" is negative at t = 10\.\d+\. .* cut off at 0/],
  ['lognormal', 'C', /negative at t = 10\.\d+\. .* cut off at 0/],
  ['least-squares', 'incidence(1 * C)', /negative at t = 11\. Below order 1/],
  ['least-squares', 'C', /^$/],
])('under %s, tells if %s turns negative only in the forecast', async (loss, y, message) => {
  const model = { compartments: { C: 100 }, parameters: { r: 9 }, equations: { C: '-r' } };
  const data = { t: [1, 2, 3, 4], y: [93, 81, 73, 62] };
  const warningsTo = async (until) =>
    (await fit(model, data, { ...LINE, observe: { y }, loss, until })).warnings
      .filter((it) => it.includes('negative at'))
      .join();
  expect(await warningsTo(9)).toBe('');
  expect(await warningsTo(15)).toMatch(message);
});
