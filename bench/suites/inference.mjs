import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { fit, models, readTable, simulate, sweep } from 'epifrac';
import { bestTimes, report, reportRatio } from '../measure.mjs';

const flu = readTable(readFileSync(new URL('../../examples/boarding-school.csv', import.meta.url)));

async function fitFlu(...estimate) {
  const options = { observe: { in_bed: 'I' }, initial: { S: 762 }, estimate };
  assert(Math.abs((await fit(models.sir, flu, options)).loss - 4121.941) < 1e-3);
}

const seconds = (what, time, atMost) => report(what, time / 1000, { unit: 's', atMost });

const start = performance.now();
await fitFlu('beta', 'gamma');
seconds('fit, boarding school, the first in a process', performance.now() - start, 0.2);
const [whole, free] = await bestTimes(
  [() => fitFlu('beta', 'gamma'), () => fitFlu('beta', 'gamma', 'order')],
  { rounds: 3 },
);
seconds('fit, boarding school', whole, 0.2);
seconds('fit, boarding school with a free order', free, 2);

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
