import { defineModel, simulate } from 'epifrac';
import { towns } from '../groups.mjs';
import { bestTimes, figure, report, reportRatio } from '../measure.mjs';

const SIZES = [6, 60, 600];
const MODELS = SIZES.map((size) => towns(size / 3));
const METHODS = {
  gl: { order: 0.8, step: 0.01 },
  rk45: { method: 'rk45', rtol: 1e-13 },
  collocation: { order: 0.8 },
  stiff: { method: 'stiff' },
};

for (const [name, options] of Object.entries(METHODS)) {
  const runs = MODELS.map((model) => () => simulate(model, { ...options, points: 2 }));
  const times = await bestTimes(runs);
  const costs = times.map((time, i) => (1e6 * time) / runs[i]().stats.steps / SIZES[i]);
  report(`${name}, cost per step and compartment, 600 / 6 compartments`, costs[2] / costs[0], {
    atMost: name === 'gl' || name === 'rk45' ? 1.5 : undefined,
    detail: `${costs.map(figure).join(', ')} ns; the run of 600 takes ${figure(times[2])} ms`,
  });
}

const decay = defineModel({
  compartments: { x: 1, y: 1, z: 1 },
  parameters: { k: 0 },
  equations: { x: '-k * x', y: 'x * y - y + cos(z)', z: '1' },
  until: 1e4,
});
const DECAYS = {
  euler: { method: 'euler', step: 0.05 },
  'gl, mixed orders': { order: { x: 1, y: 0.8, z: 1 }, step: 0.05 },
  rk45: { method: 'rk45' },
};
for (const [name, options] of Object.entries(DECAYS)) {
  const runs = [0.2, 0.02].map((k) => () => simulate(decay, { ...options, parameters: { k } }));
  const [vanishing, usual] = await bestTimes(runs);
  reportRatio(`${name}, a decay past 10⁻³⁰⁸ / a decay to 10⁻⁸⁷`, vanishing, usual, { atMost: 1.2 });
}
