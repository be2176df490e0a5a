// Tables as other programs write them, where a wrong reading would still give numbers.
import { fit, models, readTable } from 'epifrac';
import { expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';

const valuesOf = (text) =>
  Object.fromEntries(readTable(text).columns.map(({ name, values }) => [name, values]));

it.each(['# t I\n1 5\n2 8', '# t,I\n1,5\n2,8'])("reads NumPy's header in %j", (text) => {
  expect(valuesOf(text)).toEqual({ t: [1, 2], I: [5, 8] });
});

it('keeps a column that is named #', () => {
  expect(valuesOf('#,I\n1,5\n2,8')).toEqual({ '#': [1, 2], I: [5, 8] });
});

it('takes months with a point for dates', () => {
  expect(valuesOf('month,I\n12.2020,5\n01.2021,8').month).toEqual(['2020-12-01', '2021-01-01']);
});

it('keeps a first row of bad cells as data', () => {
  expect(valuesOf('day,I\n1*,3*\n2,5\n3,8')).toEqual({
    day: ['1*', '2', '3'],
    I: ['3*', '5', '8'],
  });
});

it('refuses short years on both sides of the turn of their century, and the name of a file', () => {
  expectError(() => readTable('date,I\n31/12/68,1\n01/01/69,2'), 'ambiguous-data', /years in full/);
  expectError(() => readTable('cases.csv'), 'invalid-data', /Pass its contents/);
});

it("does not take R's row numbers for the times", async () => {
  // SIS with N = 100 follows the logistic curve.
  const infected = (t) => 50 / (1 + 24 * Math.exp(-0.5 * t));
  const rows = [3, 6, 9, 12].map((t, i) => `"${i + 1}",${t},${infected(t)}`);
  const table = readTable(['"","day","I"', ...rows].join('\n'));
  const options = { observe: { I: 'I' }, estimate: ['beta'] };
  await expect(fit(models.sis, table, options)).rejects.toMatchObject({ code: 'ambiguous-data' });
  expectWithin(
    (await fit(models.sis, table, { ...options, time: 'day' })).estimates.beta.value,
    1,
    1e-6,
  );
});
