import { join } from 'node:path';
import { formatModel, models } from 'epifrac';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { box, button, checkbox, drop, seen, settled, usePlayground } from './support/playground.js';

const open = usePlayground();

const DECAY = 'compartments: { I: 100 }\nparameters: { k: 1 }\nflows: [{ from: I, rate: k * I }]';
const estimate = async (page, name) =>
  Number(await page.getByRole('row', { name }).getByRole('cell').first().textContent());

it('fits a dropped file, and hands the estimates to the sliders', async () => {
  const page = await open({ model: DECAY });
  const rows = [1, 2, 3, 4, 5, 6].map((t) => `${t},${80 * Math.exp(-0.25 * t)}`);
  await drop(page, 'decay.csv', ['day,ill', ...rows].join('\n'));
  await checkbox(page, 'I(0)').check();
  await settled(page);
  expect([await estimate(page, /^k/), await estimate(page, /^I/)]).toEqual([0.25, 80]);

  await button(page, 'Use these values').click();
  expect(Number(await box(page, 'k').inputValue())).toBeCloseTo(0.25, 5);
  expect(await seen(page, '#estimates')).toBe(null);
});

it('gives the R0 of the estimates, and not of the first guess', async () => {
  const page = await open({ model: formatModel(models.sir), view: 'fit', initial: { S: 762 } });
  expect(await seen(page, '#r0')).toBe(null);
  await page.locator('#file').setInputFiles(join(ROOT, 'examples/boarding-school.csv'));
  const ratio = (await estimate(page, /^beta/)) / (await estimate(page, /^gamma/));
  expect(Number(await seen(await settled(page), '#r0'))).toBeCloseTo(ratio, 2);
  expect(await page.locator('#figure svg').isVisible()).toBe(true);
});

it('counts dates from the start that is given', async () => {
  const page = await open({ model: `${DECAY}\ntimeUnit: day` });
  await drop(page, 'dates.csv', 'date,I\n2020-03-03,25\n2020-03-04,12.5\n2020-03-05,6.25');
  await page.getByLabel('Start').fill('2020-03-01');
  await settled(page);
  expect(await estimate(page, /^k/)).toBeCloseTo(Math.LN2, 3);
});

it('asks how to read ambiguous dates, and drops the old fit for a bad file', async () => {
  const page = await open({ model: `${DECAY}\ntimeUnit: day` });
  await drop(
    page,
    'dates.csv',
    'date,I\n01/02/2020,100\n02/02/2020,50\n03/02/2020,25\n04/02/2020,12.5',
  );
  await page.getByLabel('Dates').selectOption('Day first');
  expect(await estimate(page, /^k/)).toBeCloseTo(Math.LN2, 3);

  await drop(page, 'book.xlsx', 'PK\x03\x04');
  await expect.poll(() => seen(page, '#message-text')).toMatch('Save the data as CSV');
  expect([await seen(page, '#estimates'), await seen(page, '#figure svg')]).toEqual([null, null]);
});
