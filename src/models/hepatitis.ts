import type { FlowSpec, ModelSpec, TableSpec } from '../model/spec.js';
import { upTo } from './parameter.js';

const deaths = (rate: string, compartments: string): FlowSpec[] =>
  [...compartments].map((from) => ({ from, rate: `${rate} * ${from}` }));

export const mseicr = {
  name: 'MSEICR',
  description:
    'Fractional hepatitis B with vaccination and treatment: immunised newborns, susceptible, exposed, acute, carriers, recovered.',
  timeUnit: 'year',
  compartments: { M: 0.2, S: 0.94, E: 0.8, I: 0.5, C: 0.9, R: 0 },
  parameters: {
    c: upTo(0.1, 1, 'share of newborns immunised'),
    beta: upTo(0.0121, 0.1, 'birth and death rate'),
    rho: upTo(0.5, 20.49, 'transmission rate'),
    psi: upTo(0.0015, 0.1, 'waning of immunisation at birth'),
    theta: upTo(0.5, 1, 'relative infectivity of carriers'),
    u1: upTo(0.1, 1, 'vaccination rate'),
    u2: upTo(0.11, 1, 'treatment rate'),
    eta1: upTo(0.6, 6, 'rate from exposed to acute'),
    eta2: upTo(0.8, 6, 'rate of leaving the acute stage'),
    eta3: upTo(0.025, 0.5, 'natural recovery of carriers'),
    eta4: upTo(0.6, 2, 'loss of immunity'),
    p: upTo(0.1, 1, 'share of acute cases that become carriers'),
  },
  flows: [
    { to: 'M', rate: 'c * beta' },
    { to: 'S', rate: '(1 - c) * beta' },
    { from: 'M', to: 'S', rate: 'psi * M' },
    { name: 'infection', from: 'S', to: 'E', rate: 'rho * (I + theta * C) * S' },
    { name: 'vaccination', from: 'S', to: 'R', rate: 'u1 * S' },
    { name: 'onset', from: 'E', to: 'I', rate: 'eta1 * E' },
    { from: 'I', to: 'C', rate: 'p * eta2 * I' },
    { from: 'I', to: 'R', rate: '(1 - p) * eta2 * I' },
    { from: 'C', to: 'R', rate: '(u2 + eta3) * C' },
    { from: 'R', to: 'S', rate: 'eta4 * R' },
    ...deaths('beta', 'MSEICR'),
  ],
  infected: ['E', 'I', 'C'],
  order: 0.8,
  until: 500,
} satisfies ModelSpec;

export const seiv = {
  name: 'SEIV',
  description: 'Hepatitis B with waning vaccination, in Jember regency in 2013.',
  timeUnit: 'month',
  compartments: { S: 280447, E: 0, I: 1095, V: 226108 },
  parameters: {
    pi: upTo(3077, 10000, 'births per month'),
    rho: upTo(0.5103, 1, 'share of newborns vaccinated'),
    beta: upTo(5.9e-7, 2e-6, 'transmission rate'),
    mu: upTo(0.001318, 0.01, 'death rate'),
    sigma: upTo(0.4, 2, 'rate of becoming infectious'),
    gamma: upTo(0.1667, 1, 'recovery rate'),
    omega: upTo(0.14, 1, 'waning of immunity'),
    kappa: upTo(0, 1e-4, 'strength of quarantine'),
  },
  definitions: { phi: '1 + kappa * I' },
  flows: [
    { to: 'S', rate: '(1 - rho) * pi' },
    { to: 'V', rate: 'rho * pi' },
    { name: 'infection', from: 'S', to: 'E', rate: 'beta * S * I / phi' },
    { name: 'onset', from: 'E', to: 'I', rate: 'sigma * E' },
    { name: 'recovery', from: 'I', to: 'V', rate: 'gamma * I' },
    { from: 'V', to: 'S', rate: 'omega * V' },
    ...deaths('mu', 'SEIV'),
  ],
  infected: ['E', 'I'],
  until: 6000,
} satisfies ModelSpec;

const byAgeAndSex = (...values: number[][]): TableSpec => ({ by: ['age', 'sex'], values });

export const seivAge = {
  name: 'SEIV by age and sex',
  description:
    "Jember's hepatitis B model in four age groups. The contact matrix, and the split of the start and of the births, are illustrative.",
  timeUnit: 'month',
  strata: { age: ['0-4', '5-14', '15-49', '50+'], sex: ['f', 'm'] },
  compartments: {
    S: byAgeAndSex([11000, 11500], [23000, 24000], [76000, 74000], [31947, 29000]),
    E: 0,
    I: byAgeAndSex([10, 10], [40, 45], [380, 410], [95, 105]),
    V: byAgeAndSex([44000, 46000], [48000, 50000], [19108, 19000], [0, 0]),
  },
  parameters: {
    ...seiv.parameters,
    born: {
      by: 'sex',
      values: [0.49, 0.51],
      min: 0,
      max: 1,
      description: 'share of births (illustrative)',
    },
    ageing: {
      by: 'age',
      values: [1 / 60, 1 / 120, 1 / 420, 0],
      min: 0,
      max: 0.1,
      description: 'rate of reaching the next age group',
    },
    contacts: {
      by: ['age', 'age'],
      values: [
        [1.2, 0.8, 1, 0.4],
        [0.8, 2, 0.7, 0.3],
        [1, 0.7, 1.8, 0.6],
        [0.4, 0.3, 0.6, 0.9],
      ],
      min: 0,
      max: 5,
      description: 'transmission between two people, relative to beta (illustrative)',
    },
  },
  definitions: { phi: '1 + kappa * sum(I)' },
  flows: [
    { to: 'S[0-4]', rate: '(1 - rho) * pi * born' },
    { name: 'vaccination', to: 'V[0-4]', rate: 'rho * pi * born' },
    { name: 'infection', from: 'S', to: 'E', rate: 'beta * S * mix(contacts, sum(I, sex)) / phi' },
    ...seiv.flows.slice(3),
    ...[...'SEIV'].map((X) => ({ from: X, to: X, along: 'age', rate: `ageing * ${X}` })),
  ],
  infected: ['E', 'I'],
  until: 6000,
} satisfies ModelSpec;

export const seicr = {
  name: 'SEICR',
  description: 'Hepatitis B with carriers and vertical transmission, with illustrative values.',
  timeUnit: 'year',
  compartments: { S: 0.9, E: 0.04, I: 0.03, C: 0.03, R: 0 },
  parameters: {
    nu: upTo(0.0121, 0.1, 'birth and death rate'),
    P1: upTo(0.11, 1, "share of carriers' newborns who are infected"),
    P2: upTo(0.1, 1, 'share of acute cases that become carriers'),
    rho: upTo(20.49, 40, 'transmission rate'),
    theta: upTo(0.5, 1, 'relative infectivity of carriers'),
    beta1: upTo(0.6, 6, 'rate from exposed to acute'),
    beta2: upTo(0.8, 6, 'rate of leaving the acute stage'),
    beta3: upTo(0.025, 0.5, 'natural recovery of carriers'),
    u1: upTo(0.11, 1, 'vaccination rate'),
    u2: upTo(0.1, 1, 'treatment rate'),
  },
  flows: [
    { to: 'S', rate: 'nu - nu * P1 * C' },
    { to: 'C', rate: 'nu * P1 * C' },
    { name: 'infection', from: 'S', to: 'E', rate: 'rho * (I + theta * C) * S' },
    { name: 'vaccination', from: 'S', to: 'R', rate: 'u1 * S' },
    { name: 'onset', from: 'E', to: 'I', rate: 'beta1 * E' },
    { from: 'I', to: 'C', rate: 'P2 * beta2 * I' },
    { from: 'I', to: 'R', rate: '(1 - P2) * beta2 * I' },
    { from: 'C', to: 'R', rate: '(beta3 + u2) * C' },
    ...deaths('nu', 'SEICR'),
  ],
  infected: ['E', 'I', 'C'],
  until: 100,
} satisfies ModelSpec;

export const hbv = {
  name: 'HBV',
  description: 'SIR with acute and chronic infection rates, studied as a stochastic model.',
  compartments: { S: 90, I: 40, R: 0 },
  parameters: {
    beta: upTo(0.6, 2, 'acute infection rate'),
    alpha: upTo(0.5, 2, 'chronic infection rate'),
    gamma: upTo(0.4, 2, 'recovery rate'),
    N: { value: 100, min: 10, max: 1000, description: 'scale of the incidence; not S + I + R' },
  },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: '(beta + alpha) * S * I / N' },
    { name: 'recovery', from: 'I', to: 'R', rate: 'gamma * I' },
  ],
  infected: ['I'],
  until: 50,
} satisfies ModelSpec;
