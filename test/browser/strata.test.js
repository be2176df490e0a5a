import { analyze, formatModel, models } from 'epifrac';
import { expect, it } from 'vitest';
import { box, enter, radio, seen, settled, usePlayground } from './support/playground.js';

const open = usePlayground();
const legend = async (page) =>
  (await settled(page)).locator('#figure [data-part=legend] text').allTextContents();

it('shows the totals of the built-in model with strata, in every view', async () => {
  const page = await open();
  await page.locator('#built-in').selectOption('seiv-age');
  await page.getByText('Edit the values by group').waitFor();
  expect(await legend(page)).toEqual(['S', 'E', 'I', 'V']);
  expect(Number(await seen(page, '#r0'))).toBeCloseTo(analyze(models['seiv-age']).r0, 2);
  expect(await seen(page, '#equilibria')).not.toMatch(/\[|…/);
  expect(await seen(page, '#parameters')).not.toMatch(/contacts|schedule/);
  await enter(page, 'Horizon', '1');
  for (const view of ['Compare orders', 'Stochastic']) {
    await radio(page, view).check();
    expect(await (await settled(page)).locator('#figure [data-part=panel]').count()).toBe(4);
  }
});

it('gives sliders to plain values alone, and opens a link that sets a cell', async () => {
  const model = formatModel({
    strata: { age: ['young', 'old'] },
    compartments: { S: 'size', I: 'seed' },
    parameters: {
      n: { by: 'age', values: [50, 150] },
      size: '2 * n',
      open: { by: 'age', value: 1 },
      seed: 1,
      gamma: 0.2,
      beta: 'gamma / 100',
    },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * open * S * sum(I)' },
      { from: 'I', to: 'S', rate: 'gamma * I' },
    ],
    infected: ['I'],
  });
  const page = await open({ model, parameters: { 'open[old]': 0 } });
  expect(await page.locator('#parameters label').allTextContents()).toEqual([
    'seed',
    'gamma',
    'beta',
  ]);
  expect(await box(page, 'beta').inputValue()).toBe('0.002');
  // Only the 101 young can be infected.
  expect(await seen(page, '#r0')).toBe('1.01');
  expect(await legend(page)).toEqual(['S', 'I']);
});
