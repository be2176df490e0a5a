import { expect, it } from 'vitest';
import { readPage } from '../support/manual.js';
import { download, enter, seen, settled, slider, usePlayground } from './support/playground.js';

const open = usePlayground();

it('runs a model with dates, and shows them beside its sliders', async () => {
  const page = await open({ model: readPage('examples/lockdown-dates.yaml'), view: 'ode' });
  expect(await seen(page, '#parameters')).toMatch('2020-03-23');
  expect(await slider(page, 'lockdown').getAttribute('min')).toBe('6');
  expect(await seen(page, '#run')).toMatch('2020-12-31');
  await enter(page, 'lockdown', '21');
  expect(await seen(await settled(page), '#parameters')).toMatch('2020-03-16');
  expect(await seen(page, '[data-part=x-ticks]')).toMatch('Mar 2020');
  expect(await download(page, 'CSV')).toMatch(/^t,date,S,I,R\n0,2020-02-24,/);
});
