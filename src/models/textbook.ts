import type { ModelSpec } from '../model/spec.js';
import { upTo } from './parameter.js';

const beta = upTo(0.3, 2, 'transmission rate');
const gamma = upTo(0.1, 1, 'recovery rate');
const mu = upTo(0, 0.1, 'birth and death rate');

export const sir = {
  name: 'SIR',
  description: 'Susceptible, infectious, recovered, with equal births and deaths.',
  timeUnit: 'day',
  compartments: { S: 999, I: 1, R: 0 },
  parameters: { beta, gamma, mu },
  definitions: { N: 'S + I + R' },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'beta * S * I / N' },
    { name: 'recovery', from: 'I', to: 'R', rate: 'gamma * I' },
    { to: 'S', rate: 'mu * N' },
    { from: 'S', rate: 'mu * S' },
    { from: 'I', rate: 'mu * I' },
    { from: 'R', rate: 'mu * R' },
  ],
  infected: ['I'],
  until: 160,
} satisfies ModelSpec;

export const seir = {
  name: 'SEIR',
  description: 'SIR with a latent stage.',
  timeUnit: 'day',
  compartments: { S: 999, E: 0, I: 1, R: 0 },
  parameters: { beta, sigma: upTo(0.2, 2, 'rate of becoming infectious'), gamma, mu },
  definitions: { N: 'S + E + I + R' },
  flows: [
    { name: 'infection', from: 'S', to: 'E', rate: 'beta * S * I / N' },
    { name: 'onset', from: 'E', to: 'I', rate: 'sigma * E' },
    { name: 'recovery', from: 'I', to: 'R', rate: 'gamma * I' },
    { to: 'S', rate: 'mu * N' },
    { from: 'S', rate: 'mu * S' },
    { from: 'E', rate: 'mu * E' },
    { from: 'I', rate: 'mu * I' },
    { from: 'R', rate: 'mu * R' },
  ],
  infected: ['E', 'I'],
  until: 160,
} satisfies ModelSpec;

export const sis = {
  name: 'SIS',
  description: 'Infection without immunity, in a population of constant size.',
  timeUnit: 'day',
  compartments: { S: 98, I: 2 },
  parameters: {
    beta: upTo(1, 4, 'transmission rate'),
    gamma: upTo(0.25, 2, 'recovery rate'),
    d: upTo(0.25, 2, 'death rate; a susceptible birth replaces each death'),
  },
  definitions: { N: 'S + I' },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'beta * S * I / N' },
    { name: 'recovery', from: 'I', to: 'S', rate: 'gamma * I' },
    { name: 'death', from: 'I', to: 'S', rate: 'd * I' },
  ],
  infected: ['I'],
  until: 25,
} satisfies ModelSpec;
