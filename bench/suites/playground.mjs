import { formatModel, models } from 'epifrac';
import { findChromium, fragmentOf, launchChromium } from '../../test/support/chromium.js';
import { NO_CHROMIUM, startPlayground } from '../../test/support/chromium.js';
import { figure, report } from '../measure.mjs';

const MOVES = 60;

/** In the page: the times from each move of a slider until the new curves, R0 and stability are painted. */
async function timeMoves([name, values]) {
  const slider = document.querySelector(`[type=range][aria-label=${name}]`);
  const isBusy = () => document.querySelector('[data-phase=working]') !== null;
  const idle = () =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => isBusy() || resolve(observer.disconnect()));
      observer.observe(document.body, { subtree: true, attributeFilter: ['data-phase'] });
    });
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const times = [];
  for (const value of values) {
    const start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event('input'));
    await idle();
    await painted();
    times.push(performance.now() - start);
    if (!document.querySelector('#figure svg')) throw new Error(`No figure at ${name} = ${value}.`);
  }
  return times.sort((a, b) => a - b);
}

const steps = (from, step) => Array.from({ length: MOVES }, (_, i) => from + step * i);

const CASES = [
  ['the slider of rho, across R0 = 1', {}, 'rho', steps(0.6, 0.1)],
  ['the slider of the order', {}, 'Order', steps(0.4, 0.01)],
  ['the slider of rho, to t = 10⁹', { until: 1e9, logTime: true }, 'rho', steps(0.6, 0.1)],
];

if (findChromium()) {
  const [browser, server] = [await launchChromium(), await startPlayground()];
  try {
    for (const [what, settings, ...move] of CASES) {
      const page = await browser.newPage();
      await page.goto(
        server.address + fragmentOf({ model: formatModel(models.mseicr), ...settings }),
      );
      await page.locator('main:not(:has([data-phase=working]))').waitFor();
      const times = await page.evaluate(timeMoves, move);
      report(`MSEICR, median redraw after ${what}`, times[MOVES / 2], {
        unit: 'ms',
        atMost: 50,
        detail: `least ${figure(times[0])} ms, 9 in 10 within ${figure(times[0.9 * MOVES - 1])} ms`,
      });
      await page.close();
    }
  } finally {
    server.stop();
    await browser.close();
  }
} else {
  console.log(`Skipped. ${NO_CHROMIUM}`);
}
