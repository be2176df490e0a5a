import { models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin, finalState, relativeDistance } from '../support/checks.js';
import { gamma } from '../support/plain-solvers.js';
import { scalar } from '../support/random-models.js';

const TIGHT = { rtol: 1e-10, atol: 1e-12 };
const scheduled = (u) => scalar('u', 0, { parameters: { u } });

const PULSES = {
  'a schedule': scheduled({ times: [0, 90, 91], values: [0, 1, 0] }),
  'a schedule with idle breakpoints': scheduled({
    times: [0, 9, 90, 91, 100],
    values: [0, 0, 1, 0, 0],
  }),
  'nested ifs': scalar('if(t > 90, if(t <= 91, 1, 0), 0) + 0 * (t < 9) + if(t > 100, 0, 0)', 0),
  'a chain of comparisons': scalar('90 < t <= 91', 0),
  'parameters and a definition': scalar('on', 0, {
    parameters: { start: 90, length: 1 },
    definitions: { since: 't - start', on: '(since > 0) * (length >= since)' },
  }),
  'a distance': scalar('abs(t - 90.5) < 0.5', 0),
  'a square': scalar('(t - 90.5)^2 < 0.25', 0),
  floor: scalar('floor(t) == 90', 0),
};

describe.each(Object.entries(PULSES))('a pulse on (90, 91] written with %s', (_, model) => {
  it.each(['auto', 'rk45', 'stiff'])('adds 1 under %s', (method) => {
    expectWithin(finalState(simulate(model, { method, until: 200 })), [1], 1e-11);
  });

  it.each([0.05, 0.5, 0.8, 0.999])('has its fractional integral at order %d', (order) => {
    const { t, series } = simulate(model, {
      order,
      times: [50, 90, 90.001, 90.5, 91, 91.001, 200],
      ...TIGHT,
    });
    const ramp = (time) => Math.max(time, 0) ** order / gamma(order + 1);
    expectWithin(
      series.y,
      t.map((time) => ramp(time - 90) - ramp(time - 91)),
      1e-9,
    );
  });
});

it('a linear schedule is interpolated, and held outside its times', () => {
  const model = scheduled({ times: [1, 2, 4], values: [1, 3, 0], interpolate: 'linear' });
  expectWithin(simulate(model, { times: [1, 2, 4, 9] }).series.y, [1, 3, 6, 6], 1e-12);
  const bend = (time) => Math.max(time, 0) ** 1.5 / gamma(2.5);
  const exact = 9 ** 0.5 / gamma(1.5) + 2 * bend(8) - 3.5 * bend(7) + 1.5 * bend(5);
  expectWithin(finalState(simulate(model, { order: 0.5, until: 9, ...TIGHT })), [exact], 1e-9);
});

it('a weekly pulse is never missed', () => {
  const model = scalar('mod(t, 7) < 0.01', 0);
  expectWithin(finalState(simulate(model, { until: 700 })), [1], 1e-9);
  const weeks = Array.from(
    { length: 100 },
    (_, k) => (700 - 7 * k) ** 0.7 - (699.99 - 7 * k) ** 0.7,
  );
  const exact = weeks.reduce((a, b) => a + b) / gamma(1.7);
  expectWithin(finalState(simulate(model, { until: 700, order: 0.7 })), [exact], 1e-9);
});

it('a smooth, narrow pulse is found', () => {
  for (const method of ['rk45', 'stiff']) {
    const run = simulate(scalar('exp(-(t - 700)^2)', 0), { method, until: 1000 });
    expectWithin(finalState(run), [Math.sqrt(Math.PI)], 1e-7);
  }
});

it('an override can turn a constant into a schedule, and back', () => {
  const beta = { times: [0, 30], values: [0.3, 0.1] };
  const [S, I, R] = finalState(simulate(models.sir, { until: 30, ...TIGHT }));
  const second = simulate(models.sir, {
    from: 30,
    initial: { S, I, R },
    parameters: { beta: 0.1 },
    ...TIGHT,
  });
  expectWithin(
    finalState(simulate(models.sir, { parameters: { beta }, ...TIGHT })),
    finalState(second),
    1e-7,
  );
  expectWithin(
    finalState(simulate(PULSES['a schedule'], { parameters: { u: 2 }, until: 3 })),
    [6],
    1e-12,
  );
});

it.each([0.4, 0.8, 1])('a rate that jumps with the state is crossed at order %d', (order) => {
  // y = t^α / Γ(α + 1) reaches 1 at t₁, where a second such ramp starts.
  const { t, series } = simulate(scalar('if(y < 1, 1, 2)', 0), { order, until: 3, points: 8 });
  const ramp = (time) => Math.max(time, 0) ** order / gamma(order + 1);
  const crossing = gamma(order + 1) ** (1 / order);
  expectWithin(
    series.y,
    t.map((time) => ramp(time) + ramp(time - crossing)),
    1e-6,
  );
});

it('a lockdown in a fractional epidemic agrees with a fine fixed step', () => {
  const parameters = { beta: { times: [0, 40, 80], values: [0.5, 0.1, 0.4] } };
  const options = { order: 0.8, parameters, times: [30, 60, 100, 160] };
  const fine = simulate(models.sir, { ...options, method: 'pece', step: 1e-3 });
  expect(relativeDistance(simulate(models.sir, options), fine)).toBeLessThan(1e-4);
});

it('a fixed step warns when it could miss an intervention', () => {
  const run = (step) => simulate(PULSES['a schedule'], { step, until: 200 }).warnings;
  expect(run(4).join()).toMatch(/at t = 90 lasts less than the step 4/);
  expect(run(1)).toEqual([]);
});
