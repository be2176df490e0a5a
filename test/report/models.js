// Models that are hard to print.
import { models } from 'epifrac';

export const NAMES = [
  '感染者',
  'Больные',
  'łóżka',
  'ciąża',
  'nhiễm',
  'Ασθενείς',
  'مريض',
  'रोगी',
  '𠮷',
];

export const LETTERS = {
  name: 'Эпидемия w Łodzi, 流行',
  description: `Їжак, цстс, Þórður, đường, Iași, ılık cœur 🦠. ${'传染病模型，'.repeat(12)}`,
  compartments: Object.fromEntries(NAMES.map((name, i) => [name, i === 0 ? 99 : 1])),
  parameters: { β_感染: { value: 0.01, description: 'скорость заражения' }, γ: 0.1 },
  flows: NAMES.slice(1).map((to, i) => ({
    from: NAMES[i],
    to,
    rate: `${i === 0 ? `β_感染 * ${to}` : 'γ'} * ${NAMES[i]}`,
  })),
  infected: [NAMES[1]],
  until: 10,
};

const SIGNS = '[*] \\input{x} $ & # ^ _ ~ % <b> | "q" !` ²→≤';

export const AWKWARD = {
  name: SIGNS,
  description: `${SIGNS}\n\n${SIGNS}`,
  timeUnit: SIGNS,
  compartments: { _: 99, a__b: 1, x_1_2: 0, a_compartment_with_a_very_long_name_indeed: 0 },
  parameters: { 'β₁': { value: 0.01, description: `${SIGNS} `.repeat(20) }, É: '2 * β₁' },
  flows: [
    { name: SIGNS, from: '_', to: 'a__b', rate: 'β₁ * _ * a__b' },
    { from: 'a__b', to: 'x_1_2', rate: 'É^É^2 * a__b' },
    { from: 'x_1_2', to: 'a_compartment_with_a_very_long_name_indeed', rate: 'x_1_2' },
  ],
  infected: ['a__b'],
  until: 10,
};

export const EVENTS = {
  ...models.sir,
  events: [
    { name: SIGNS, when: 'I > 100 && !(t > 90)', after: 2, set: { beta: 'if(I > 9, 0.1, 0.2)' } },
    { name: 'a campaign '.repeat(12), at: [5, 6], every: 20, move: { from: 'S', share: 0.1 } },
    ...Array.from({ length: 30 }, (_, i) => ({ at: i, set: { I: 'I + 1' } })),
  ],
};

const PRODUCTS = Array.from({ length: 340 }, (_, i) => `k${i} * x`);
const SUM = PRODUCTS.join(' + ');
const PARAMETERS = Object.fromEntries(PRODUCTS.map((_, i) => [`k${i}`, 0.001]));
const decay = (rate) => ({
  compartments: { x: 1 },
  parameters: PARAMETERS,
  flows: [{ from: 'x', rate }],
  until: 1,
});

/** 340 products, in each kind of place. */
export const LONG = {
  sum: decay(SUM),
  product: decay(`${Object.keys(PARAMETERS).join(' * ')} * x`),
  numerator: decay(`(${SUM}) / (1 + x)`),
  denominator: decay(`x / (1 + ${SUM})`),
  'nested brackets': decay(`x * (1 + x * min(1, abs(x^2 + ${SUM})^2))`),
  choice: decay(`if(x > 0.5, ${SUM}, 0)`),
  parameter: { ...decay('c * x'), parameters: { ...PARAMETERS, c: SUM.replaceAll('x', 'k0') } },
};

/** Every way in which a flow can lead between groups, and every way of picking and adding up. */
export const ROUTES = {
  name: 'Ages and towns',
  strata: { age: ['child', 'adult', '75+'], town: ['north', 'south'] },
  compartments: {
    S: 'size - I0',
    I: 'I0',
    R: { by: ['town', 'age'], value: 0 },
    D: { by: 'town', value: 0 },
    W: { by: [], value: 0 },
    Q: { by: 'age', value: 0 },
  },
  parameters: {
    size: {
      by: ['age', 'town'],
      values: [
        [200, 300],
        [700, 900],
        [150, 100],
      ],
    },
    I0: { by: ['town', 'age'], entries: [['north', 'adult', 5]] },
    home: {
      by: ['age', 'age'],
      values: [
        [3, 2, 0.5],
        [1, 4, 0.6],
        [0.2, 1.5, 2],
      ],
    },
    work: {
      by: ['town', 'age', 'age'],
      entries: [
        ['north', 'adult', 'child', 2],
        ['south', 'adult', 'adult', 3],
      ],
    },
    travel: {
      by: ['town', 'town'],
      values: [
        [0.5, 0.02],
        [0.03, 0.7],
      ],
    },
    gamma1: { by: 'age', values: [0.3, 0.2, '1 / 10'] },
    g: { by: 'age', values: [0.01, 0.02, 0.03] },
    open: { by: 'town', value: 0.6 },
    beta: 0.08,
    k: 2,
  },
  definitions: { N: 'S + I + R', C: 'home + open * work' },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'beta * mix(C, I / N) * S / (1 + W)' },
    { from: 'I', to: 'R', rate: 'gamma1 * I' },
    { from: 'I', to: 'D', rate: 'g * I' },
    { from: 'R[75+]', to: 'D[north]', rate: 'g * R' },
    { from: 'S[child]', to: 'R', rate: 'g * S' },
    { from: 'R', to: 'S[adult]', rate: 'g * R' },
    { from: 'S[north]', to: 'S[south]', rate: 'g * S' },
    { from: 'D', to: 'R', rate: 'g * D' },
    {
      to: 'S[child]',
      rate: '0.001 * sum(N[adult]) * mix(home, g)[child] * sum(g)^2 + home[adult][child]',
    },
    {
      to: 'W',
      rate: '0.001 * sum(I) - 0.0001 * sum(home[adult] * I, age)[south] / sum(home)',
      infection: false,
    },
    { from: 'W', rate: 'W' },
    { from: 'S', to: 'S', along: 'age', rate: 'g * S' },
    { from: 'R', to: 'S', along: 'age', rate: 'g * R' },
    { from: 'R[child]', to: 'R', along: 'age', rate: 'g * R' },
    { from: 'R[75+]', to: 'R', along: 'age', rate: 'g * R' },
    { from: 'R[north]', to: 'R[south]', along: 'age', rate: 'g * R' },
    { from: 'I', to: 'I', along: 'town', via: 'travel', rate: 'I' },
    { from: 'R', to: 'D', along: 'town', via: 'travel', rate: 'g * R' },
    { from: 'S[south]', to: 'S', along: 'town', via: 'travel', rate: 'g * S' },
    { from: 'S[child]', to: 'S[adult]', along: 'town', via: 'travel', rate: 'g * S' },
    { change: { 'R[adult]': '-k', S: 1, W: 'g' }, rate: '0.01 * R' },
  ],
  equations: { Q: 'sum(gamma1 * I, town) - mix(home, mix(home, Q) / 100)' },
  infected: ['I'],
  until: 60,
};

export const GROUP_EVENTS = {
  ...ROUTES,
  events: [
    { name: 'closure', when: 'sum(I, age) > 50', set: { open: 0, 'S[child]': 'S / 2' } },
    { name: 'campaign', at: 20, move: { from: 'S[75+]', to: 'R', share: '10 * g' } },
    { name: 'birthday', at: 30, every: 30, move: { from: 'D', to: 'D', along: 'town', share: 1 } },
  ],
};

const LABELS = ['<b>&"x"', '$a_b^{%#\\input{x}', '≥ 75, ~'];

export const AWKWARD_GROUPS = {
  strata: { a_b: LABELS },
  compartments: { S_h: 99, I: { by: 'a_b', values: [1, 2, 3] } },
  parameters: {
    delta: 0.1,
    a: 0.01,
    beta_i: {
      by: ['a_b', 'a_b'],
      values: [
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ],
    },
  },
  flows: [
    { from: 'S_h', to: 'I', rate: 'a * S_h * mix(beta_i, I) / 20' },
    { from: 'I', to: `S_h[${LABELS[1]}]`, rate: 'delta * I' },
    { from: 'S_h', to: 'S_h', along: 'a_b', rate: 'a * S_h' },
  ],
  noise: [{ I: 'a * sum(I)' }],
  infected: ['I'],
  until: 10,
};
