import { formatModel, models } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { epifrac, parseCsv } from '../support/command.js';
import { box, button, checkbox, download, drop, enter, radio } from './support/playground.js';
import { seen, settled, slider, usePlayground } from './support/playground.js';

const open = usePlayground();
const [sir, sis, mseicr] = [models.sir, models.sis, models.mseicr].map(formatModel);
const curves = (page) => page.locator('#figure').innerHTML();

describe('the controls', () => {
  it('redraw the curves, R0 and stability when a slider moves', async () => {
    const page = await open({ model: sis });
    const before = await curves(page);
    // R0 = beta / (gamma + d), and the endemic state has S = N / R0.
    expect(await seen(page, '#r0')).toBe('2');
    expect(await seen(page, '#equilibria')).toMatch(/Disease-freeunstable.*Endemicstable.*S = 50I/);

    await slider(page, 'beta').fill('0.4');
    expect(await seen(await settled(page), '#r0')).toBe('0.8');
    expect(await seen(page, '#equilibria')).toMatch(/^Disease-freestable(?!.*Endemic)/);
    expect(await curves(page)).not.toBe(before);
    expect(await download(page, 'CSV')).toBe(epifrac('simulate sis --set beta=0.4').stdout);

    await button(page, 'Reset to the model’s values').click();
    expect(await curves(await settled(page))).toBe(before);
  });

  it('find the order below which an oscillation dies away', async () => {
    // The eigenvalues 1 ± i are at a quarter of a half turn, so the critical order is 1/2.
    const model = 'compartments: { x: 1, y: 0 }\nequations: { x: x - y, y: x + y }\nuntil: 5';
    const page = await open({ model });
    expect(await seen(page, '#equilibria')).toMatch(/unstableabove order 0.5/);
    await slider(page, 'Order').fill('0.45');
    expect(await seen(await settled(page), '#equilibria')).toMatch(/mstablebelow order 0.5/);
  });

  it.each([
    ['Fractional', 'simulate sir --order 0.9'],
    ['ODE', 'simulate sir'],
    ['Stochastic', 'ensemble sir --runs 200 --seed 1'],
    ['Compare orders', 'simulate sir --order 0.5,0.75,0.9,1'],
  ])('give the numbers of the command in the view %s', async (view, command) => {
    const page = await open();
    await radio(page, view).check();
    expect(await download(page, 'CSV')).toBe(epifrac(command).stdout);
    expect(await download(page, 'SVG')).toMatch(/^<svg xmlns.*<title>SIR/s);
    expect(await page.locator('#figure svg').isVisible()).toBe(true);
  });

  it('reach t = 10⁹ on a log axis, where a built-in model is at its equilibrium', async () => {
    const page = await open();
    await page.getByRole('combobox', { name: 'Model' }).selectOption('mseicr');
    await checkbox(page, 'Log time').check();
    await slider(page, 'Horizon').press('End');
    const [t, M] = parseCsv(await download(page, 'CSV')).rows.at(-1);
    expect(t).toBe(1e9);
    expect(M).toBeCloseTo((0.1 * 0.0121) / (0.0121 + 0.0015), 5);
  });

  it('follow a derived parameter, and refuse text that is no number', async () => {
    const model = sir.replace(/beta: .*/, 'R0: 2\n  beta: R0 * gamma');
    const page = await open({ model });
    await enter(page, 'R0', '12.5');
    await enter(page, 'gamma', '0,2');
    expect(await seen(page, '.field-error:visible')).toMatch('“0,2” is not a number');
    expect(await box(page, 'gamma').inputValue()).toBe('0.1');
    expect(await box(page, 'beta').inputValue()).toBe('1.25');
    expect(await seen(await settled(page), '#r0')).toBe('12.5');
  });

  it('give the R0 at the start of a schedule, and say so', async () => {
    const page = await open({
      model: sir.replace(/beta: .*/, 'beta: { times: [0, 9], values: [0.4, 0] }'),
    });
    expect(await seen(page, '#r0')).toBe('4');
    expect(await seen(page, '#analysis-warnings')).toMatch('t = 0');
  });

  it('work by keyboard alone', async () => {
    const page = await open();
    const tabTo = async (target) => {
      for (let i = 0; i < 60 && !(await target.evaluate((it) => it.matches(':focus'))); i++) {
        await page.keyboard.press('Tab');
      }
    };
    await tabTo(radio(page, 'Fractional'));
    await page.keyboard.press('ArrowRight');
    await tabTo(checkbox(page, 'S'));
    await page.keyboard.press('Space');
    await tabTo(slider(page, 'beta'));
    await page.keyboard.press('ArrowRight');
    expect(await seen(await settled(page), '#r0')).toBe('3.1');
    expect(await seen(page, '#equilibria-heading')).toBe('Equilibria at order 1');
    expect(await page.locator('#figure desc').textContent()).toMatch(/^I starts/);
  });

  it('fit a phone, with the figure in view of the last slider', async () => {
    const page = await open({ model: mseicr }, { viewport: { width: 340, height: 700 } });
    await slider(page, 'p').focus();
    const [figure, last] = await Promise.all(
      [page.locator('#figure'), slider(page, 'p')].map((it) => it.boundingBox()),
    );
    expect(figure.y).toBeGreaterThanOrEqual(0);
    expect(last.y).toBeGreaterThan(figure.y + figure.height);
    for (const choice of await page.getByRole('radio').all()) {
      await choice.check();
      await settled(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    }
  });
});

describe('the editor', () => {
  it('marks an error at its line, shows no results, and recovers when it is mended', async () => {
    const page = await open({ model: sir });
    await radio(page, 'Model text').check();
    const broken = sir.replace('gamma * I', 'gama * I');
    await box(page, 'Model text').fill(broken);
    await expect.poll(() => seen(page, '#model-error')).toMatch('Did you mean "gamma"?');
    expect(await seen(page, '.faulty')).toBe(broken.split('\n').find((it) => it.includes('gama')));
    expect(await seen(page, '.faulty mark')).toBe('gama');
    expect([await curves(page), await seen(page, '#r0')]).toEqual(['', null]);

    await button(page, 'Go to the error').click();
    await page.keyboard.press('Delete');
    await page.keyboard.type('2 * g');
    for (let i = 0; i < 2; i++) await page.keyboard.press('ArrowRight');
    await page.keyboard.type('m');
    await expect.poll(() => seen(page, '#r0')).toBe('1.5');
    expect(await seen(page, '#model-error')).toBe(null);
  });

  it('lets an edited value replace its slider’s, and keeps the other sliders', async () => {
    const page = await open({ model: sir, parameters: { beta: 1, gamma: 0.2 } });
    await radio(page, 'Model text').check();
    await box(page, 'Model text').fill(sir.replace('value: 0.3', 'value: 0.8'));
    await expect.poll(() => seen(page, '#r0')).toBe('4');
    expect(await seen(page, '#replaced')).toMatch(/the sliders set gamma = 0\.2\.$/);
  });

  it('opens a dropped model, and keeps it while another is looked at', async () => {
    const page = await open();
    await drop(page, 'mine.yaml', sir.replace('value: 0.3', 'value: 0.7'));
    await expect.poll(() => seen(page, '#r0')).toBe('7');
    const menu = page.getByRole('combobox', { name: 'Model' });
    for (const label of ['SIS', 'Your model']) await menu.selectOption({ label });
    expect(await seen(await settled(page), '#r0')).toBe('7');
  });
});

describe('long and failing work', () => {
  async function startLongRun() {
    const page = await open({ model: sir, view: 'stochastic' });
    await enter(page, 'Runs', '2e7');
    await page.locator('progress[value]').waitFor();
    return page;
  }

  it('shows progress, and stops its workers when it is cancelled', async () => {
    const page = await startLongRun();
    expect(await page.locator('#figure').getAttribute('aria-busy')).toBe('true');
    await expect
      .poll(() => page.$eval('#figure', (it) => getComputedStyle(it).opacity))
      .toBe('0.25');
    expect(await button(page, 'Download CSV').isDisabled()).toBe(true);
    await button(page, 'Cancel').click();
    expect([await seen(page, '#message-text'), await curves(page)]).toEqual([
      'The run was cancelled.',
      '',
    ]);
    // That of the analysis is left.
    await expect.poll(() => page.workers().length).toBe(1);

    await button(page, 'Run again').click();
    await page.locator('progress[value]').waitFor();
  });

  it('gives way to a newer run', async () => {
    const page = await startLongRun();
    await enter(page, 'Runs', '10');
    expect(await download(page, 'CSV')).toBe(epifrac('ensemble sir --runs 10 --seed 1').stdout);
  });

  it('leaves no old curve beside a failure', async () => {
    // x = 1 / (1 − t) has a pole at 1.
    const page = await open({ model: 'compartments: { x: 1 }\nequations: { x: x^2 }\nuntil: 0.5' });
    expect(await curves(page)).not.toBe('');
    await enter(page, 'Horizon', '2');
    expect(await seen(await settled(page), '#message-text')).toMatch(/t = (1|0\.99)/);
    expect(await curves(page)).toBe('');
    expect(await button(page, 'Download CSV').isDisabled()).toBe(true);
  });
});
