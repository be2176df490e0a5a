import { defineModel, fit, models, readTable, simulate } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { expectRejection, IN_BED } from './support.js';

const DAY = 86_400_000;
const dateOf = (start, days) => new Date(Date.parse(start) + days * DAY).toISOString().slice(0, 10);
const range = (count, first = 0) => Array.from({ length: count }, (_, k) => first + k);
const tableOf = (header, rows) => readTable([header, ...rows.map(String)].join('\n'));

/** Arrivals at the rate r + 2at, of which r(v − u) + a(v² − u²) come from u to v. */
const ARRIVALS = {
  timeUnit: 'day',
  compartments: { C: 0 },
  parameters: { r: 5, a: 0 },
  flows: [{ name: 'arrival', to: 'C', rate: 'r + 2*a*t' }],
};
const arrivals = (u, v) => 10 * (v - u) + (v * v - u * u);
const COUNTS = { observe: { cases: 'incidence(arrival)' }, estimate: ['r', 'a'], starts: 1 };
const fitCounts = (data, options, model) =>
  fit(defineModel({ ...ARRIVALS, ...model }), data, { ...COUNTS, ...options });

function expectExact({ estimates }) {
  expectWithin(estimates.r.value, 10, 1e-5);
  expectWithin(estimates.a.value, 1, 1e-6);
}

const weeks = (numbers, shift = 0) => ({
  week: numbers.map((k) => `2021-W${String(k).padStart(2, '0')}`),
  cases: numbers.map((k) => arrivals(7 * (k - 1) + shift, 7 * k + shift)),
});

it("takes a week's label for that week, also where weeks are absent", async () => {
  const result = await fitCounts(weeks([1, 2, 3, 7, 8]));
  expectExact(result);
  expect(result).toMatchObject({ start: '2021-01-04', warnings: [] });
  expect([...result.observations.cases.t]).toEqual([7, 14, 21, 49, 56]);
  expect([...result.observations.cases.curve.t]).toEqual(range(8, 1).map((k) => 7 * k));
  expectExact(await fitCounts(weeks([1, 2, 3], 30), { start: '2020-12-05' }));
});

it('keeps the week before a label if "start" is one week before the first, and says so', async () => {
  const result = await fitCounts(weeks([1, 2, 3, 4]), { start: '2020-12-28' });
  expectExact(result);
  expect(result.warnings).toEqual([expect.stringMatching(/the week before its label/)]);
  expectExact(await fitCounts(weeks([1, 2, 3, 4], 7), { start: '2020-12-28', period: 7 }));
});

it('gives months their true lengths, in the data and in a forecast', async () => {
  const data = { month: ['2020-12', '2021-01', '2021-02'], cases: [310, 310, 280] };
  const { observations } = await fitCounts(data, {
    estimate: ['r'],
    until: 31 + 31 + 28 + 31 + 30,
  });
  const { values } = observations.cases.curve;
  expect(Array.from(values, (it) => Number(it.toFixed(5)))).toEqual([310, 310, 280, 310, 300]);
  const inMonths = await fitCounts(data, { estimate: ['r'] }, { timeUnit: 'month' });
  expect([...inMonths.observations.cases.t]).toEqual([1, 2, 3]);
  const ends = { date: ['2020-12-31', '2021-01-31', '2021-02-28'], cases: [null, 310, 280] };
  const { curve } = (await fitCounts(ends, { estimate: ['r'], until: 121 })).observations.cases;
  expect([...curve.t]).toEqual([31, 59, 90, 120]);
});

it('compares what is no count on the first day of its label', async () => {
  const data = { ...weeks([1, 2, 3]), total: [0, 7, 14].map((t) => arrivals(0, t)) };
  const alone = await fitCounts(data, { observe: { total: 'C' } });
  expectExact(alone);
  expect(alone.warnings).toEqual([]);
  const both = await fitCounts(data, { observe: { ...COUNTS.observe, total: 'C' } });
  expectExact(both);
  expect(both.warnings[0]).toMatch(/"total" is no incidence.*as that period begins/);
});

const daily = (days, stamp = () => '') =>
  tableOf(
    'date,cases',
    days.map((t) => [dateOf('2021-01-04', t) + stamp(t), arrivals(t - 1, t)]),
  );

it('names a gap in the rows, which "period" bridges', async () => {
  const table = daily([1, 2, 3, 4, 12, 13, 14]);
  expect((await fitCounts(table, { start: '2021-01-04' })).warnings[0]).toMatch(
    /gap between the rows of 2021-01-08 and 2021-01-16.*--period 1\)/,
  );
  for (const start of ['2021-01-04', undefined]) {
    const result = await fitCounts(table, { start, period: 1 });
    expectExact(result);
    expect(result).toMatchObject({ start: '2021-01-04', warnings: [], stats: { points: 7 } });
  }
  const t = [30, 37, 51];
  expectExact(await fitCounts({ t, cases: t.map((v) => arrivals(v - 7, v)) }, { period: 7 }));
});

it('takes 1/52 of a year for a week', async () => {
  const data = { date: range(4).map((k) => dateOf('2021-01-11', 7 * k)), cases: [7, 7, 7, 7] };
  const result = await fitCounts(data, { estimate: ['r'], period: 1 / 52 }, { timeUnit: 'year' });
  expectWithin(result.estimates.r.value, 365.25, 1e-6);
  expect([result.start, result.stats.points]).toEqual(['2021-01-04', 4]);
});

it('refuses a period that has no meaning for the rows', async () => {
  const table = daily(range(9, 1));
  await expectRejection(fitCounts(table, { period: 7 }), 'invalid-data', /Row 2.*--period/);
  await expectRejection(fitCounts(table, { period: 0 }), 'invalid-option', /above 0/);
  const states = fitCounts(table, { period: 1, observe: { cases: 'C' } });
  await expectRejection(states, 'invalid-option', /no column is an incidence/);
});

it.each([
  ['18:00', () => 'T18:00:00'],
  ['17:00 or 18:00', (t) => (t % 3 ? 'T17:00:00' : 'T18:00:00')],
  ['midnight, in summer time and out of it', (t) => (t < 4 ? 'T00:00+01:00' : 'T00:00Z')],
  ['18:00, but once in the morning', (t) => (t === 5 ? 'T05:00' : 'T18:00')],
])('counts whole days for reports at %s', async (_, stamp) => {
  expectExact(await fitCounts(daily(range(12, 1), stamp), { start: '2021-01-04' }));
});

it('keeps times of day that tell measurements apart', async () => {
  const timesOf = async (date, options, model) => {
    const settings = { observe: { y: 'C' }, estimate: ['r'], start: '2021-01-04', ...options };
    return [...(await fitCounts({ date, y: [1, 2] }, settings, model)).observations.y.t];
  };
  const evenings = ['2021-01-04T18:00', '2021-01-05T18:00'];
  expect(await timesOf(['2021-01-04T06:00', '2021-01-05T18:00'])).toEqual([0.25, 1.75]);
  expect(await timesOf(evenings, {}, { timeUnit: 'hour' })).toEqual([18, 42]);
  expect(await timesOf(evenings, { start: '2021-01-04T06:00' })).toEqual([0.5, 1.5]);
});

it.each([2010, 600, 43_900])('asks for "from" if the outbreak is over by t = %d', async (first) => {
  const data = { t: range(IN_BED.length, first), cases: IN_BED };
  const options = { observe: { cases: 'I' }, estimate: ['beta', 'gamma'], starts: 2 };
  await expectRejection(fit(models.sir, data, options), 'ambiguous-data', `--from ${first}`);
  const { estimates } = await fit(models.sir, data, { ...options, from: first - 1 });
  expect(estimates.beta.value).toBeGreaterThan(estimates.gamma.value);
});

it('fits late data while the infection lasts', async () => {
  const t = range(5, 900);
  const cases = simulate(models.sis, { times: t }).series.I;
  const options = { observe: { cases: 'I' }, estimate: ['beta'], starts: 1 };
  const { estimates } = await fit(models.sis, { t, cases }, options);
  expectWithin(estimates.beta.value, models.sis.parameters.beta.value, 1e-6);
});

const WEEK = [50, 51, 52, 1, 2, 3];
const YEAR = WEEK.map((week) => (week > 9 ? 2021 : 2022));

it.each([
  ['WEEK', { YEAR, WEEK }, /starts again at 1.*--time.*YEAR,WEEK/],
  ['WEEK', { YEAR: YEAR.toReversed(), WEEK: WEEK.toReversed() }, /--time.*YEAR,WEEK/],
  ['t', { t: WEEK }, /Add a column of years/],
  ['day', { day: [363, 364, 365, 1, 2, 3] }, /starts again at 1/],
])('refuses numbers that start again each year, in %s', (time, columns, message) =>
  expectRejection(fitCounts({ ...columns, cases: WEEK }, { time }), 'ambiguous-data', message),
);

it('names the column in which rows with one time differ, once', async () => {
  const rows = range(52, 1).flatMap((t) =>
    [0, 1].map((i) => [t, 3 * t + i, ['North', 'South'][i], 5]),
  );
  const names = ['week', 'deaths', 'region', 'cases'];
  const lists = Object.fromEntries(names.map((name, j) => [name, rows.map((row) => row[j])]));
  const byRegion = rows.toSorted((a, b) => a[2].localeCompare(b[2]));
  for (const data of [lists, tableOf(names, rows), tableOf(names, byRegion)]) {
    const { warnings } = await fitCounts(data, { estimate: ['r'] }, { timeUnit: 'week' });
    expect(warnings).toEqual([expect.stringMatching(/"region".*--where "region=North".*--sum/)]);
  }
});

it('takes the rise of a running total over the time since the total before it', async () => {
  const days = [0, 1, 2, 5, 6, 7];
  const totals = (time, options) =>
    readTable(['t,cases', ...days.map((t) => `${time(t)},${100 + arrivals(0, t)}`)].join('\n'), {
      cumulative: 'cases',
      ...options,
    });
  const date = (t) => dateOf('2020-03-01', t);
  const result = await fitCounts(totals(date));
  expectExact(result);
  expect(result.warnings.join()).not.toMatch(/period/);
  await expect(fitCounts(totals(date), { period: 1 })).rejects.toThrow(/from t = 3 to 6/);

  const model = { start: date(0) };
  expectExact(await fitCounts(totals(String, { first: 5 })));
  expectExact(await fitCounts(totals(date, { first: date(5) }), {}, model));
  expectExact(
    await fitCounts(
      totals((t) => `${date(t)} 17:00`, { first: date(5) }),
      {},
      model,
    ),
  );
  const late = await fitCounts(totals(date, { first: date(5) }), { from: 3 }, model);
  expectExact(late);
  expect(late.warnings[0]).toMatch(/Row 5 .* begins before the run/);
});

it.each([
  ['week', 'day', 1],
  ['Months', 'week', 1],
  ['day', 'days', 0],
  ['week', undefined, 0],
])('compares numbers named %s with the unit %s', async (name, timeUnit, count) => {
  const result = await fitCounts({ [name]: [1, 2, 3], cases: [11, 13, 15] }, {}, { timeUnit });
  expectExact(result);
  expect(result.warnings.filter((it) => /set "timeUnit"/.test(it))).toHaveLength(count);
});
