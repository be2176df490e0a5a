import { describe, expect, it } from 'vitest';
import { defineModel, models, simulate } from '../../src/index.ts';
import { expectError, expectWithin } from '../support/checks.js';
import { range, speedModel } from '../support/strata.js';

const strata = { age: ['child', 'adult', '75+'], sex: ['f', 'm'] };
const BASE = {
  strata,
  compartments: {
    S: {
      by: ['age', 'sex'],
      values: [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    },
    V: 0,
    A: { value: 0, by: 'age' },
    W: { value: 0, by: [] },
  },
  parameters: {
    k: 2,
    risk: { by: 'age', values: { '75+': 100, child: 1, adult: '5 * k' } },
    M: {
      by: ['age', 'age'],
      values: [
        [0, 1, 0],
        [0, 0, 2],
        [3, 0, 0],
      ],
    },
  },
  definitions: { N: 'S + V', share: 'S / N', perHead: 'S / risk', all: 'S + W' },
  flows: [{ name: 'jab', from: 'S', to: 'V', rate: 'S' }],
  until: 1,
};
const variant = (parts) => ({
  ...BASE,
  ...parts,
  parameters: { ...BASE.parameters, ...parts.parameters },
});
const atStart = (text, options) =>
  simulate(BASE, { series: [text], times: [0, 1], ...options }).series[text][0];
const nonzero = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== 0));

/** What one Euler step of length 1 adds to each cell, which is its derivative. */
function slopes(...flows) {
  const { series } = simulate(variant({ flows }), { method: 'euler', step: 1, points: 2 });
  const cells = Object.entries(series).filter(([name]) => name.includes('[') || name === 'W');
  return nonzero(cells.map(([name, [before, after]]) => [name, after - before]));
}

describe('flows', () => {
  it('gather over the strata that their target lacks or picks', () => {
    expect(slopes({ from: 'S[m]', to: 'W', rate: 'S' })).toEqual({
      'S[child][m]': -2,
      'S[adult][m]': -4,
      'S[75+][m]': -6,
      W: 12,
    });
    expect(slopes({ from: 'S[adult]', to: 'A', rate: 'S' })).toEqual({
      'S[adult][f]': -3,
      'S[adult][m]': -4,
      'A[adult]': 7,
    });
    expect(slopes({ from: 'S[f]', to: 'S[child]', rate: 'S' })).toEqual({
      'S[child][f]': 8,
      'S[adult][f]': -3,
      'S[75+][f]': -5,
    });
  });

  it('bring a rate into each group that the target leaves open', () => {
    expect(slopes({ to: 'V[child]', rate: 'sum(S[adult], sex)' })).toEqual({
      'V[child][f]': 7,
      'V[child][m]': 7,
    });
    expect(slopes({ from: 'W', to: 'A', rate: 'risk' })).toEqual({
      W: -111,
      'A[child]': 1,
      'A[adult]': 10,
      'A[75+]': 100,
    });
  });

  it('lead along a stratum, whose last group keeps its own', () => {
    expect(slopes({ from: 'S[f]', to: 'S', along: 'age', rate: 'S' })).toEqual({
      'S[child][f]': -1,
      'S[adult][f]': -2,
      'S[75+][f]': 3,
    });
    expect(slopes({ from: 'S[75+][f]', to: 'V', along: 'age', rate: 'S' })).toEqual({
      'S[75+][f]': -5,
      'V[75+][f]': 5,
    });
  });

  it('lead from the row of "via" to its column', () => {
    expect(slopes({ from: 'S[f]', to: 'V', along: 'age', via: 'M', rate: 'S' })).toEqual({
      'S[child][f]': -1,
      'S[adult][f]': -6,
      'S[75+][f]': -15,
      'V[adult][f]': 1,
      'V[75+][f]': 6,
      'V[child][f]': 15,
    });
  });

  it('take a change whose amounts vary by group', () => {
    expect(slopes({ change: { 'S[adult]': -1, A: 1, W: 'risk' }, rate: 1 })).toEqual({
      'S[adult][f]': -1,
      'S[adult][m]': -1,
      'A[adult]': 2,
      W: 20,
    });
  });
});

it('takes a gravity law for travel, and checks the rates that it gives', () => {
  const model = {
    strata: { town: 2 },
    compartments: { X: { by: 'town', values: [1, 0] } },
    parameters: {
      distance: {
        by: ['town', 'town'],
        values: [
          [0, 2],
          [4, 0],
        ],
      },
      p: -2,
      k: 1,
      roads: 'k * distance^p',
    },
    flows: [{ from: 'X', to: 'X', along: 'town', via: 'roads', rate: 'X' }],
  };
  expectWithin(simulate(model, { times: [500] }).series['X[1]'], [0.8], 1e-8);
  expectError(
    () => simulate(model, { until: 1, parameters: { k: -1 } }),
    'invalid-model',
    /0 or more/,
  );
});

it('warns of a rate that leaves one cell whole for each group', () => {
  const run = (rate) => simulate(variant({ flows: [{ from: 'W', to: 'A', rate }] })).warnings;
  expect(run('k * W')).toEqual([expect.stringMatching(/W loses 3 times that/)]);
  expect(run('risk * W')).toEqual([]);
});

it('counts ageing in the group that it leaves, and arrivals by their target', () => {
  const flows = [{ name: 'ageing', from: 'S', to: 'S', along: 'age', rate: 'S' }];
  const series = ['incidence(ageing)[adult]', 'incidence(S -> S[adult])'];
  const run = simulate(variant({ flows }), { series, method: 'euler', step: 1, points: 2 });
  expect(series.map((name) => run.series[name][1])).toEqual([7, 3]);
});

it('warns of a sum that counts a shared compartment in each group', () => {
  const { warnings } = simulate(variant({ flows: [{ from: 'S', rate: 'S / sum(all)' }] }));
  expect(warnings).toEqual([expect.stringMatching(/"sum\(all\)" counts a compartment/)]);
  expectError(() => atStart('sum(all)'), 'invalid-option', /once in each/);
});

it('picks one stratum whatever the order of the operands, or refuses', () => {
  const values = [
    [1, 2],
    [30, 40],
  ];
  const model = (by) => ({
    strata: { age: 2, town: 2 },
    compartments: { I: { by: ['age', 'town'], values } },
    parameters: { w: { by, value: 1 } },
    equations: { I: 0 },
  });
  const read = (by, text) => simulate(model(by), { series: [text], times: [1] }).series[text][0];
  expect([read('town', 'sum((w * I)[0])'), read('town', 'sum((I * w)[0])')]).toEqual([3, 3]);
  expect(read(['town', 'age'], 'I[0] + w[0][1]')).toBe(4);
  expectError(
    () => read(['town', 'age'], 'sum((w * I)[0])'),
    'invalid-option',
    /could be of age, town/,
  );
});

describe('series', () => {
  it.each([
    ['S', 21],
    ['S[m]', 12],
    ['sum(perHead)', 3.81],
    ['S[m][ adult ]', 4],
    ['S[child] / N', 3 / 21],
    ['sum(risk * S)', 3 + 70 + 1100],
    ['sum(S, sex)[75+]', 11],
    ['(risk * S)[adult][m]', 40],
    ['mix(M, S)[adult][f]', 10],
    ['mix(M + k * M, sum(S, sex))[75+]', 27],
    ['mix(M^2, 1)[75+]', 9],
    ['M[adult][75+] + sum(M[75+]) + sum(M)', 11],
    ['share[child][f]', 1],
  ])('%s', (text, value) => expectWithin(atStart(text), value, 1e-13));

  it('count an incidence in all groups or in some', () => {
    const series = [
      'incidence(jab)',
      'incidence(jab)[m]',
      'incidence(jab[child])',
      'incidence(S[adult] -> V)',
      'sum(risk * incidence(jab))',
      'incidence(risk * S)[75+]',
    ];
    const run = simulate(BASE, { series, points: 2 });
    const shares = series.map((name) => run.series[name][1] / (1 - Math.exp(-1)));
    expectWithin(shares, [21, 12, 3, 7, 1173, 1100], 1e-5);
  });

  it('come with the labels, and the strata of each compartment', () => {
    const run = simulate(BASE, { order: { A: 0.5 }, points: 2 });
    expect(Object.keys(run.series).slice(0, 6)).toEqual([
      'S',
      'V',
      'A',
      'W',
      'S[child][f]',
      'S[child][m]',
    ]);
    expect(run).toMatchObject({
      strata,
      by: { S: ['age', 'sex'], A: ['age'], W: [] },
      order: { S: 1, A: 0.5 },
    });
  });
});

describe('overrides', () => {
  it('take a table, one number for all cells, or some groups', () => {
    const risk = (parameters) => atStart('sum(risk)', { parameters });
    expect(risk({ k: 1 })).toBe(106);
    expect(risk({ risk: [1, 2, 3] })).toBe(6);
    expect(risk({ risk: { adult: 1, child: 2, '75+': 4 } })).toBe(7);
    expect(risk({ 'risk[adult]': 5, risk: 1 })).toBe(7);
    expect(risk({ 'risk[75+]': { times: [0, 1], values: [3, 0] } })).toBe(14);
    expect(atStart('S', { initial: { S: 1, 'S[child]': [10, 20] } })).toBe(34);
  });

  it('reach a matrix that is data, and leave the model as it was', () => {
    const model = defineModel(speedModel(11));
    const texts = ['mix(contacts, 1)[2]', 'contacts[2][7]'];
    const read = (parameters) =>
      Object.values(simulate(model, { parameters, series: texts, times: [1] }).series).map(
        ([x]) => x,
      );
    const before = read({});
    expect(read({ contacts: 1, 'contacts[2][7]': 5 })).toEqual([15, 5]);
    expect(read({ contacts: range(11).map((i) => range(11).map((j) => i * 10 + j)) })).toEqual([
      275, 27,
    ]);
    expect(read({ 'contacts[2]': 2 })).toEqual([22, 2]);
    expect(read({})).toEqual(before);
    expectError(() => read({ 'contacts[2][7]': -1 }), 'invalid-option', /0 or more/);
  });

  it('keep to the entries of a sparse matrix', () => {
    const model = variant({
      parameters: { M: { by: ['age', 'age'], entries: [[0, 'adult', 1]] } },
    });
    const run = (M) =>
      simulate(model, { parameters: { M }, series: ['sum(M)'] }).series['sum(M)'][0];
    expect(run({ entries: [['child', 1, 4]] })).toBe(4);
    expectError(
      () => run({ entries: [[1, 0, 4]] }),
      'invalid-option',
      /entry that the model's M lacks/,
    );
  });
});

describe('events', () => {
  const after = (events, parts = {}) => {
    const run = simulate(variant({ flows: [{ from: 'V', rate: '0 * V' }], events, ...parts }), {
      times: [1],
    });
    return { ...run, end: (name) => run.series[name][0] };
  };

  it('set and move every group, from the values before', () => {
    const { end, events } = after([
      {
        at: 0.5,
        set: { 'A[adult]': 'risk + sum(S)', W: 'sum(V)' },
        move: { from: 'S', to: 'V', share: '1 / risk' },
      },
    ]);
    expectWithin(['A', 'W', 'V[child][m]', 'V'].map(end), [31, 0, 2, 3 + 0.7 + 0.11], 1e-13);
    expect(events).toEqual([{ name: 'event 1', t: 0.5 }]);
  });

  it('age a cohort by one group', () => {
    const { end } = after([{ at: 0.5, move: { from: 'S', to: 'S', along: 'age', share: 1 } }]);
    expect(strata.age.map((age) => end(`S[${age}][f]`))).toEqual([0, 1, 8]);
  });

  it('fire for each group whose condition turns true', () => {
    const { events, end } = after([{ name: 'stop', when: 'A > 5', set: { risk: 0 } }], {
      flows: [{ to: 'A', rate: 'risk' }],
    });
    expect(events.map(({ name }) => name)).toEqual(['stop[75+]', 'stop[adult]']);
    expectWithin(
      events.map(({ t }) => t),
      [0.05, 0.5],
      1e-10,
    );
    expectWithin(end('A'), 11, 1e-8);
  });

  it('set a whole matrix, as a schedule on its factor would', () => {
    const model = speedModel(9);
    const set = simulate({ ...model, events: [{ at: 30, set: { contacts: 'contacts / 2' } }] });
    const scheduled = simulate(model, {
      parameters: { beta: { times: [0, 30], values: [0.05, 0.025] } },
    });
    expectWithin(set.series.I, scheduled.series.I, 0.01);
  });
});

it('SEIV by age and sex adds up to SEIV where all meet alike', () => {
  const parameters = { kappa: 1e-5 };
  const whole = simulate(models.seiv, { parameters, order: 0.9, until: 300 });
  const split = simulate(models['seiv-age'], {
    parameters: { ...parameters, contacts: 1 },
    order: 0.9,
    until: 300,
  });
  for (const name of 'SEIV') expectWithin(split.series[name], whole.series[name], 0.01);
});

const table = (risk) => ({ parameters: { risk } });
const flow = (one) => ({ flows: [one] });
const rate = (text) => flow({ from: 'S', rate: text });

it.each([
  [table({ by: 'age', values: [1, 2] }), 'invalid-model', /2 items, but age has 3 groups/],
  [
    table({
      by: ['sex', 'age'],
      values: [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    }),
    'invalid-model',
    /3 items, but sex has 2/,
  ],
  [table({ by: 'sex', values: [[1], [2]] }), 'invalid-model', /no further stratum/],
  [table({ by: ['sex', 'age'], values: [1, 2] }), 'invalid-model', /item for each label of age/],
  [table({ by: 'sex', values: [1, NaN] }), 'invalid-model', /finite/],
  [table({ by: 'sex', values: { f: 1 } }), 'invalid-model', /lacks "m"/],
  [table({ by: 'age', values: { chlid: 1 } }), 'unknown-name', /Did you mean "child"/],
  [table({ by: 'aeg', value: 1 }), 'unknown-name', /Did you mean "age"/],
  [table({ by: 'age', entries: [[3, 1]] }), 'unknown-name', /Unknown label "3"/],
  [
    table({
      by: 'age',
      entries: [
        [0, 1],
        ['child', 2],
      ],
    }),
    'duplicate-name',
    /\[child\] twice/,
  ],
  [table({ by: 'age', file: 'risk.csv' }), 'file', /parseModel/],
  [table({ by: 'age', times: [0], values: [1] }), 'invalid-model', /table and a schedule/],
  [table({ values: [1, 2, 3] }), 'invalid-model', /Name its strata under "by"/],
  [table([1, 2, 3]), 'invalid-model', /by: age/],
  [
    table({ by: 'sex', value: 'sum(M[child]) * M[child]' }),
    'invalid-model',
    /varies by age, but risk does not/,
  ],
  [{ strata: { ...strata, sex: ['f', 'f'] } }, 'duplicate-name', /"f" twice/],
  [{ strata: { ...strata, sex: 0 } }, 'invalid-model', /count from 1/],
  [{ strata: { ...strata, town: 1e5 } }, 'limit-exceeded', /compartments in all groups/],
  [{ strata: { ...strata, town: 1e9 } }, 'limit-exceeded', /groups of town/],
  [{ strata: undefined }, 'invalid-model', /needs "strata"/],
  [
    flow({ to: 'W', rate: 'S' }),
    'invalid-model',
    /varies by age, sex, but its flow does not.*sum\(…, age, sex\)/,
  ],
  [flow({ to: 'S[child]', rate: 'N' }), 'invalid-model', /varies by age, but its flow/],
  [flow({ from: 'S[old]', rate: 1 }), 'unknown-name', /Unknown label "old"/],
  [flow({ from: 'S', to: 'S', rate: 'S' }), 'invalid-model', /"along"/],
  [flow({ from: 'A', to: 'A', along: 'sex', rate: 'A' }), 'invalid-model', /both split by sex/],
  [
    flow({ from: 'S', to: 'S', along: 'sex', via: 'M', rate: 'S' }),
    'invalid-model',
    /that stratum twice/,
  ],
  [
    {
      ...flow({ from: 'S', to: 'S', along: 'sex', via: 'M', rate: 'S' }),
      parameters: {
        M: {
          by: ['sex', 'sex'],
          values: [
            [0, -1],
            [1, 0],
          ],
        },
      },
    },
    'invalid-model',
    /M\[f\]\[m\] comes to -1/,
  ],
  [rate('M * S'), 'invalid-model', /rows or its columns/],
  [rate('k * M'), 'invalid-model', /is a matrix/],
  [rate('mix(S, M)'), 'invalid-model', /takes a matrix/],
  [rate('sum(A, sex)'), 'invalid-model', /does not vary by sex/],
  [rate('sum(S, V)'), 'unknown-name', /Unknown stratum "V"/],
  [rate('W[child]'), 'unknown-name', /split that name with "by"/],
  [rate('S[child, f]'), 'unknown-name', /own brackets/],
  [rate('M[child][old]'), 'unknown-name', /labels of age are/],
  [table({ by: 'age', entries: [['old', 1]] }), 'unknown-name', /labels of age are/],
  [table({ by: 'sex', value: [1, 2] }), 'invalid-model', /Write "values"/],
  [{ infected: ['V[child]'] }, 'unknown-name', /whole compartment/],
  [rate('S[child'), 'syntax', /never closed/],
  [
    { events: [{ when: 'S > 1', set: { k: 1 } }] },
    'invalid-model',
    /Write sum\(…\) in the condition/,
  ],
  [{ events: [{ at: 1, set: { A: 1, 'A[child]': 2 } }] }, 'invalid-model', /sets a group twice/],
  [
    { events: [{ at: 1, move: { from: 'W', to: 'A', share: 1 } }] },
    'invalid-model',
    /which group of age/,
  ],
])('refuses %j', (parts, code, message) => {
  expectError(() => defineModel(variant(parts)), code, message);
});

it.each(['risk * S', 'share', 'mix(M, S)', 'perHead', 'all'])(
  'refuses the series %s, which has no total',
  (text) => {
    expectError(() => atStart(text), 'invalid-option', /varies by age.*sum\(…\)/);
  },
);
