import { models, simulate } from 'epifrac';
import { expect, it } from 'vitest';
import { sir, vaccinated } from '../support/epidemics.js';

const warnings = (model, options) => simulate(model, { until: 20, ...options }).warnings.join();

it.each([{}, { order: 0.8 }, { method: 'gillespie', seed: 1 }])(
  'a rate that was probably meant per head is pointed out under %j',
  (options) => {
    const model = { ...vaccinated('sigma'), parameters: { sigma: 0.2 } };
    expect(warnings(model, options)).toMatch(/S → V does not depend on S.*multiply it by S/);
  },
);

it.each(['0.01 * S', '500', 'if(S > 0, 0.5, 0)', '0'])('the rate %s is taken as it is', (rate) => {
  expect(warnings(vaccinated(rate))).toBe('');
});

it('no built-in model has a notice', () => {
  for (const model of Object.values(models)) expect(simulate(model).warnings).toEqual([]);
});

it('a schedule or an event after the run is pointed out', () => {
  const beta = { times: [2020, 2021], values: [0.3, 0.1] };
  expect(warnings(sir({ contact: 'beta', parameters: { beta } }))).toMatch(
    /schedule of beta starts at t = 2020/,
  );
  expect(warnings(sir({ events: [{ name: 'late', at: [30, 40] }] }))).toMatch(/"late" lies after/);
  expect(warnings(sir({ events: [{ at: [20, 40] }, { at: -5, every: 7 }] }))).toBe('');
});
