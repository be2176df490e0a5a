import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { fit, models, readTable, simulate, sweep } from 'epifrac';
import seedrandom from 'seedrandom';
import { bestTimes, report, reportRatio } from '../measure.mjs';

const flu = readTable(readFileSync(new URL('../../examples/boarding-school.csv', import.meta.url)));

async function fitFlu(...estimate) {
  const options = { observe: { in_bed: 'I' }, initial: { S: 762 }, estimate };
  assert(Math.abs((await fit(models.sir, flu, { ...options, workers: 1 })).loss - 4121.941) < 1e-3);
}

const seconds = (what, time, atMost) => report(what, time / 1000, { unit: 's', atMost });

const start = performance.now();
await fitFlu('beta', 'gamma');
seconds('fit, boarding school, the first in a process', performance.now() - start, 0.2);
const fluRun = {
  initial: { S: 762 },
  parameters: { beta: 1.67, gamma: 0.44 },
  until: 14,
  points: 15,
};
const [whole, free, fractionalRun] = await bestTimes(
  [
    () => fitFlu('beta', 'gamma'),
    () => fitFlu('beta', 'gamma', 'order'),
    () => simulate(models.sir, { ...fluRun, order: 0.9, rtol: 1e-9 }),
  ],
  { rounds: 3 },
);
seconds('fit, boarding school', whole, 0.2);
seconds('fit, boarding school with a free order', free, 0.3);
reportRatio('the same / one run at order 0.9', free, fractionalRun);

const days = Array.from({ length: 140 }, (_, i) => i + 1);
const weeks = Array.from({ length: 20 }, (_, i) => 7 * i);
const weekly = (valueAt) => ({ gamma: 0.12, beta: { times: weeks, values: weeks.map(valueAt) } });

/** Poisson counts, with means that a gamma variate of this shape scatters first if it is finite. */
function drawCounts(means, shape) {
  const random = seedrandom('weekly');
  const exponential = () => -Math.log(1 - random());
  return Array.from(means, (mean) => {
    let factor = shape < Infinity ? 0 : 1;
    for (let k = 0; shape < Infinity && k < shape; k++) factor += exponential() / shape;
    let count = 0;
    for (let time = exponential(); time < factor * mean; time += exponential()) count++;
    return count;
  });
}

for (const order of [1, 0.9]) {
  const [run, observe] = [{ order, initial: { S: 1e6, I: 100 } }, { cases: 'incidence(onset)' }];
  const truth = weekly((t) => 0.2 + 0.1 * Math.cos(t / 12));
  const solve = () =>
    simulate(models.seir, { ...run, parameters: truth, times: days, series: observe, rtol: 1e-9 });
  for (const loss of ['poisson', 'negative-binomial']) {
    const cases = drawCounts(solve().series.cases, loss === 'poisson' ? Infinity : 20);
    const options = { ...run, observe, loss, estimate: ['beta'], parameters: weekly(() => 0.3) };
    const fitWeekly = async () => {
      const { estimates } = await fit(models.seir, { days, cases }, { ...options, workers: 1 });
      const covers = ({ lower, upper }, k) =>
        lower < truth.beta.values[k] && truth.beta.values[k] < upper;
      assert(Object.values(estimates).filter(covers).length >= 16);
    };
    const [time, oneRun] = await bestTimes([fitWeekly, solve], { rounds: 2 });
    seconds(`fit, 20 weekly values at order ${order}, ${loss}`, time, order < 1 ? 5 : 1);
    reportRatio('the same / one run', time, oneRun);
  }
}

const vary = { u1: { min: 0, max: 1 }, u2: { min: 0, max: 1 }, order: { min: 0.5, max: 0.95 } };
const study = (measure, workers) => sweep(models.mseicr, { vary, samples: 1000, measure, workers });
const { inputs } = await study(['r0']);
const loop = () =>
  inputs.order.forEach((order, i) => {
    const parameters = { u1: inputs.u1[i], u2: inputs.u2[i] };
    simulate(models.mseicr, { order, parameters, points: 2 });
  });
const [plain, single, pooled, everything] = await bestTimes(
  [
    loop,
    () => study(['final(I)'], 1),
    () => study(['final(I)']),
    () => study(['r0', 'peak(I)', 'peakTime(I)', 'final(I)']),
  ],
  { rounds: 2 },
);
seconds('sweep, 1,000 fractional MSEICR runs to t = 500', pooled, 5);
seconds('the same with R0 and the peak', everything, 5);
reportRatio('sweep on one thread / a loop of simulate', single, plain);
reportRatio('sweep on one thread / on every core', single, pooled);

const rows = Array.from({ length: 100_000 }, (_, i) => `${i};${i % 977},5;${i % 13}`);
const text = ['day;cases;deaths', ...rows].join('\r\n');
const [reading] = await bestTimes([() => readTable(text)], { rounds: 3 });
seconds('readTable, 100,000 rows with decimal commas', reading);
