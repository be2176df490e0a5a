import { defineModel } from 'epifrac';

/** SIRS in `count` towns on a ring, each infected by its own cases and by its neighbours'. */
export function towns(count) {
  const compartments = {};
  const flows = [];
  for (let i = 0; i < count; i++) {
    const [left, right] = [(i + count - 1) % count, (i + 1) % count];
    Object.assign(compartments, { [`S${i}`]: 1000, [`I${i}`]: 1 + (i % 7), [`R${i}`]: 0 });
    flows.push(
      { from: `S${i}`, to: `I${i}`, rate: `beta * S${i} * (I${i} + m * (I${left} + I${right}))` },
      { from: `I${i}`, to: `R${i}`, rate: `gamma * I${i}` },
      { from: `R${i}`, to: `S${i}`, rate: `omega * R${i}` },
    );
  }
  const parameters = { beta: 3e-4, m: 0.05, gamma: 0.1, omega: 0.01 };
  const infected = Array.from({ length: count }, (_, i) => `I${i}`);
  return defineModel({ compartments, parameters, flows, infected, until: 200 });
}

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** The same ring with strata. Towns are coupled by a sparse matrix: in their infections, or by `travel`. */
export function ring(count, travel = false) {
  const entries = range(count).flatMap((i) => [
    [i, (i + 1) % count, 0.05],
    [i, (i + count - 1) % count, 0.05],
  ]);
  const moves = [...'SIR'].map((X) => ({ from: X, to: X, along: 'town', via: 'roads', rate: X }));
  return {
    strata: { town: count },
    compartments: {
      S: 1000,
      I: { by: 'town', values: range(count).map((i) => 1 + (i % 7)) },
      R: 0,
    },
    parameters: { beta: 3e-4, gamma: 0.1, omega: 0.01, roads: { by: ['town', 'town'], entries } },
    flows: [
      { from: 'S', to: 'I', rate: `beta * S * ${travel ? 'I' : '(I + mix(roads, I))'}` },
      { from: 'I', to: 'R', rate: 'gamma * I' },
      { from: 'R', to: 'S', rate: 'omega * R' },
      ...(travel ? moves : []),
    ],
    infected: ['I'],
    until: 200,
  };
}
