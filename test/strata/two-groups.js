// A small SIR model in two groups, and the same in scalars.
import { defineModel } from 'epifrac';

export const SPLIT = {
  strata: { age: ['0-4', '5+'] },
  compartments: { S: { by: 'age', values: [30, 50] }, I: 'seed', R: 0 },
  parameters: {
    seed: { by: 'age', values: [1, 2] },
    gamma: { by: 'age', values: [0.2, 0.3], min: 0.05, max: 1 },
    C: {
      by: ['age', 'age'],
      values: [
        [0.01, 0.004],
        [0.002, 0.008],
      ],
    },
    ageing: { by: 'age', value: 0.1 },
  },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'S * mix(C, I)' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
    { from: 'I', to: 'I', along: 'age', rate: 'ageing * I' },
  ],
  infected: ['I'],
  until: 40,
};

export const TWIN = {
  compartments: { Sa: 30, Sb: 50, Ia: 'seedA', Ib: 'seedB', Ra: 0, Rb: 0 },
  parameters: { seedA: 1, seedB: 2, gammaA: 0.2, gammaB: 0.3, Cab: 0.004, ageing: 0.1 },
  flows: [
    { name: 'a', from: 'Sa', to: 'Ia', rate: 'Sa * (0.01 * Ia + Cab * Ib)' },
    { name: 'b', from: 'Sb', to: 'Ib', rate: 'Sb * (0.002 * Ia + 0.008 * Ib)' },
    { from: 'Ia', to: 'Ra', rate: 'gammaA * Ia' },
    { from: 'Ib', to: 'Rb', rate: 'gammaB * Ib' },
    { from: 'Ia', to: 'Ib', rate: 'ageing * Ia' },
  ],
  infected: ['Ia', 'Ib'],
  until: 40,
};

export const [split, twin] = [SPLIT, TWIN].map(defineModel);

/** The split model with some parameters and other keys replaced. */
export const variant = (parameters, rest) =>
  defineModel({ ...SPLIT, parameters: { ...SPLIT.parameters, ...parameters }, ...rest });
