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
