import { defineModel, distribution, ensemble, generatorMatrix, models } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { binomial, birthDeath, dense, exponential, poisson } from './support.js';
import { sirs, sum, switching } from './support.js';

const expectLaw = (result, name, law, tolerance) =>
  expectWithin(result.probabilities.at(-1), result.states[name].map(law), tolerance);

describe('ctmc', () => {
  // The figures for the built-in SIS model were computed with SciPy.
  it('gives the known figures of SIS', () => {
    const { t, states, probabilities, mean, sd, extinct, lost, warnings } = distribution(
      models.sis,
    );
    expect([...states.I]).toEqual([...Array(101).keys()]);
    expect(states.S[2]).toBe(98);
    expect([t.length, probabilities.length, probabilities[0][2]]).toEqual([501, 501, 1]);
    expectWithin(extinct.at(-1), 0.263568335596, 1e-12);
    expectWithin([mean.I.at(-1), sd.I.at(-1)], [35.990162503, 22.417252737], 1e-9);
    expectWithin(sum(probabilities.at(-1)), 1, 1e-13);
    expect([lost.at(-1), warnings]).toEqual([0, []]);
  });

  it('matches the matrix exponential on random closed models, stiff or not', () => {
    const names = ['A', 'B', 'C'];
    const flow = fc.record({
      ends: fc.shuffledSubarray(names, { minLength: 2, maxLength: 2 }),
      by: fc.integer({ min: 1, max: 2 }),
      scale: fc.constantFrom(0.1, 1, 3, 1e4),
      form: fc.constantFrom('1', 'A', 'B * C', 'C + 1'),
    });
    const check = (flows) => {
      const model = defineModel({
        compartments: { A: 3, B: 2, C: 1 },
        flows: flows.map(({ ends: [from, to], by, scale, form }) => ({
          change: { [from]: -by, [to]: by },
          rate: `${scale} * (${form})`,
        })),
      });
      const generator = generatorMatrix(model);
      const exact = exponential(dense(generator), 2).getRow(generator.start);
      expectWithin(distribution(model, { times: [0.3, 2] }).probabilities[1], exact, 1e-9);
    };
    fc.assert(fc.property(fc.array(flow, { minLength: 1, maxLength: 5 }), check), { numRuns: 60 });
  });

  it('gives the final size of SIR with 300 people', () => {
    const N = 300;
    // The jump chain: reach[i] is the probability of ever being at (s, i).
    const expected = [];
    let reach = Array.from({ length: N + 2 }, (_, i) => Number(i === 1));
    for (let s = N - 1; s >= 0; s--) {
      const infection = (0.3 * s) / (0.3 * s + 0.1 * N);
      const next = reach.map(() => 0);
      for (let i = N - s; i > 0; i--) {
        next[i + 1] = reach[i] * infection;
        reach[i - 1] += reach[i] * (1 - infection);
      }
      [expected[s], reach] = [reach[0], next];
    }
    const { states, probabilities } = distribution(models.sir, {
      initial: { S: N - 1 },
      times: [1e4],
    });
    expect(states.S.length).toBe(45_450);
    expectWithin(probabilities[0].subarray(0, N), expected, 1e-11);
  });

  it('follows a slow extinction over a billion days', () => {
    const { extinct } = distribution(models.sis, { times: [1e3, 1e9] });
    // From the quasi-stationary distribution, the time left is exponential, with this mean.
    expectWithin(
      (1 - extinct[1]) / (1 - extinct[0]),
      Math.exp(-(1e9 - 1e3) / 256193940.655),
      1e-11,
    );
  });

  it('treats a very short latent stage like none', () => {
    const options = { initial: { S: 19 }, until: 50, points: 11 };
    const stiff = distribution(models.seir, { ...options, parameters: { sigma: 1e12 } });
    expectWithin(stiff.mean.I, distribution(models.sir, options).mean.I, 1e-9);
  });

  it('stops removal at a constant rate at 0', () => {
    const { states, probabilities } = distribution(birthDeath(0, 10, 5), { times: [0.2, 10] });
    expect([...states.X]).toEqual([0, 1, 2, 3, 4, 5]);
    expectWithin(probabilities[0].subarray(1), [4, 3, 2, 1, 0].map(poisson(2)), 1e-14);
    expectWithin(probabilities[1][0], 1, 1e-13);
  });

  it('stays put where nothing can happen', () => {
    const { probabilities, extinct } = distribution(models.sis, { initial: { I: 0 }, points: 2 });
    expect([[...probabilities[1]], extinct[1]]).toEqual([[1], 1]);
  });
});

describe('rates that depend on the time', () => {
  it('gives births at rate t a mean of 50 at t = 10', () => {
    const result = distribution(birthDeath('t', 0, 0));
    expectWithin(result.mean.X.at(-1), 50, 1e-7);
    expectLaw(result, 'X', poisson(50), 1e-10);
  });

  const step = { times: [0, 3, 4], values: [0, 0.5, 0.1] };
  it.each([
    ['a schedule that starts at 0', 'k * A', step, 0.5 + 0.6],
    ['a linear schedule', 'k * A', { ...step, interpolate: 'linear' }, 0.75 + 0.3 + 0.6],
    ['a short pulse', 'if(t > 5, if(t < 5.001, 700 * A, 0), 0)', 0, 0.7],
    ['a smooth pulse', 'A * exp(-(20 * (t - 5))^2)', 0, Math.sqrt(Math.PI) / 20],
    ['a weekly switch', '0.2 * A * (mod(t, 7) < 2)', 0, 0.8],
    ['a season', '0.1 * (1 + sin(t)) * A', 0, 0.1 * (11 - Math.cos(10))],
    ['a rate that is no product', '0.1 * A + 0.01 * t * A', 0, 1.5],
  ])('integrates %s', (_, rate, k, hazard) => {
    const result = distribution(switching(20, rate, 0, { parameters: { k } }), { points: 2 });
    expectLaw(result, 'A', binomial(20, Math.exp(-hazard)), 1e-9);
  });

  it.each([3, 1e4, 1e9])('follows a season while people switch at the rate %d', (k) => {
    const model = switching(20, `${k} * (1 - sin(t)) / 2 * A`, `${k} * (1 + sin(t)) / 2 * B`);
    const wave = (t) => (k * (k * Math.sin(t) - Math.cos(t))) / (k * k + 1) / 2;
    const share = 0.5 + wave(10) + (0.5 - wave(0)) * Math.exp(-10 * k);
    expectLaw(distribution(model, { points: 2 }), 'A', binomial(20, share), 1e-9);
  });

  it('turns implicit when a schedule makes the rates stiff, and starts at "from"', () => {
    const k = { times: [0, 5, 8], values: [0.1, 1e20, 0.1] };
    const model = switching(20, 'k * A', '3 * k * B', { parameters: { k } });
    const { mean } = distribution(model, { from: 4, times: [5, 6, 10] });
    expectWithin(mean.A, [15 + 5 * Math.exp(-0.4), 15, 15], 1e-10);
  });

  it('visits no state that a switched rate cannot reach', () => {
    const { states } = distribution(birthDeath('if(t < 5, 4 - X, 2 * (4 - X))', 'X', 0));
    expect([...states.X]).toEqual([0, 1, 2, 3, 4]);
  });
});

describe('open populations', () => {
  it.each([1e-9, 1e-3])('loses at most %d, which bounds the error', (maxLost) => {
    const result = distribution(birthDeath(200, 'X', 0), { maxLost, until: 3 });
    const lost = result.lost.at(-1);
    expect(lost).toBeLessThanOrEqual(maxLost);
    expectWithin(sum(result.probabilities.at(-1)) + lost, 1, 1e-12);
    expectLaw(result, 'X', poisson(200 * (1 - Math.exp(-3))), lost + 1e-12);
    expect(result.probabilities.every((p) => p.length === result.states.X.length)).toBe(true);
    expect(result.probabilities[0][0]).toBe(1);
  });

  it("gives Kendall's figures for linear births and deaths", () => {
    const { mean, sd, extinct } = distribution(birthDeath('X', '0.7 * X', 3), { maxLost: 1e-12 });
    const growth = Math.exp(3);
    expectWithin(mean.X.at(-1), 3 * growth, 1e-8);
    expectWithin(sd.X.at(-1), Math.sqrt(((3 * 1.7) / 0.3) * growth * (growth - 1)), 1e-7);
    expectWithin(extinct.at(-1), ((0.7 * (growth - 1)) / (growth - 0.7)) ** 3, 1e-12);
  });

  it('keeps to the states near a large population', () => {
    const { states, mean, sd } = distribution(birthDeath(1e6, 'X', 1e6), { times: [1e4] });
    expect(states.X.length).toBeLessThan(40_000);
    expectWithin([mean.X[0], sd.X[0]], [1e6, 1e3], 1e-4);
  });

  it('grows in two compartments at once', () => {
    const flows = [
      { to: 'A', rate: 30 },
      { from: 'A', to: 'B', rate: 'A' },
      { from: 'B', rate: '2 * B' },
    ];
    const model = defineModel({ compartments: { A: 0, B: 0 }, flows });
    const { states, probabilities } = distribution(model, { until: 2, points: 5 });
    const left = 1 - Math.exp(-2);
    const exact = states.A.map(
      (a, i) => poisson(30 * left)(a) * poisson(15 * left ** 2)(states.B[i]),
    );
    expectWithin(probabilities[4], exact, 1e-9);
  });

  it('reports what goes past maxCounts', () => {
    const { states, lost, warnings } = distribution(birthDeath(1, 0, 0), { maxCounts: { X: 12 } });
    expect(states.X.length).toBe(13);
    expectWithin(lost.at(-1), 1 - sum(states.X.map(poisson(10))), 1e-13);
    expect(warnings).toEqual([expect.stringMatching(/0\.208\d+ went past "maxCounts"/)]);
  });
});

describe('dtmc', () => {
  it('gives the known figures of SIS', () => {
    const { mean, extinct, stats } = distribution(models.sis, { method: 'dtmc', step: 0.01 });
    expectWithin(extinct.at(-1), 0.263568423768, 1e-12);
    expectWithin(mean.I.at(-1), 35.990955092, 1e-9);
    expect(stats).toEqual({ method: 'dtmc', step: 0.01 });
  });

  it('holds its state between steps, and takes the rates at the start of each', () => {
    const options = { step: 0.1, times: [0.19, 0.2, 0.3, 0.39, 1] };
    const { mean } = distribution(birthDeath('t', 0, 0), options);
    expectWithin(mean.X, [0, 0.01, 0.03, 0.03, 0.45], 1e-9);
  });
});

describe('the result', () => {
  it('is plain data, under any names', () => {
    const model = defineModel({
      name: 'odd',
      compartments: JSON.parse('{ "__proto__": 2, "β": 0 }'),
      flows: [{ from: '__proto__', to: 'β', rate: '__proto__' }],
    });
    const result = distribution(model, { times: [1] });
    expect(structuredClone(result).name).toBe('odd');
    expect(Object.keys(result.states)).toEqual(['__proto__', 'β']);
    expectWithin(result.mean.β[0], 2 - 2 / Math.E, 1e-13);
  });

  it('can leave the probabilities out', () => {
    const [all, few] = [true, false].map((probabilities) =>
      distribution(sirs(10), { probabilities }),
    );
    expect(few).toEqual({ ...all, probabilities: [] });
  });
});

// Four standard errors of 40,000 runs are passed by chance once in 16,000 times.
it.each([
  ['gillespie', 'ctmc', undefined],
  ['dtmc', 'dtmc', 0.02],
])(
  'agrees with a %s ensemble, which a 2%% error in a rate would not',
  async (sampler, method, step) => {
    const options = { initial: { S: 28 }, times: [3, 8], step };
    const runs = 40_000;
    const sample = await ensemble(models.sis, {
      ...options,
      method: sampler,
      runs,
      seed: 1,
      workers: 1,
    });
    const worstScore = (parameters) => {
      const { mean, sd, extinct } = distribution(models.sis, { ...options, method, parameters });
      const scores = options.times.flatMap((_, k) => [
        (sample.mean.I[k] - mean.I[k]) / sd.I[k],
        (sample.extinct[k] - extinct[k]) / Math.sqrt(extinct[k] * (1 - extinct[k])),
      ]);
      return Math.sqrt(runs) * Math.max(...scores.map(Math.abs));
    };
    expect(worstScore({})).toBeLessThan(4);
    for (const factor of [0.98, 1.02]) {
      expect(worstScore({ beta: factor })).toBeGreaterThan(4);
      expect(worstScore({ gamma: 0.25 * factor, d: 0.25 * factor })).toBeGreaterThan(4);
    }
  },
);
