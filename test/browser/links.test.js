import { formatModel, models } from 'epifrac';
import { expect, it } from 'vitest';
import { fragmentOf } from '../support/chromium.js';
import { box, button, checkbox, download, drop, enter, radio } from './support/playground.js';
import { seen, settled, slider, usePlayground } from './support/playground.js';

const open = usePlayground();

it('reopens a copied link with the same model, settings and figure', async () => {
  const page = await open('', { permissions: ['clipboard-read', 'clipboard-write'] });
  const text = `# β, as edited\n${formatModel(models.seir)}`;
  await radio(page, 'Model text').check();
  await box(page, 'Model text').fill(text);
  await radio(page, 'Sliders').check();
  await radio(page, 'Stochastic').check();
  await slider(page, 'beta').fill('0.55');
  await enter(page, 'I', '7');
  await enter(page, 'Seed', '123456789');
  await checkbox(page, 'S').uncheck();
  await button(page, 'Copy link').click();
  await button(page, 'Copied').waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());

  const other = await open(new URL(link).hash);
  expect(await other.locator('textarea').inputValue()).toBe(text);
  expect(await box(other, 'Seed').inputValue()).toBe('123456789');
  expect(await seen(other, '#r0')).toBe('5.5');
  expect(await download(other, 'SVG')).toBe(await download(page, 'SVG'));
});

it('keeps the settings over a reload, and follows a link pasted into its tab', async () => {
  const page = await open();
  await slider(page, 'beta').fill('0.5');
  await page.waitForURL(/#v1=/);
  await page.reload();
  expect(await seen(await settled(page), '#r0')).toBe('5');
  await page.goto(page.url().replace(/#.*/, fragmentOf({ model: formatModel(models.sis) })));
  await expect.poll(() => seen(page, '#r0')).toBe('2');
});

it('refuses a link of a newer version, and leaves it in the address', async () => {
  const page = await open('#v2=anything');
  expect(await seen(page, '#notice')).toMatch(/version 2.*newer release.*not from the link/);
  expect(page.url()).toMatch(/#v2=anything$/);
});

it('says what is wrong with a value that the model does not take', async () => {
  const page = await open({ model: formatModel(models.sir), parameters: { delta: 1 } });
  expect(await seen(page, '#message-text')).toMatch('"delta"');
  expect(await seen(page, '#r0')).toBe(null);
});

const HOSTILE = `=1+1 </title><script>alert(1)</script><img src=x onerror=alert(2)> "a" 'b' 100% &lt;`;

it('keeps names and descriptions as text, in the page and in its downloads', async () => {
  const model = `name: &text ${JSON.stringify(HOSTILE)}
description: *text
timeUnit: *text
compartments: { __proto__: 100, β: 0 }
parameters: { constructor: { value: 1, description: *text } }
flows: [{ name: *text, from: __proto__, to: β, rate: constructor * __proto__ }]
until: 1`;
  const page = await open({ model });
  const expectNoMarkup = async () =>
    expect(await page.locator('main :is(script, img)').count()).toBe(0);
  expect(await seen(page, '#model-name')).toBe(HOSTILE);
  expect(await seen(page, '#model-description')).toBe(HOSTILE);
  expect(await seen(page, '#parameters .note')).toBe(HOSTILE);
  expect(await page.locator('#figure svg > title').textContent()).toBe(HOSTILE);
  await expectNoMarkup();
  expect(await download(page, 'SVG')).not.toMatch(/<script|<img/);

  await slider(page, 'constructor').fill('2');
  await enter(page, '__proto__', '50');
  const csv = await download(page, 'CSV');
  expect(csv).toMatch(/^t,__proto__,β\n0,50,0\n/);
  expect(Number(csv.trim().split(',').at(-2))).toBeCloseTo(50 * Math.exp(-2), 5);

  const quoted = HOSTILE.replaceAll('"', '""');
  await drop(page, `${HOSTILE}.csv`, `t,"${quoted}"\n1,30\n2,19\n3,11\n4,7`);
  await expect.poll(() => seen(page, '#data-name')).toBe(`${HOSTILE}.csv, 4 rows`);
  expect((await download(page, 'CSV')).split('\n')[1]).toContain(`"'${quoted}",1,30,`);
  await expectNoMarkup();

  await radio(page, 'Model text').check();
  await box(page, 'Model text').fill(`${model}\n<img src=x>: 1`);
  await expect.poll(() => seen(page, '#model-error')).toMatch('<img src=x>');
  await expectNoMarkup();
});
