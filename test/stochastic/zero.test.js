import { defineModel, models, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { between } from '../support/random-models.js';
import { birthDeath, LIMIT, meanScore, sample } from './support.js';

const JUMPS = [
  { method: 'gillespie' },
  { method: 'dtmc', step: 0.002 },
  { method: 'tau-leap' },
  { method: 'tau-leap', step: 0.5 },
];
const SDES = [
  { method: 'sde', step: 0.01 },
  { method: 'sde', step: 0.5 },
];

/** Flows among four compartments, at constant, linear and bilinear rates. */
const closedModel = fc
  .tuple(
    fc.array(fc.nat(12), { minLength: 4, maxLength: 4 }),
    fc.array(fc.tuple(fc.nat(3), fc.nat(2), fc.nat(2), between(0.1, 1)), {
      minLength: 1,
      maxLength: 8,
    }),
  )
  .map(([start, flows]) =>
    defineModel({
      compartments: Object.fromEntries(start.map((count, i) => [`X${i}`, count])),
      flows: flows.map(([from, ahead, kind, k]) => {
        const [source, target] = [`X${from}`, `X${(from + 1 + ahead) % 4}`];
        const factor = ['5', source, `${source} * ${target} / 20`][kind];
        return { from: source, to: target, rate: `${k} * ${factor}` };
      }),
    }),
  );

describe.each([...JUMPS, ...SDES])('under %o', (options) => {
  const jumps = options.method !== 'sde';

  it('removal at the constant rate 10 from S = 5 stops at 0', async () => {
    const model = defineModel({
      compartments: { S: 5, R: 0 },
      flows: [{ from: 'S', to: 'R', rate: 10 }],
    });
    const { final, quantiles } = await sample(model, {
      ...options,
      until: 10,
      points: 21,
      runs: 300,
      quantiles: [0],
    });
    expect([...final.S.values]).toEqual([0]);
    expectWithin([final.R.min, final.R.max], [5, 5], jumps ? 0 : 1e-12);
    expect(Math.min(...quantiles[0].S, ...quantiles[0].R)).toBe(0);
  });

  it('a closed population keeps its total, and no part is negative', () => {
    const check = (model, seed) => {
      const series = Object.values(
        simulate(model, { ...options, seed, until: 5, points: 41 }).series,
      );
      const totals = series[0].map((_, k) => series.reduce((sum, values) => sum + values[k], 0));
      expectWithin(
        totals,
        totals.map(() => totals[0]),
        jumps ? 0 : 1e-11,
      );
      expect(
        series.every((values) => values.every((x) => x >= 0 && (!jumps || Number.isInteger(x)))),
      ).toBe(true);
    };
    fc.assert(fc.property(closedModel, fc.nat(), check), { numRuns: 60 });
  });

  it('extinction is absorbing', async () => {
    const { extinct, infected } = await sample(models.seir, {
      ...options,
      initial: { S: 99 },
      until: 20,
      points: 41,
      runs: 200,
    });
    expect(infected).toEqual(['E', 'I']);
    expect([...extinct]).toEqual([...extinct].sort((a, b) => a - b));
    expect(extinct.at(-1)).toBeGreaterThan(jumps ? 0.1 : 0);
  });
});

it.each(['1', 'X'])(
  'births and deaths at the rate %s from X = 1 never make an SDE negative',
  async (rate) => {
    for (const options of [
      ...SDES,
      { method: 'sde-log', step: 0.01 },
      { method: 'sde-log', step: 0.5 },
    ]) {
      const { quantiles } = await sample(birthDeath(1, rate, rate), {
        ...options,
        until: 10,
        points: 101,
        runs: 300,
        quantiles: [0, 1],
      });
      expect(quantiles[0].X.every((x) => (options.method === 'sde' ? x >= 0 : x > 0))).toBe(true);
      expect(quantiles[1].X.every(Number.isFinite)).toBe(true);
    }
  },
);

it.each(['sde', 'sde-log'])('%s dies out as often as the Feller diffusion', async (method) => {
  // dX = √(2X) dW from 1 has died out by t with the probability exp(−1/t).
  const { extinct, extinctError } = await sample(birthDeath(1, 'X', 'X'), {
    method,
    step: 0.002,
    until: 1,
    runs: 3000,
  });
  expectWithin(extinct[1], Math.exp(-1), LIMIT * extinctError[1]);
});

it('sde-log stops a constant removal from a compartment that has died out', () => {
  const model = defineModel({
    compartments: { S: 5, R: 0 },
    flows: [{ from: 'S', to: 'R', rate: 10 }],
  });
  const { S, R } = simulate(model, {
    method: 'sde-log',
    step: 0.01,
    times: [5, 10],
    seed: 1,
  }).series;
  expect([S[1] > 0, S[1] < 1e-100, R[1]]).toEqual([true, true, R[0]]);
});

it('sde keeps the total under noise that does, and lets equations go negative', () => {
  const shared = defineModel({
    ...models.hbv,
    noise: [{ S: '-3', I: '3 - sqrt(I)', R: 'sqrt(I)' }],
  });
  const { S, I, R } = simulate(shared, { method: 'sde', step: 0.1, seed: 1 }).series;
  expectWithin(
    S.map((x, k) => x + I[k] + R[k]),
    S.map(() => 130),
    1e-11,
  );
  expect(Math.min(...S, ...I, ...R)).toBe(0);
  const free = defineModel({ compartments: { X: 0 }, equations: { X: '-X' }, noise: [{ X: 1 }] });
  expect(
    Math.min(...simulate(free, { method: 'sde', step: 0.1, until: 50, seed: 1 }).series.X),
  ).toBeLessThan(-1);
});

it.each(['sde', 'sde-log'])(
  '%s fills an empty compartment without bias, if anything feeds it',
  async (method) => {
    const options = { method, step: 0.01, until: 2, runs: 5000 };
    expect(meanScore((await sample(birthDeath(0, 16, 0), options)).final.X, 32)).toBeLessThan(
      LIMIT,
    );
    expect((await sample(birthDeath(0, 'X', 'X'), { ...options, runs: 10 })).peak.X.max).toBe(0);
  },
);
