import assert from 'node:assert';
import { defineModel, distribution, generatorMatrix, models, persistence } from 'epifrac';
import { bestTimes, report, reportRatio } from '../measure.mjs';

/** The probabilities at the horizon, by Runge–Kutta steps on the sparse generator in plain JavaScript. */
function forwardLoop({ size, start, rows, columns, values }, until, steps) {
  const p = new Float64Array(size).fill(1, start, start + 1);
  let [stage, next] = [new Float64Array(size), new Float64Array(size)];
  for (let n = 0; n < steps; n++) {
    stage.set(p);
    for (let order = 4; order > 0; order--) {
      const h = until / steps / order;
      next.set(p);
      for (let k = 0; k < values.length; k++) next[columns[k]] += h * values[k] * stage[rows[k]];
      [stage, next] = [next, stage];
    }
    p.set(stage);
  }
  return p;
}

const sirs = defineModel({
  compartments: { S: 295, I: 5, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: 'S * I / 300' },
    { from: 'I', to: 'R', rate: '0.25 * I' },
    { from: 'R', to: 'S', rate: '0.5 * R' },
  ],
  infected: ['I'],
});

const hundred = { initial: { S: 99 } };
const generator = generatorMatrix(models.sir, hundred);
let steps = 400;
const byLoop = () => forwardLoop(generator, 40, steps);
const byLibrary = () => distribution(models.sir, { ...hundred, times: [40] }).probabilities[0];
const reference = byLibrary();
while (!byLoop().every((p, i) => Math.abs(p - reference[i]) < 1e-10)) assert((steps *= 2) < 1e5);
const [library, loop] = await bestTimes([byLibrary, byLoop], { rounds: 3 });
reportRatio('SIR of 100 at one time, against RK4 in JavaScript to 1e-10', library, loop);

const people = { initial: { S: 299 } };
const falling = { times: [0, 160], values: [0.3, 0.1], interpolate: 'linear' };
const refusal = () =>
  assert.throws(() => distribution(models.sir, { initial: { S: 1e9 }, probabilities: false }), {
    code: 'limit-exceeded',
  });
const CASES = [
  [
    'SIR of 300 (45,450 states) at 501 times',
    () => distribution(models.sir, people),
    { atMost: 10 },
  ],
  ['  at the horizon alone', () => distribution(models.sir, { ...people, points: 2 })],
  [
    '  with a falling β',
    () => distribution(models.sir, { ...people, parameters: { beta: falling } }),
  ],
  ['SIS of 100 at 501 times', () => distribution(models.sis)],
  ['  to t = 1e9', () => distribution(models.sis, { until: 1e9 })],
  ['  by fokker-planck', () => distribution(models.sis, { method: 'fokker-planck' })],
  [
    'persistence of SIS of 10,000 (mean time 5e837)',
    () => persistence(models.sis, { initial: { S: 9998 } }),
  ],
  ['persistence of SIRS of 300 (45,150 states)', () => persistence(sirs)],
  ['refusing SIR of 1e9', refusal],
];
for (const [what, action, target] of CASES) {
  const [time] = await bestTimes([action], { rounds: 1, seconds: 0.5 });
  report(what, time / 1000, { unit: 's', ...target });
}
