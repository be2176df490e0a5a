// Large models in scalars, whose groups are coupled in the ways that shape a Jacobian.
import { range } from './strata.js';

const ring = (n) => range(n).map((i) => [i, (i + 1) % n]);

/** The edges of a connected network of n nodes. A grid's n is a square. */
export const NETWORKS = {
  ring,
  grid(n) {
    const side = Math.sqrt(n);
    return range(n).flatMap((i) => [
      [i, (i + side) % n],
      [i, i - (i % side) + ((i + 1) % side)],
    ]);
  },
  hub: (n) => range(n - 1).map((i) => [0, i + 1]),
  random(n) {
    let state = 1;
    const draw = () => (state = (state * 48271) % 2147483647) % (n - 1);
    return [...ring(n), ...range(3 * n).map((k) => [k % n, ((k % n) + 1 + draw()) % n])];
  },
};

/** SIRS in n towns. Everyone travels along the edges, both ways, at the rate `travel`. */
export function travellingTowns(n, edges, travel, beta = () => '0.3') {
  const compartments = {};
  const flows = [];
  for (const i of range(n)) {
    Object.assign(compartments, { [`S${i}`]: 1000, [`I${i}`]: 1 + (i % 7), [`R${i}`]: 0 });
    flows.push(
      { from: `S${i}`, to: `I${i}`, rate: `${beta(i)} * S${i} * I${i} / (S${i} + I${i} + R${i})` },
      { from: `I${i}`, to: `R${i}`, rate: `0.1 * I${i}` },
      { from: `R${i}`, to: `S${i}`, rate: `0.01 * R${i}` },
    );
  }
  for (const [i, j] of edges.flatMap((edge) => [edge, edge.toReversed()])) {
    for (const X of 'SIR') flows.push({ from: X + i, to: X + j, rate: `travel * ${X}${i}` });
  }
  return { compartments, parameters: { travel }, flows, until: 100 };
}

/** SEIRS in n groups that all mix, with each force of infection written out. */
export function mixingGroups(
  n,
  contact = (i, j) => ((1 + 4 * Math.exp((-8 * Math.abs(i - j)) / n)) * 5) / n,
) {
  const compartments = {};
  const definitions = {};
  const flows = [];
  for (const i of range(n)) {
    const values = { S: 1e6 / n, E: 0, I: i === 3 ? 10 : 0, R: 0 };
    for (const X of 'SEIR') compartments[X + i] = values[X];
    definitions[`p${i}`] = `I${i} / ${values.S + values.I}`;
    const force = range(n).map((j) => `${contact(i, j)} * p${j}`);
    flows.push(
      { from: `S${i}`, to: `E${i}`, rate: `beta * S${i} * (${force.join(' + ')})` },
      { from: `E${i}`, to: `I${i}`, rate: `sigma * E${i}` },
      { from: `I${i}`, to: `R${i}`, rate: `gamma * I${i}` },
      { from: `R${i}`, to: `S${i}`, rate: `omega * R${i}` },
    );
  }
  const parameters = { beta: 0.05, sigma: 0.25, gamma: 0.2, omega: 1 / 365 };
  return { compartments, parameters, definitions, flows, until: 730 };
}
