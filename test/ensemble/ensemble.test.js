import { defineModel, ensemble, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { birthDeath, GBM, LIMIT, meanScore, sample } from '../stochastic/support.js';
import { expectWithin } from '../support/checks.js';

/** Interpolates between order statistics. */
function quantile(sorted, level) {
  const rank = level * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
  return low + (rank % 1) * (high - low);
}

describe.each([{ method: 'gillespie' }, { method: 'sde', step: 0.1 }])('under %o', (method) => {
  const options = { ...method, seed: 'plain', points: 6, until: 10 };

  it('the summary is that of the single runs, which differ from each other', async () => {
    const runs = [];
    for (let firstRun = 0; firstRun < 150; firstRun++) {
      runs.push((await ensemble(models.sis, { ...options, firstRun, runs: 1 })).mean.I);
    }
    const alive = runs.filter((series) => series.at(-1) > 0);
    expect(new Set(alive.map(String)).size).toBe(alive.length);

    const result = await ensemble(models.sis, { ...options, runs: 150 });
    for (let k = 0; k < 6; k++) {
      const values = Float64Array.from(runs, (series) => series[k]).sort();
      const mean = values.reduce((sum, x) => sum + x) / 150;
      const sd = Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / 149);
      const p = values.filter((x) => x === 0).length / 150;
      expectWithin(
        [
          result.mean.I[k],
          result.sd.I[k],
          result.standardError.I[k],
          result.extinct[k],
          result.extinctError[k],
        ],
        [mean, sd, sd / Math.sqrt(150), p, Math.sqrt((p * (1 - p)) / 150)],
        1e-12,
      );
      for (const [level, { I }] of Object.entries(result.quantiles)) {
        expectWithin(I[k], quantile(values, Number(level)), 1e-12);
      }
    }
    expect(result.final.I.mean).toBe(result.mean.I[5]);
  });

  it('any number of workers gives the same bits', async () => {
    const [one, ...others] = await Promise.all(
      [1, 2, 3, undefined].map((workers) =>
        ensemble(models.sis, { ...options, runs: 3001, workers }),
      ),
    );
    for (const other of others) expect(other).toEqual(one);
    expect(structuredClone(one)).toEqual(one);
  });
});

describe('quantiles from a limited number of bins', () => {
  const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];
  const NORMAL = [-1.959964, -0.67449, 0, 0.67449, 1.959964];
  const wiener = (X) =>
    defineModel({ compartments: { X }, equations: { X: 0 }, noise: [{ X: 1 }] });

  it.each([
    ['around 0', wiener(0), {}, (x) => x],
    ['narrow and far from 0', wiener(1e9), {}, (x) => x - 1e9],
    [
      'over twenty decades',
      GBM,
      { method: 'sde-log', parameters: { mu: 12.5, sigma: 5 } },
      (x) => Math.log(x / 2) / 5,
    ],
  ])('are as good as the sample for a distribution %s', async (_, model, options, toNormal) => {
    const { quantiles, final } = await sample(model, {
      ...options,
      step: 1,
      until: 1,
      runs: 200_000,
    });
    // The standard error of the outer two is 0.006.
    expectWithin(
      LEVELS.map((level) => toNormal(quantiles[level].X[1])),
      NORMAL,
      0.024,
    );
    expectWithin(
      LEVELS.map((level) => toNormal(final.X.quantiles[level])),
      NORMAL,
      0.024,
    );
    expect(final.X.values.length).toBeLessThanOrEqual(2048);
  });

  it('take no more room for more runs', async () => {
    const size = async (runs) => {
      const { tally } = await sample(GBM, { step: 0.1, points: 11, runs });
      return JSON.stringify(tally).length;
    };
    expect(await size(200_000)).toBeLessThan(1.5 * (await size(20_000)));
  });
});

describe('peaks', () => {
  it('are those of every event, and not of the outputs', async () => {
    // A fair walk from 1 reaches n before 0 with the probability 1 / n.
    const model = birthDeath(1, '(X > 0) * (X < 4)', '(X < 4)');
    const { peak } = await sample(model, { until: 1000, runs: 20_000 });
    expect([...peak.X.values]).toEqual([1, 2, 3, 4]);
    expectWithin(
      peak.X.probabilities,
      [1 / 2, 1 / 6, 1 / 12, 1 / 4],
      (LIMIT * 0.5) / Math.sqrt(20_000),
    );
  });

  it.each([
    {},
    { parameters: { k: { times: [0], values: [2] } } },
    { method: 'dtmc', step: 0.005 },
  ])('have their time under %o', async (options) => {
    const model = birthDeath(0, 'k * (X < 3)', 0, { parameters: { k: 2 } });
    const { peakTime } = await sample(model, { ...options, from: 5, until: 20, runs: 3000 });
    expect(meanScore(peakTime.X, 5 + 3 / 2)).toBeLessThan(LIMIT);
  });

  it('are those of the ODE in a vast population', async () => {
    const initial = { S: 1e12, I: 1e10 };
    const { series, t } = simulate(models.sir, { initial, points: 16_001 });
    const top = series.I.indexOf(Math.max(...series.I));
    const { peak, peakTime } = await sample(models.sir, {
      method: 'tau-leap',
      step: 0.05,
      initial,
      runs: 10,
    });
    expectWithin(peak.I.mean / series.I[top], 1, 1e-4);
    expectWithin(peakTime.I.mean, t[top], 0.05);
    expect([peak.S.mean, peakTime.S.max]).toEqual([1e12, 0]);
  });
});

it('reports the seed that it drew, and the labels of the model', async () => {
  const first = await ensemble(models.sir, { runs: 20, points: 5 });
  expect(first).toMatchObject({
    runs: 20,
    firstRun: 0,
    name: 'SIR',
    timeUnit: 'day',
    stats: { method: 'gillespie' },
  });
  expect(await ensemble(models.sir, { runs: 20, points: 5, seed: first.seed })).toEqual(first);
});

it('takes a plain spec, odd names and overrides to its workers', async () => {
  const spec =
    JSON.parse(`{ "compartments": { "__proto__": 0, "β": 0 }, "parameters": { "constructor": 0 },
    "flows": [{ "from": "__proto__", "to": "β", "rate": "constructor" }] }`);
  const parameters = new Proxy({ constructor: { times: [0, 1], values: [0, 1e3] } }, {});
  const initial = JSON.parse('{ "__proto__": 7 }');
  const { mean, infected } = await ensemble(spec, {
    parameters,
    initial,
    times: [1, 2],
    runs: 9,
    workers: 2,
  });
  expect(Object.entries(mean).map(([name, values]) => [name, ...values])).toEqual([
    ['__proto__', 7, 0],
    ['β', 0, 7],
  ]);
  expect(infected).toEqual(['__proto__', 'β']);
});

it('rejects when a run fails or the call is cancelled, and the next call is right', async () => {
  const options = { seed: 1, runs: 50, points: 3, workers: 2 };
  const before = await ensemble(models.sis, options);
  await expect(ensemble(birthDeath(0, '1 - t', 0), { ...options, until: 2 })).rejects.toMatchObject(
    {
      name: 'EpifracError',
      code: 'negative-rate',
    },
  );
  for (const workers of [1, 2]) {
    const endless = { ...options, until: 1e8, workers, signal: AbortSignal.timeout(200) };
    await expect(ensemble(birthDeath(0, 1, 'X'), endless)).rejects.toMatchObject({
      code: 'cancelled',
    });
  }
  expect(await ensemble(models.sis, options)).toEqual(before);
});

it.each([
  [{ runs: 0 }, 'invalid-option', /"runs" must be a whole number, 1 or more/],
  [{ runs: 1e10 }, 'limit-exceeded', /"firstRun"/],
  [{ rnus: 5 }, 'unknown-option', /Did you mean "runs"/],
  [{ workers: 0 }, 'invalid-option', /from 1 to 256/],
  [{ firstRun: 10 }, 'invalid-option', /same "seed"/],
  [{ firstRun: 2 ** 53, seed: 1 }, 'invalid-option', /below 2⁵³/],
  [{ quantiles: [95] }, 'invalid-option', /from 0 to 1/],
  [{ method: 'rk45' }, 'invalid-option', /gillespie, dtmc/],
  [{ order: 0.5 }, 'unsupported', /needs order 1/],
  [{ rtol: 1e-3 }, 'invalid-option', /no effect/],
  [{ points: 1e6 }, 'limit-exceeded', /fewer times/],
])('refuses %o', async (options, code, message) => {
  await expect(ensemble(models.sis, options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});
