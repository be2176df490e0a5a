import { ensemble, simulate } from 'epifrac';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectWithin, finalState, relativeDistance } from '../support/checks.js';
import { between } from '../support/random-models.js';
import { randomPolicy } from '../support/random-policies.js';

const until = 100;
const someTimes = fc
  .uniqueArray(between(0.1, 99.9), { maxLength: 30 })
  .map((times) => [...times.sort((a, b) => a - b), until]);

/** The error of a fixed step across switches is of order 1, and its size is known from a longer step. */
function expectNearFixedStep(model, options, run, method) {
  const [coarse, fine] = [4e-3, 2.5e-4].map((step) =>
    simulate(model, { ...options, method, step }),
  );
  expect(relativeDistance(run, fine)).toBeLessThan(relativeDistance(coarse, fine) / 2 + 1e-4);
}

it('the adaptive methods and a fine fixed step agree, whatever the output times', () => {
  const property = (model, times) => {
    const run = simulate(model, { until, points: 11, rtol: 1e-11 });
    expectNearFixedStep(model, { until, points: 11 }, run, 'euler');
    const reference = simulate(model, { times, rtol: 1e-11 });
    expectWithin(finalState(reference), finalState(run), 1e-5);
    for (const method of ['auto', 'stiff', 'collocation'])
      expect(relativeDistance(simulate(model, { method, times }), reference)).toBeLessThan(5e-7);
  };
  fc.assert(fc.property(randomPolicy, someTimes, property), { numRuns: 60 });
});

it('collocation and a fine fixed step agree below order 1, whatever the output times', () => {
  const property = (model, order, times) => {
    const run = simulate(model, { order, until, points: 11 });
    expectNearFixedStep(model, { order, until, points: 11 }, run, 'gl');
    const other = simulate(model, { order, times, rtol: 1e-10 });
    expectWithin(finalState(other), finalState(run), 5e-4);
  };
  fc.assert(fc.property(randomPolicy, between(0.7, 0.99), someTimes, property), { numRuns: 30 });
});

it('tau-leap and gillespie agree, whatever the output times', async () => {
  // The same model in a hundred times the people, where leaps are long.
  const scaled = ({ flows }) => ({
    compartments: { s: 98000, i: 2000, r: 0, v: 0 },
    definitions: { S: 's / 100', I: 'i / 100', R: 'r / 100', V: 'v / 100' },
    flows: flows.map(({ from, to, rate }) => ({
      from: from.toLowerCase(),
      to: to.toLowerCase(),
      rate: `100 * (${rate})`,
    })),
  });
  const property = async (model, times) => {
    const sample = (method, options) =>
      ensemble(scaled(model), { method, runs: 24, seed: 1, workers: 1, ...options });
    const exact = await sample('gillespie', { until, points: 2 });
    const leaps = await sample('tau-leap', { times });
    for (const name of 'sirv') {
      const [a, b] = [exact.final[name], leaps.final[name]];
      const noise = Math.hypot(a.sd, b.sd) / Math.sqrt(24);
      expectWithin(b.mean, a.mean, 4.5 * noise + 0.005 * a.mean);
    }
  };
  await fc.assert(fc.asyncProperty(randomPolicy, someTimes, property), { numRuns: 10 });
});
