import type { ModelSpec } from '../model/spec.js';
import { upTo } from './parameter.js';

export const malaria = {
  name: 'Ross–Macdonald',
  description: 'Malaria between humans (Sh, Ih) and mosquitoes (Sv, Iv), with illustrative values.',
  timeUnit: 'day',
  compartments: { Sh: 990, Ih: 10, Sv: 5000, Iv: 0 },
  parameters: {
    a: upTo(0.3, 1, 'bites per mosquito per day'),
    b1: upTo(0.5, 1, 'chance that an infectious bite infects a human'),
    b2: upTo(0.5, 1, 'chance that biting an infected human infects a mosquito'),
    H: { value: 1000, min: 100, max: 10000, description: 'number of humans' },
    V: { value: 5000, min: 100, max: 50000, description: 'number of mosquitoes' },
    muH: upTo(0.00004, 0.001, 'human birth and death rate'),
    gammaH: upTo(0.05, 0.5, 'human recovery rate'),
    muV: upTo(0.1, 1, 'mosquito birth and death rate'),
    gammaV: upTo(0, 0.5, 'mosquito recovery rate'),
  },
  flows: [
    { name: 'infection', from: 'Sh', to: 'Ih', rate: 'a * b1 * Sh * Iv / H' },
    { name: 'recovery', from: 'Ih', to: 'Sh', rate: 'gammaH * Ih' },
    { to: 'Sh', rate: 'muH * H' },
    { from: 'Sh', rate: 'muH * Sh' },
    { from: 'Ih', rate: 'muH * Ih' },
    { from: 'Sv', to: 'Iv', rate: 'a * b2 * Sv * Ih / H' },
    { from: 'Iv', to: 'Sv', rate: 'gammaV * Iv' },
    { to: 'Sv', rate: 'muV * V' },
    { from: 'Sv', rate: 'muV * Sv' },
    { from: 'Iv', rate: 'muV * Iv' },
  ],
  infected: ['Ih', 'Iv'],
  until: 200,
} satisfies ModelSpec;
