import { defineModel, distribution, generatorMatrix, models, persistence } from 'epifrac';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { birthDeath, dense, sirs, sum } from './support.js';

const addLogs = (a, b) => Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

/** log10 of the mean time of births and deaths from 1: Σ_k b(1)…b(k − 1) / (d(1)…d(k)). */
function log10TimeFromOne(birth, death, most) {
  let [term, total] = [0, -Infinity];
  for (let k = 1; k <= most; k++) {
    term += Math.log((k > 1 ? birth(k - 1) : 1) / death(k));
    total = addLogs(total, term);
  }
  return total / Math.LN10;
}

const seis = (N, sigma) =>
  defineModel({
    compartments: { S: N - 1, E: 0, I: 1 },
    flows: [
      { from: 'S', to: 'E', rate: `S * I / ${N}` },
      { from: 'E', to: 'I', rate: `${sigma} * E` },
      { from: 'I', to: 'S', rate: '0.25 * I' },
    ],
    infected: ['E', 'I'],
  });

describe('one free variable', () => {
  // The figures for the built-in SIS model were computed with mpmath and SciPy.
  it('gives the known figures of SIS', () => {
    const { meanTime, quasiStationary, warnings } = persistence(models.sis);
    expectWithin(meanTime / 1.8866840512e8, 1, 1e-10);
    expectWithin(quasiStationary.mean.I, 48.930451666, 1e-9);
    expect([...quasiStationary.states.I]).toEqual(Array.from({ length: 100 }, (_, i) => i + 1));
    expectWithin(sum(quasiStationary.probabilities), 1, 1e-14);
    expectWithin(quasiStationary.meanTime * 0.5 * quasiStationary.probabilities[0], 1, 1e-12);
    expect(warnings).toEqual([]);
  });

  it.each([
    [610, 1, 50],
    [3000, 1, 250],
    [3500, 1, 292],
    [20_000, 1, 1676],
    [5000, 0.5, 0],
    [5000, 0.2, 0],
  ])('is accurate for SIS with N = %d and β = %d, where the time is 1e%d', (N, beta, exponent) => {
    const result = persistence(models.sis, { initial: { S: N - 1, I: 1 }, parameters: { beta } });
    const exact = log10TimeFromOne(
      (i) => (beta * i * (N - i)) / N,
      (i) => i / 2,
      N,
    );
    expect(Math.floor(exact)).toBe(exponent);
    expectWithin(result.log10MeanTime, exact, 1e-10);
    expect(result.meanTime === Infinity).toBe(exponent > 308);
    expect(result.warnings).toEqual(exponent > 308 ? [expect.stringMatching(/log10MeanTime/)] : []);
  });

  it('widens an open population until the answers settle', () => {
    const { meanTime, quasiStationary } = persistence(birthDeath('0.8 * X', 'X', 1));
    expectWithin(meanTime, -Math.log(0.2) / 0.8, 1e-7);
    expectWithin(quasiStationary.meanTime, 5, 1e-6);
    expectWithin(
      quasiStationary.probabilities,
      quasiStationary.states.X.map((k) => 0.2 * 0.8 ** (k - 1)),
      1e-7,
    );
    const logistic = persistence(birthDeath('2 * X', 'X + X^2 / 500', 1));
    const exact = log10TimeFromOne(
      (k) => 2 * k,
      (k) => k + k ** 2 / 500,
      3000,
    );
    expectWithin(logistic.log10MeanTime, exact, 1e-8);
  });
});

describe('more free variables', () => {
  it.each([
    ['SIRS', sirs(12)],
    ['subcritical SIRS', sirs(12, { beta: 0.1 })],
    ['SEIS', seis(12, 0.5)],
    ['SIR', sirs(12, { wane: 0 })],
  ])('matches dense algebra on %s', (_, model) => {
    const generator = generatorMatrix(model);
    const { E, I } = generator.states;
    const alive = [...I.keys()].filter((i) => I[i] + (E?.[i] ?? 0) > 0);
    const Q = dense(generator).selection(alive, alive);
    const times = solve(Q, Matrix.ones(alive.length, 1).neg()).getColumn(0);
    const { meanTime, quasiStationary } = persistence(model);
    expectWithin(meanTime / times[alive.indexOf(generator.start)], 1, 1e-11);
    const { probabilities, states } = quasiStationary;
    const byState = new Map(
      Array.from(probabilities, (p, i) => [`${states.S[i]} ${states.I[i]}`, p]),
    );
    const q = alive.map((i) => byState.get(`${generator.states.S[i]} ${I[i]}`) ?? 0);
    const decay = q.map((p) => -p / quasiStationary.meanTime);
    expectWithin(Matrix.rowVector(q).mmul(Q).getRow(0), decay, 1e-11);
  });

  it('reaches 1e50 and more, where a very short latent stage changes nothing', () => {
    const exact = log10TimeFromOne(
      (i) => (i * (200 - i)) / 200,
      (i) => i / 4,
      200,
    );
    expect(exact).toBeGreaterThan(50);
    expectWithin(persistence(seis(200, 1e15)).log10MeanTime, exact, 1e-10);
  });

  it('works in logarithms past the largest number', () => {
    const model = seis(60, 1e15);
    const flows = model.flows.with(2, { from: 'I', to: 'S', rate: '1e-7 * I' });
    const exact = log10TimeFromOne(
      (i) => (i * (60 - i)) / 60,
      (i) => 1e-7 * i,
      60,
    );
    expect(exact).toBeGreaterThan(350);
    expectWithin(persistence({ ...model, flows }).log10MeanTime, exact, 1e-10);
  });

  it('agrees with the late distribution of an open model', () => {
    const flows = [
      { to: 'S', rate: 4 },
      { from: 'S', rate: '0.5 * S' },
      { from: 'S', to: 'I', rate: '0.3 * S * I' },
      { from: 'I', rate: 'I' },
    ];
    const model = defineModel({ compartments: { S: 8, I: 2 }, flows, infected: ['I'] });
    const { extinct, mean } = distribution(model, { times: [20, 25], maxLost: 1e-12 });
    const { quasiStationary } = persistence(model);
    expectWithin(
      (1 - extinct[1]) / (1 - extinct[0]),
      Math.exp(-5 / quasiStationary.meanTime),
      1e-6,
    );
    expectWithin(mean.I[1] / (1 - extinct[1]), quasiStationary.mean.I, 1e-6);
  });
});

describe('chains that cannot return to every state', () => {
  it('ends SIR on its last case, and warns', () => {
    const { quasiStationary, warnings } = persistence(models.sir, { initial: { S: 99 } });
    expect(quasiStationary.mean).toEqual({ S: 0, I: 1, R: 99 });
    expectWithin(quasiStationary.meanTime, 10, 1e-12);
    expect(warnings).toEqual([expect.stringMatching(/cannot return/)]);
  });

  it('copes with stages that all last equally long', () => {
    const { meanTime, quasiStationary } = persistence(birthDeath(0, 10, 300));
    expectWithin([meanTime, quasiStationary.meanTime, quasiStationary.mean.X], [30, 0.1, 1], 1e-11);
  });

  it('gives an infinite time and the stationary distribution if extinction is impossible', () => {
    const result = persistence(birthDeath(3, '2 * (X - 1)', 1));
    expect([result.meanTime, result.log10MeanTime]).toEqual([Infinity, Infinity]);
    expectWithin(
      [result.quasiStationary.mean.X, result.quasiStationary.sd.X ** 2],
      [2.5, 1.5],
      1e-9,
    );
    expect(result.warnings).toEqual([expect.stringMatching(/impossible/)]);
  });

  it('gives an infinite time if extinction is not certain', () => {
    const { meanTime, quasiStationary, warnings } = persistence(
      birthDeath('X * (X < 5)', 'X * (X < 5)', 2),
    );
    expect(meanTime).toBe(Infinity);
    expectWithin(quasiStationary.mean.X, 5, 1e-12);
    expect(warnings).toEqual([expect.stringMatching(/not certain/)]);
  });
});

it('warns of an infection that comes back, and of a chain that maxCounts holds', () => {
  const imported = persistence(birthDeath(2, 'X', 1));
  expectWithin(imported.meanTime, Math.expm1(2) / 2, 1e-7);
  expect(imported.warnings).toEqual([expect.stringMatching(/first extinction/)]);
  const held = persistence(birthDeath('2 * X', 'X', 1), { maxCounts: { X: 30 } });
  expectWithin(
    held.log10MeanTime,
    log10TimeFromOne(
      (k) => 2 * k,
      (k) => k,
      30,
    ),
    1e-12,
  );
  expect(held.warnings).toEqual([expect.stringMatching(/"maxCounts"/)]);
});

it('refuses rates that change with time, and a start without infection', () => {
  const parameters = { beta: { times: [0, 5], values: [1, 2] } };
  expectError(() => persistence(models.sis, { parameters }), 'unsupported', /time/);
  expectError(
    () => persistence(models.sis, { initial: { I: 0 } }),
    'invalid-option',
    /no infection/,
  );
});
