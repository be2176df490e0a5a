// Implicit methods on models of more than 32 compartments, whose Jacobians are sparse.
import { mittagLeffler, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin, finalState, relativeDistance } from '../support/checks.js';
import { mixingGroups, NETWORKS, travellingTowns } from '../support/networks.js';
import { range, speedModel } from '../support/strata.js';

const named = (n, letter, value) => Object.fromEntries(range(n).map((i) => [letter + i, value(i)]));
const sumOf = (n, term) => range(n).map(term).join(' + ');
const total = (values) => values.reduce((sum, x) => sum + x, 0);
const totalOf = ({ series }, n, letter) =>
  series[`${letter}0`].map((_, k) => total(range(n).map((i) => series[letter + i][k])));

/** Checks that each of n like groups follows the one group of a small model, whose Jacobian is dense. */
function expectLikeOne(run, one, cellOf, tolerance) {
  for (const [name, series] of Object.entries(one.series)) {
    const errors = run.series[cellOf(name)].map((x, k) => (x - series[k]) / (series[k] || 1));
    expectWithin(
      errors,
      series.map(() => 0),
      tolerance,
    );
  }
}

describe.each(Object.entries(NETWORKS))('a %s', (_, network) => {
  const n = 64;
  const edges = network(n);

  // The rates are those at which v, with entries of both signs, is an eigenvector for the eigenvalue −1.
  it.each([0.6, 1])('relaxes by the Mittag-Leffler function at order %d', (order) => {
    const v = (i) => (i % 3 ? 1 : -1) * (1 + (i % 5));
    const neighbours = range(n).map((i) =>
      edges.flatMap((edge) => (edge.includes(i) ? edge[0] + edge[1] - i : [])),
    );
    const equations = named(n, 'x', (i) => {
      const terms = neighbours[i].map(
        (j) => `${Math.abs(v(i))} * (x${j} / ${v(j)} - x${i} / ${v(i)})`,
      );
      return `${100 * Math.sign(v(i))} * (${terms.join(' + ')}) - x${i}`;
    });
    const model = { compartments: named(n, 'x', v), equations, until: 3 };
    const factor = mittagLeffler(order, 1, -(3 ** order));
    const state = finalState(simulate(model, { order, method: 'collocation' }));
    expectWithin(
      state,
      range(n).map((i) => factor * v(i)),
      1e-7,
    );
  });

  it('agrees with an explicit method, and keeps its population', () => {
    const model = travellingTowns(n, edges, 1);
    const run = simulate(model, { method: 'stiff' });
    expect(relativeDistance(run, simulate(model, { method: 'rk45', rtol: 1e-11 }))).toBeLessThan(
      1e-8,
    );
    expectWithin(total(finalState(run)) / total(Object.values(model.compartments)), 1, 1e-10);
  });

  it.each([
    ['at one order', { order: 0.8 }],
    ['at mixed orders', { order: { S: 0.9, I: 0.7, R: 1 } }],
    ['with a fixed step', { order: 0.8, method: 'gl-implicit', step: 2 }],
  ])('of like towns with fast travel is as one town, %s', (_, { order, ...options }) => {
    const [many, one] = [travellingTowns(n, edges, 100), travellingTowns(1, [], 0)].map((model) => {
      const names = Object.keys(model.compartments);
      const infected = names.filter((name) => name[0] === 'I');
      const events = [{ at: 40, set: Object.fromEntries(infected.map((I) => [I, `${I} + 20`])) }];
      const initial = Object.fromEntries(infected.map((I) => [I, 5]));
      const orders = Object.fromEntries(names.map((name) => [name, order[name[0]] ?? order]));
      return simulate({ ...model, events }, { ...options, initial, order: orders, points: 11 });
    });
    expectLikeOne(many, one, (name) => name[0] + (n - 1), 1e-7);
  });
});

describe('groups that all mix', () => {
  /** With equal contacts and equal seeds, each group is a copy of the whole. */
  function alike(n, r0) {
    const model = speedModel(n);
    model.parameters.contacts.values = range(n).map(() => range(n).map(() => (4 * r0) / n));
    model.compartments = { S: 1000, E: 0, I: 1, R: 0 };
    return model;
  }

  it.each([
    [2, { order: 0.9, until: 1e6 }],
    [2, { order: 0.9, method: 'gl-implicit', step: 1, until: 200 }],
    [1.0001, { method: 'stiff', until: 1e9 }],
    [1.0001, { order: 0.9, until: 1e12 }],
    [1, { method: 'stiff', until: 1e7 }],
    [0.9999, { order: 0.9, until: 1e9 }],
  ])('follow one group at R0 = %d, with %o', (r0, options) => {
    const series = ['S[0]', 'E[0]', 'I[0]', 'R[0]'];
    const [many, one] = [20, 1].map((n) => {
      const model = alike(n, r0);
      delete model.parameters.seed;
      return simulate(model, { ...options, series, points: 11 });
    });
    expectLikeOne(many, one, (name) => name, 1e-7);
  });

  it('give the same in scalars as by a contact matrix', () => {
    const [scalars, strata] = [mixingGroups(20), speedModel(20)].map((model) =>
      simulate(model, { order: 0.9 }),
    );
    expectWithin(totalOf(scalars, 20, 'I'), strata.series.I, 1e-8 * 1e6);
  });

  it('turn stiff midway, and settle where each group has its own balance', () => {
    const model = mixingGroups(250);
    const run = simulate(model, { until: 1e6, points: 2 });
    expect(run.stats.method).toBe('stiff');
    expect(run.stats.steps).toBeLessThan(3000);
    const [S, E, I, R] = finalState(run).slice(0, 4);
    expectWithin([S + E + I + R, E / I, R / I], [4000, 0.8, 73], 1e-5);
    expect(I).toBeGreaterThan(1);
  });
});

describe('stiff coupling through a wide sum', () => {
  const n = 40;
  const sum = `(${sumOf(n, (i) => `x${i}`)})`;
  const compartments = named(n, 'x', (i) => 1 + (i % 5));
  const logistic = (X) => named(n, 'x', (i) => `1e6 * x${i} * (1 - ${X} / (200 + t))`);
  const MODELS = {
    shared: { compartments, definitions: { X: sum }, equations: logistic('X') },
    repeated: { compartments, equations: logistic(sum) },
  };

  // Every compartment keeps its share, so the total obeys one equation of its own.
  it.each(
    Object.keys(MODELS).flatMap((name) =>
      [{}, { order: 0.8 }, { method: 'gl-implicit', step: 0.5 }].map((options) => [name, options]),
    ),
  )('follows the total when the sum is %s, with %o', (name, options) => {
    const initial = Object.fromEntries(range(n).map((i) => [`x${i}`, 2 * compartments[`x${i}`]]));
    const run = simulate({ ...MODELS[name], until: 10 }, { ...options, initial, points: 11 });
    const whole = {
      compartments: { X: 240 },
      equations: { X: '1e6 * X * (1 - X / (200 + t))' },
      until: 10,
    };
    expectWithin(totalOf(run, n, 'x'), simulate(whole, { ...options, points: 11 }).series.X, 1e-5);
    expect(run.stats.steps).toBeLessThan(3000);
  });
});

describe.each([0.8, 1])('a slide at order %d', (order) => {
  it('holds the total of all towns at a cap', () => {
    const n = 40;
    const model = travellingTowns(n, NETWORKS.ring(n), 0.01, () => 'beta');
    model.definitions = { beta: `if(${sumOf(n, (i) => `I${i}`)} > 2000, 0.05, 0.3)` };
    expectWithin(totalOf(simulate(model, { order }), n, 'I').at(-1), 2000, 1e-5);
  });

  it('holds each town at its own', () => {
    const model = travellingTowns(
      12,
      NETWORKS.ring(12),
      0.01,
      (i) => `if(I${i} > ${50 + i}, 0.05, 0.3)`,
    );
    const { series } = simulate(model, { order });
    expectWithin(
      range(12).map((i) => series[`I${i}`].at(-1)),
      range(12).map((i) => 50 + i),
      1e-6,
    );
  });

  it.each([
    ['sum(I)', 2e4],
    ['sum(mix(contacts, I))', 2e5],
  ])('holds %s, through the exposed', (position, cap) => {
    const model = speedModel(20);
    model.flows[0].rate += ` * if(${position} > ${cap}, 0.2, 1)`;
    const { series } = simulate(model, { order, until: 120, series: { position } });
    expectWithin(series.position.at(-1) / cap, 1, 1e-7);
  });
});

it.each([1, 1e4])('spreads people by a full matrix of travel, at the rate %d', (rate) => {
  const n = 40;
  const values = range(n).map((i) => range(n).map((j) => (i === j ? 0 : rate / n)));
  const model = {
    strata: { town: n },
    compartments: { X: 'seed' },
    parameters: {
      travel: { by: ['town', 'town'], values },
      seed: { by: 'town', entries: [[0, n]] },
    },
    flows: [{ from: 'X', to: 'X', along: 'town', via: 'travel', rate: 'X' }],
  };
  const { series } = simulate(model, { order: 0.7, until: 1 });
  expectWithin(series['X[1]'].at(-1), 1 - mittagLeffler(0.7, 1, -rate), 1e-8);
  expectWithin(series.X.at(-1) / n, 1, 1e-8);
});

it('solves 6,000 compartments at a fractional order', () => {
  const [many, one] = [2000, 3].map((n) => {
    const entries = range(n).flatMap((i) => [n - 1, 0, 1].map((k) => [i, (i + k) % n, 1e-4]));
    const model = {
      strata: { town: n },
      compartments: { S: 1000, I: 5, R: 0 },
      parameters: { near: { by: ['town', 'town'], entries } },
      flows: [
        { from: 'S', to: 'I', rate: 'S * mix(near, I)' },
        { from: 'I', to: 'R', rate: '0.1 * I' },
      ],
    };
    return simulate(model, { order: 0.8, until: 100, points: 11, series: ['I[2]'] });
  });
  expectLikeOne(many, one, (name) => name, 1e-7);
});
