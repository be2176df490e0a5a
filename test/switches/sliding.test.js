import { simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin, finalState, relativeDistance } from '../support/checks.js';
import { ADAPTIVE, sir, vaccinated } from '../support/epidemics.js';
import { scalar } from '../support/random-models.js';

const POLICY = 'if(I > 2000, 0.05, 0.3)';

const capped = (contact = POLICY) => ({
  compartments: { S: 99900, I: 100, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: `${contact} * S * I / 1e5` },
    { from: 'I', to: 'R', rate: '0.1 * I' },
  ],
});

const latent = (contact, compartments = { S: 99900, E: 0, I: 100, R: 0 }) => ({
  compartments,
  flows: [
    { from: 'S', to: 'E', rate: `${contact} * S * I / 1e5` },
    { from: 'E', to: 'I', rate: '0.25 * E' },
    { from: 'I', to: 'R', rate: '0.1 * I' },
  ],
});

/** A fixed step chatters about a surface, and so comes nearer to the slide as it shrinks. */
function expectLimitOfFixedSteps(model, options) {
  const run = simulate(model, { points: 13, ...options });
  const [coarse, fine] = [1e4, 6.4e5].map((steps) =>
    relativeDistance(
      simulate(model, { points: 13, ...options, method: 'gl', step: options.until / steps }),
      run,
    ),
  );
  expect(fine).toBeLessThan(coarse / 3);
  expect(fine).toBeLessThan(2e-3);
  expect(run.stats.steps).toBeLessThan(3000);
}

describe.each(ADAPTIVE)('%s', (method) => {
  it.each([
    POLICY,
    'if(I >= 2000, 0.05, 0.3)',
    '(0.05 + 0.25 * (I / 1e5 < 0.02))',
    '(0.3 - 0.125 * (I > 2000) - 0.125 * (2 * I > 4000))',
    '(0.05 + 0.25 * (I < 2000) * (I / 2 < 1000))',
    'max(0.05, 0.3 - 0.25 * floor(I / 2000))',
  ])('holds I on its threshold under %s', (contact) => {
    const times = [15.1869, 15.18692, 100, 333.657, 333.8, 600];
    const { series, warnings } = simulate(capped(contact), { method, times });
    expectWithin(series.I.slice(1, 4), [2000, 2000, 2000], 2e-5);
    expect(Math.max(series.I[0], series.I[4])).toBeLessThan(2000 - 1e-3);
    expectWithin(series.R.at(-1), 76914.522, 1e-3);
    expect(warnings).toEqual([]);
  });

  it('mixes every rate of a policy with the same weight', () => {
    // x′ = 1 − 4w holds at w = 1/4, which is then the share of the time above the threshold.
    const model = { compartments: { x: 0, y: 0 }, equations: { x: '1 - 4*(x > 1)', y: 'x > 1' } };
    expectWithin(finalState(simulate(model, { method, until: 9 })), [1, 2], 1e-7);
  });

  it('follows a threshold that moves, and leaves it when that is too fast', () => {
    const model = scalar('if(y > t^2 / 2, -1, 2)', 0.001);
    const { y } = simulate(model, { method, times: [1, 2, 3] }).series;
    expectWithin(y, [0.5, 2, 4], 1e-7);
  });

  it('holds two thresholds with a weight for each', () => {
    const model = {
      compartments: { x: 0, y: 0, z: 0 },
      equations: { x: '1 - 2 * (x > 1)', y: '1 - 4 * (y > 2)', z: '(x > 1) * (y > 2)' },
    };
    expectWithin(finalState(simulate(model, { method, until: 10 })), [1, 2, 1], 1e-7);
  });

  it('lets a second threshold pass through the one that holds', () => {
    const model = {
      compartments: { x: 0, y: 0 },
      equations: { x: '1 - 2 * (x > 1)', y: 'x > 4 - t' },
    };
    expectWithin(finalState(simulate(model, { method, until: 5 })), [1, 2], 1e-6);
  });

  it.each([1e-4, 1e-8, 1e-12])('holds I through a latent stage, at rtol %d', (rtol) => {
    const { series, stats } = simulate(latent(POLICY), { method, rtol, times: [200, 600] });
    expectWithin([series.I[0], series.E[0]], [2000, 800], 1e-3);
    expect(stats.steps).toBeLessThan(1e4);
    // S falls by 200 a day until 0.3 · S · I / 10⁵ is that too, and the rest is a plain SEIR.
    const exit = 200 + (series.S[0] - 1e5 / 3) / 200;
    const start = { S: 1e5 / 3, E: 800, I: 2000, R: 2e5 / 3 - 2800 };
    const rest = simulate(latent(0.3, start), { until: 600 - exit, rtol: 1e-11 });
    expectWithin(series.R[1] / rest.series.R.at(-1), 1, Math.max(rtol, 1e-9));
  });
});

it.each([1e-6, 1e-8, 1e-12])('memory makes the state stick, at rtol %d', (rtol) => {
  const model = sir({ contact: 'if(I > 5e4, 0.25, 0.3)' });
  const { R } = simulate(model, { order: 0.85, until: 365, rtol }).series;
  expectWithin(R.at(-1), 730083.6, 0.05 + 730083 * rtol);
});

it.each([1, 0.99, 0.8])('a campaign empties S and keeps it at 0, at order %d', (order) => {
  const { series, warnings } = simulate(vaccinated('if(S > 0, 1e4, 0)'), { order, until: 365 });
  expectWithin(series.S.slice(-20), Array(20).fill(0), 1e-6);
  expect(Math.min(...series.S)).toBeGreaterThan(-1e-4);
  expect(warnings).toEqual([]);
});

it('an incidence has the mixture, and a series that cannot is pointed out', () => {
  const run = (series) => simulate({ ...capped(), infected: ['I'] }, { times: [100, 101], series });
  const counted = run({ cases: 'incidence(S -> I)', most: 'max(I, S)' });
  expectWithin(counted.series.cases[1], 200, 1e-6);
  expect(counted.warnings).toEqual([]);
  for (const text of ['Rt', POLICY])
    expect(run([text]).warnings.join()).toMatch(/From t = 15.1869 a threshold holds the state/);
});

describe('a slide is the limit of fixed steps', () => {
  it.each([0.99, 0.9, 0.6, { S: 0.9, I: 0.7 }])('at order %j', (order) => {
    expectLimitOfFixedSteps(capped(), { order, until: 600 });
  });

  it.each([0.99, 0.9, 0.7])('through a latent stage at order %d', (order) => {
    expectLimitOfFixedSteps(latent(POLICY), { order, until: 600 });
  });

  const policies = (infection, recovery, vaccination, waning = 0) => ({
    compartments: { S: 995, I: 5, R: 0, V: 0 },
    flows: [
      { from: 'S', to: 'I', rate: `${infection} * S * I / 1000` },
      { from: 'I', to: 'R', rate: `${recovery} * I` },
      { from: 'S', to: 'V', rate: vaccination },
      { from: 'R', to: 'S', rate: `${waning} * R` },
    ],
  });

  it('where the state spirals into a corner', () => {
    const infection = '0.63 / (1 + floor(I / 32.8))';
    const model = policies(infection, 'if(S > 501, 0.325, 0.1)', 'if(S > 587, 11.3, 0)', 0.0351);
    const run = simulate(model, { until: 120, points: 13 });
    const fine = simulate(model, { until: 120, points: 13, method: 'euler', step: 1e-4 });
    expect(relativeDistance(run, fine)).toBeLessThan(2e-5);
  });

  it('where one policy acts on its threshold only through another', () => {
    const infection = 'if(R > 566, 0.277, 0.366)';
    const model = policies(infection, 'if(I > 52.5, 0.389, 0.1)', 'if(R > 566, 0.0474 * S, 0)');
    expectLimitOfFixedSteps(model, { order: 0.929, until: 120 });
  });
});
