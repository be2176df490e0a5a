// Models that are not built in, for which R0 and the equilibria have closed forms.
import { defineModel } from 'epifrac';

/** A model whose flows are written as `S > I: rate`, with an end left out for a birth or a death. */
export function flowModel(compartments, parameters, infected, flows, rest = {}) {
  const read = (flow) => {
    if (typeof flow !== 'string') return flow;
    const [, from, to, rate] = /^(\S*?) ?> ?(\S*): (.*)$/.exec(flow);
    return { from: from || undefined, to: to || undefined, rate };
  };
  const spec = { compartments, parameters, infected: infected ? infected.split(' ') : undefined };
  return defineModel({ ...spec, flows: flows.map(read), ...rest });
}

export const deaths = (names, rate = 'mu') =>
  names.split(' ').map((name) => `${name} >: ${rate} * ${name}`);

export const sirs = flowModel(
  { S: 990, I: 10, R: 0 },
  { beta: 0.5, gamma: 0.2, omega: 0.01 },
  'I',
  ['S > I: beta * S * I / (S + I + R)', 'I > R: gamma * I', 'R > S: omega * R'],
);

export const seird = flowModel(
  { S: 9990, E: 6, I: 4, R: 0, D: 0, cases: 0 },
  { beta: 0.6, sigma: 0.25, gamma: 0.15, alpha: 0.05 },
  'E I',
  [
    { change: { S: -1, E: 1, cases: 1 }, rate: 'beta * S * I / (S + E + I + R)' },
    'E > I: sigma * E',
    'I > R: gamma * I',
    'I > D: alpha * I',
  ],
);

/** An open population with mass action. Every death is counted in D. */
export const counted = flowModel(
  { S: 500, I: 1, D: 0 },
  { Lambda: 20, mu: 0.02, beta: 0.001, alpha: 0.18 },
  'I',
  ['> S: Lambda', 'S > I: beta * S * I', 'S > D: mu * S', 'I > D: (mu + alpha) * I'],
);

/** SIS with a leaky vaccine, after Kribs-Zaleta and Velasco-Hernández (2000). */
export const leakyVaccine = flowModel(
  { S: 0.9, I: 0.1, V: 0 },
  { beta: 5, gamma: 1, phi: 0.5, theta: 0.01, sigma: 0.15 },
  'I',
  [
    'S > I: beta * S * I',
    'V > I: sigma * beta * V * I',
    'I > S: gamma * I',
    'S > V: phi * S',
    'V > S: theta * V',
  ],
);

export const twoStrains = flowModel(
  { S: 0.98, I1: 0.01, I2: 0.01 },
  { beta1: 0.6, beta2: 0.9, gamma1: 0.1, gamma2: 0.35, mu: 0.1 },
  'I1 I2',
  [
    '> S: mu',
    'S > I1: beta1 * S * I1',
    'S > I2: beta2 * S * I2',
    'I1 >: gamma1 * I1',
    'I2 >: gamma2 * I2',
    ...deaths('S I1 I2'),
  ],
);

export const twoAges = flowModel(
  { S1: 299, I1: 1, R1: 0, S2: 700, I2: 0, R2: 0 },
  { c11: 0.5, c12: 0.1, c21: 0.2, c22: 0.3, gamma: 0.2 },
  'I1 I2',
  [1, 2].flatMap((k) => [
    `S${k} > I${k}: S${k} * (c${k}1 * I1 / N1 + c${k}2 * I2 / N2)`,
    `I${k} > R${k}: gamma * I${k}`,
  ]),
  { definitions: { N1: 'S1 + I1 + R1', N2: 'S2 + I2 + R2' } },
);

export const dengue = flowModel(
  { Sh: 9999, Eh: 0, Ih: 1, Rh: 0, Sv: 20000, Ev: 0, Iv: 0 },
  { b: 0.5, ph: 0.4, pv: 0.3, nuH: 0.2, nuV: 0.1, gamma: 0.15, muH: 4e-5, muV: 0.07, A: 2100 },
  'Eh Ih Ev Iv',
  [
    '> Sh: muH * N',
    'Sh > Eh: b * ph * Sh * Iv / N',
    'Eh > Ih: nuH * Eh',
    'Ih > Rh: gamma * Ih',
    '> Sv: A',
    'Sv > Ev: b * pv * Sv * Ih / N',
    'Ev > Iv: nuV * Ev',
    ...deaths('Sh Eh Ih Rh', 'muH'),
    ...deaths('Sv Ev Iv', 'muV'),
  ],
  { definitions: { N: 'Sh + Eh + Ih + Rh' } },
);

/** Cholera with bacteria B in the water, after Codeço (2001). */
export const cholera = (infection) =>
  flowModel(
    { S: 9999, I: 1, B: 5000 },
    { H: 10000, n: 1e-4, a: 1, K: 1e6, r: 0.2, e: 10, m: 0.33 },
    'I B',
    [
      '> S: n * H',
      'S >: n * S',
      'S > I: a * S * B / (K + B)',
      'I >: r * I',
      { to: 'B', rate: 'e * I', infection },
      'B >: m * B',
    ],
  );

export const logistic = flowModel(
  { S: 3, I: 1 },
  { r: 0.5, K: 1e6, beta: 1e-6, alpha: 0.25 },
  'I',
  ['> S: r * S * (1 - S / K)', 'S > I: beta * S * I', 'I >: alpha * I'],
);

/** SIR with births and deaths, and any incidence and recovery. */
export const openSir = (incidence, parameters = {}, recovery = 'gamma * I') =>
  flowModel(
    { S: 99, I: 1, R: 0 },
    { Lambda: 10, mu: 0.1, beta: 0.02, gamma: 0.4, ...parameters },
    'I',
    ['> S: Lambda', `S > I: ${incidence}`, `I > R: ${recovery}`, ...deaths('S I R')],
  );

export const relapse = flowModel(
  { S: 99, I: 1, L: 0 },
  { beta: 0.4, gamma: 0.5, delta: 0.05, mu: 0.1 },
  'I L',
  [
    '> S: 100 * mu',
    'S > I: beta * S * I / 100',
    'I > L: gamma * I',
    'L > I: delta * L',
    ...deaths('S I L'),
  ],
);

/** Closed SIRS whose infectious period has equal stages. */
export function staged(stages, beta) {
  const names = Array.from({ length: stages }, (_, k) => `I${k + 1}`);
  return flowModel(
    { S: 999, ...Object.fromEntries(names.map((name, k) => [name, Number(k === 0)])), R: 0 },
    { beta, gamma: 0.2, omega: 0.01 },
    names.join(' '),
    [
      `S > I1: beta * S * (${names.join(' + ')}) / 1000`,
      ...names.map((name, k) => `${name} > ${names[k + 1] ?? 'R'}: ${stages} * gamma * ${name}`),
      'R > S: omega * R',
    ],
  );
}

export const lotkaVolterra = defineModel({
  compartments: { x: 2, y: 0.5 },
  equations: { x: 'x - x*y', y: 'x*y - y' },
});

/** The predator and prey of Rosenzweig and MacArthur, which start to cycle at K = 3 at order 1. */
export const enrichment = defineModel({
  compartments: { x: 1, y: 1 },
  parameters: { K: 4 },
  equations: { x: 'x * (1 - x / K) - x * y / (1 + x)', y: 'x * y / (1 + x) - y / 2' },
});
