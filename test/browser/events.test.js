import { expect, it } from 'vitest';
import { epifrac, parseCsv } from '../support/command.js';
import { box, download, enter, radio, seen, settled, slider } from './support/playground.js';
import { usePlayground } from './support/playground.js';

const open = usePlayground();

const MODEL = `compartments: { I: 100, R: 0 }
parameters: { b: 0.25, k: b^order, batch: 1, start: 1 }
flows: [{ change: { I: -batch, R: batch }, rate: k * I }]
events:
  - { name: <i>halt</i>, when: I < 50 && !(t < 0), set: { k: 0 } }
  - { name: count, at: start, set: { R: 0 } }
until: 5
`;
const notes = async (page) =>
  (await (await settled(page)).locator('#figure desc').textContent()).split('Events: ')[1];

it('marks events, which follow the sliders', async () => {
  const page = await open({ model: MODEL, view: 'ode' });
  // I halves at ln 2 / (batch k).
  expect(await notes(page)).toBe('count at t = 1; <i>halt</i> at t = 2.77259.');
  await slider(page, 'batch').fill('2');
  await enter(page, 'start', '3');
  expect(await notes(page)).toBe('<i>halt</i> at t = 1.38629; count at t = 3.');
  expect(await seen(page, '[data-part=events]')).toMatch('<i>halt</i>');
  expect(await seen(page, '#parameters')).toMatch('Events set k.');

  await radio(page, 'Stochastic').check();
  expect(await notes(page)).toBe('count at t = 3.');
  expect(await page.getByText('Set Runs to 1').isVisible()).toBe(true);
});

it('shows a parameter at the order of the run', async () => {
  const page = await open({ model: `${MODEL}order: 0.5` });
  expect(await box(page, 'k').inputValue()).toBe('0.5');
  await enter(page, 'Order', '0.75');
  expect(await box(page, 'k').inputValue()).toBe('0.353553');
  const { stdout } = epifrac('simulate - --order 0.75', { input: MODEL });
  expect(await download(page, 'CSV')).toBe(stdout);
  await radio(page, 'ODE').check();
  expect(await box(page, 'k').inputValue()).toBe('0.25');
});

it('runs equations beside flows, and says why a jump method cannot', async () => {
  const model = 'compartments: { I: 8, C: 0 }\nflows: [{ from: I, rate: I }]\nequations: { C: I }';
  const page = await open({ model, until: 1 });
  expect(parseCsv(await download(page, 'CSV')).rows.at(-1)[2]).toBeCloseTo(8 - 8 / Math.E, 6);
  await radio(page, 'Stochastic').check();
  expect(await seen(await settled(page), '#message-text')).toMatch(/equation/);
});
