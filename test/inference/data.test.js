import { defineModel, fit, readTable } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { expectRejection } from './support.js';

/** x = v t */
const line = (timeUnit) =>
  defineModel({ timeUnit, compartments: { x: 0 }, parameters: { v: 1 }, equations: { x: 'v' } });

const fitLine = (text, options, timeUnit = 'day') =>
  fit(line(timeUnit), readTable(text), { observe: { y: 'x' }, estimate: ['v'], ...options });

async function timesOf(dates, timeUnit, options) {
  const text = ['date,y', ...dates.map((date) => `${date},1`)].join('\n');
  return [...(await fitLine(text, options, timeUnit)).observations.y.t];
}

it('fits several columns with gaps, in any order of rows and under loose names', async () => {
  const text = 'note,New Cases , T,y\nlate,5,3,NA\n?!,,1,2\n,9,4,8.5\n,4,2,\n';
  const { estimates, observations, stats } = await fitLine(text, {
    time: 't',
    observe: { new_cases: 'x', Y: 'x' },
  });
  expectWithin(estimates.v.value, (15 + 36 + 8 + 2 + 34) / (9 + 16 + 4 + 1 + 16), 1e-8);
  expect([...observations.new_cases.t]).toEqual([2, 3, 4]);
  expect([...observations.Y.observed]).toEqual([2, 8.5]);
  expect([observations.Y.missing, stats.points]).toEqual([2, 5]);
});

it("counts dates in the model's unit, from the earliest or from the start", async () => {
  const dates = ['2020-03-01', '2020-02-16'];
  expect(await timesOf(dates, 'days')).toEqual([0, 14]);
  expect(await timesOf(dates, 'Week', { start: '9 Feb 2020' })).toEqual([1, 3]);
  expect(await timesOf(dates, 'year')).toEqual([0, 14 / 365.25]);
  expect(await timesOf(['2020-01-01', '2020-02-01', '2021-03-01'], 'month')).toEqual([0, 1, 14]);
  expect(await timesOf(['2020-01-31', '2020-02-29', '2020-07-31'], 'year')).toEqual([
    0,
    1 / 12,
    0.5,
  ]);
  await expectRejection(timesOf(dates, 'generation'), 'unsupported', /timeUnit/);
  await expectRejection(timesOf(dates, 'day', { start: '01/02/2020' }), 'ambiguous-data');
});

it('takes lists by name, with dates and missing values', async () => {
  const data = { day: [1, 3, 5].map((day) => new Date(Date.UTC(2020, 0, day))), y: [0, NaN, 6] };
  const result = await fit(line(), data, { observe: { y: 'x' }, estimate: ['v'] });
  expectWithin(result.estimates.v.value, 1.5, 1e-8);
  expect(result.start).toBe('2020-01-01');
  expect(result.warnings).toEqual([expect.stringMatching(/counted in days/)]);
  await expectRejection(
    fit(line(), { t: [1, 2], y: [1] }, { observe: { y: 'x' }, estimate: ['v'] }),
    'invalid-data',
    /gaps/,
  );
  await expectRejection(
    fit(line(), 't,y', { observe: { y: 'x' }, estimate: ['v'] }),
    'invalid-data',
    /readTable/,
  );
});

it('starts the run at "from"', async () => {
  const text = 'year,y\n2013,0\n2014,2\n2015,4';
  expectWithin((await fitLine(text, { from: 2013 })).estimates.v.value, 2, 1e-8);
  expect((await fitLine(text)).warnings.join('\n')).toMatch(/only at 2013.*--from/);
});

it('says what it does with an incidence at the start, after a long gap, and with repeats', async () => {
  const observe = { y: 'incidence(v)' };
  const text = 'date,y\n2020-01-01,9\n2020-01-02,3\n2020-01-03,3';
  const result = await fitLine(text, { observe });
  expectWithin(result.estimates.v.value, 3, 1e-8);
  expect(result.warnings).toEqual([expect.stringMatching(/Row 2 of "y" is left out.*--start/)]);
  expectWithin((await fitLine(text, { observe, start: '2019-12-31' })).estimates.v.value, 5, 1e-6);
  expect((await fitLine('t,y\n30,1\n31,1', { observe })).warnings[0]).toMatch(
    /covers all that time/,
  );
  expect((await fitLine('t,y\n9,\n10,1\n11,1', { observe })).warnings).toEqual([]);
  expect((await fitLine('t,y\n1,1\n1,1\n2,2')).warnings[0]).toMatch(/repeat .* row 3/);
});

it.each([
  [
    'Title\nt,y\n1,2\n\n2,1O\n3,4',
    {},
    'invalid-data',
    /Row 5: "1O" in the column "y" is not a number/,
  ],
  ['t;y\n1;2,5\n2;3,5\n3;4.5', {}, 'invalid-data', /Row 4: "4.5" .* like the rest/],
  ['t,y\n2020-02-28,2\n2020-02-30,3', {}, 'invalid-data', /Row 3: "2020-02-30" .* or a date/],
  ['t,y\n1,2\n,3\n3,4', {}, 'invalid-data', /Row 3: .* "t" is empty/],
  ['t,y\n1,2\n-1,3', {}, 'invalid-data', /Row 3: -1 .* before the run starts.*--from/],
  ['t,y\n1,2\n2,-3', { loss: 'poisson' }, 'invalid-data', /Row 3: -3 .* no count/],
  ['t,cases\n1,2', {}, 'unknown-name', /no column "y".*"t", "cases"/],
  ['t,y\n1,2', { time: 'day' }, 'unknown-name', /no column "day"/],
  ['t,y,y\n1,2,3', {}, 'invalid-data', /2 columns "y"/],
  ['y,t\n1,2', {}, 'invalid-option', /both observed and .* time/],
  ['t,y\n1,\n2,', {}, 'invalid-data', /no values/],
  ['t,y\n0,2', {}, 'invalid-data', /later times/],
  ['t,y\n1,2', { estimate: ['v', 'x'] }, 'invalid-data', /2 estimates/],
  ['t,y\n1,2', { start: '2020-01-01' }, 'invalid-option', /"from"/],
])('refuses %j', (text, options, code, message) =>
  expectRejection(fitLine(text, options), code, message),
);
