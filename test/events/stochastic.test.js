import { ensemble, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

const JUMPS = [{ method: 'gillespie' }, { method: 'tau-leap' }, { method: 'dtmc', step: 1e-4 }];
const DIFFUSIONS = [
  { method: 'sde', step: 0.003 },
  { method: 'sde-log', step: 0.003 },
];

const sample = (model, options) => ensemble(model, { runs: 400, seed: 1, workers: 1, ...options });
const decay = (events, X = 200) => ({
  compartments: { X, Y: 1 },
  parameters: { k: 0.2 },
  flows: [{ from: 'X', rate: 'k * X' }],
  events,
});

it.each([...JUMPS, ...DIFFUSIONS])('%j follows a parameter that is set', async (options) => {
  const result = await sample(decay([{ name: 'faster', at: 1, set: { k: 1 } }]), {
    ...options,
    until: 2,
  });
  const survival = Math.exp(-1.2);
  const sd = Math.sqrt(200 * survival * (1 - survival));
  expectWithin(result.final.X.mean, 200 * survival, (4 * sd) / 20 + 0.6);
  expect(result.events).toEqual([{ name: 'faster', t: 1 }]);
});

describe.each(JUMPS)('%j', (options) => {
  it.each([
    [10, 0.3],
    [1000, 0.9],
    [1e9, 0.4],
  ])('moves a binomial number of %d with the share %d', async (X, share) => {
    const model = decay([{ at: 0.001, move: { from: 'X', to: 'Y', share } }], X);
    const runs = 4000;
    const { final } = await sample(model, { ...options, parameters: { k: 0 }, until: 0.002, runs });
    const sd = Math.sqrt(X * share * (1 - share));
    expectWithin(final.Y.mean - 1, X * share, (4 * sd) / Math.sqrt(runs));
    expectWithin(final.Y.sd / sd, 1, 4 / Math.sqrt(2 * runs));
    expectWithin(final.X.mean + final.Y.mean, X + 1, 1e-12 * X);
  });

  it('fires at the very jump that meets a condition', async () => {
    const model = decay([{ when: 'X <= 150', set: { k: 0 } }]);
    const { final } = await sample(model, { ...options, until: 5, runs: 20 });
    expect([final.X.min, final.X.max]).toEqual([150, 150]);
  });

  it('restarts an epidemic that had died out', async () => {
    const model = decay([{ at: 3, set: { X: 'X + 5' } }], 0);
    const { mean } = await sample({ ...model, infected: ['X'] }, { ...options, times: [2, 3, 4] });
    expectWithin(mean.X.slice(0, 2), [0, 5], 0);
    expectWithin(mean.X[2], 5 * Math.exp(-0.2), 0.18);
  });
});

it('a condition in time fires between two jumps', () => {
  const model = decay([{ when: 't > 1.25 && X > 0', after: 0.5 }], 50);
  const { events } = simulate(model, { method: 'gillespie', until: 3, seed: 1 });
  expectWithin(
    events.map(({ t }) => t),
    [1.75],
    1e-12,
  );
});

it('what one run sets does not reach the next, on any number of workers', async () => {
  const model = decay([{ when: 'X < 150', after: 0.5, set: { k: '2 * k' } }]);
  const [one, two] = await Promise.all(
    [1, 2].map((workers) => sample(model, { method: 'gillespie', until: 3, workers })),
  );
  expect(two.mean).toEqual(one.mean);
  expectWithin(one.mean.X[one.t.findIndex((t) => t >= 1)], 200 * Math.exp(-0.2), 1.3);
});
