import assert from 'node:assert';
import { analyze, bifurcation, defineModel, models, simulate, threshold } from 'epifrac';
import { speedModel } from '../../test/support/strata.js';
import { bestTimes, report, reportRatio } from '../measure.mjs';

const indices = (count) => Array.from({ length: count }, (_, k) => k);

/** SEIRV in groups that all meet one another, with births and deaths. */
function ageGroups(count) {
  const groups = indices(count);
  const names = (k) => [...'SEIRV'].map((letter) => letter + k);
  const contacts = (k) => groups.map((j) => `${1 / (1 + Math.abs(j - k))} * I${j} / N${j}`);
  return {
    compartments: Object.fromEntries(
      groups.flatMap(names).map((name) => [name, { S: 1e5, I: 1 }[name[0]] ?? 0]),
    ),
    parameters: { beta: 0.3, sigma: 0.2, gamma: 0.1, mu: 4e-5, nu: 0.001, omega: 0.002 },
    definitions: Object.fromEntries(groups.map((k) => [`N${k}`, names(k).join(' + ')])),
    flows: groups.flatMap((k) => [
      { to: `S${k}`, rate: 'mu * 1e5' },
      { from: `S${k}`, to: `E${k}`, rate: `beta * S${k} * (${contacts(k).join(' + ')})` },
      { from: `E${k}`, to: `I${k}`, rate: `sigma * E${k}` },
      { from: `I${k}`, to: `R${k}`, rate: `gamma * I${k}` },
      { from: `S${k}`, to: `V${k}`, rate: `nu * S${k}` },
      { from: `V${k}`, to: `S${k}`, rate: `omega * V${k}` },
      ...names(k).map((from) => ({ from, rate: `mu * ${from}` })),
    ]),
    infected: groups.flatMap((k) => [`E${k}`, `I${k}`]),
  };
}

/** Strains that compete for the same hosts. Each has an equilibrium of its own. */
function strains(count) {
  const names = indices(count).map((k) => `I${k}`);
  return {
    compartments: { S: 1, ...Object.fromEntries(names.map((name) => [name, 0.01])) },
    flows: [
      { to: 'S', rate: '0.1' },
      { from: 'S', rate: '0.1 * S' },
      ...names.flatMap((name, k) => [
        { from: 'S', to: name, rate: `${2 + k / 10} * S * ${name}` },
        { from: name, rate: name },
      ]),
    ],
    infected: names,
  };
}

const endemic = { parameters: { rho: 2 } };
assert.equal(analyze(models.mseicr, endemic).equilibria.length, 2);
assert.equal(analyze(ageGroups(10)).equilibria.length, 2);
assert.equal(analyze(strains(49)).equilibria.length, 50);

const [free, withEndemic, crossing, diagram, symbols] = await bestTimes(
  [
    () => analyze(models.mseicr),
    () => analyze(models.mseicr, endemic),
    () => threshold(models.mseicr, { parameter: 'rho' }),
    () => bifurcation(models.mseicr, { parameter: 'rho' }),
    () => assert(analyze(models.mseicr, { symbolic: true }).symbolic.conditions.endemic),
  ],
  { seconds: 3 },
);
report('analyze, MSEICR', free, { unit: 'ms', atMost: 20 });
report('analyze, MSEICR with an endemic equilibrium', withEndemic, { unit: 'ms', atMost: 20 });
report('analyze, MSEICR in symbols', symbols, { unit: 'ms', atMost: 300 });
reportRatio('analyze in symbols / in numbers, MSEICR', symbols, free);
report('threshold, MSEICR', crossing, { unit: 'ms' });
report('bifurcation, MSEICR', diagram, { unit: 'ms' });

// Defining the model each time makes these include its compilation.
const [groups, rivals] = await bestTimes(
  [ageGroups(10), strains(49)].map((spec) => () => analyze(defineModel(spec))),
  { rounds: 3 },
);
report('analyze, 50 compartments in 10 age groups', groups, { unit: 'ms', atMost: 2000 });
report('analyze, 50 compartments with 50 equilibria', rivals, { unit: 'ms', atMost: 2000 });

/** SIR in towns on a square grid, each of which meets its four neighbours. */
function towns(side) {
  const all = indices(side * side);
  const roads = all.flatMap((i) =>
    [i - side, i - 1, i + 1, i + side].flatMap((j) => (j in all ? [[i, j, 0.01]] : [])),
  );
  return {
    strata: { town: all.length },
    compartments: { S: 1e4, I: 1, R: 0 },
    parameters: {
      beta: { by: 'town', values: all.map((i) => 0.3 + 0.05 * Math.sin(i * i)) },
      roads: { by: ['town', 'town'], entries: roads },
    },
    definitions: { share: 'I / (S + I + R)' },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * (share + mix(roads, share))' },
      { from: 'I', to: 'R', rate: '0.2 * I' },
    ],
    infected: ['I'],
  };
}

const [by16, by85, by400] = [16, 85, 400].map((count) => defineModel(speedModel(count)));
const [spec85, country] = [speedModel(85), defineModel(towns(55))];
assert.equal(analyze(by16).equilibria[1].stability, 'stable');
const [whole, ages, fresh, many, sparse, rt] = await bestTimes(
  [
    () => analyze(by16),
    () => analyze(by85),
    () => analyze(defineModel(spec85)),
    () => analyze(by400),
    () => analyze(country),
    () => simulate(by85, { series: ['Rt'], points: 501 }),
  ],
  { rounds: 3 },
);
report('analyze, 16 groups with the endemic equilibrium', whole, { unit: 'ms', atMost: 200 });
report('R0 and elasticities, 85 groups', ages, { unit: 'ms', atMost: 300 });
report('R0 and elasticities, 85 groups, defined and compiled', fresh, { unit: 'ms', atMost: 300 });
report('R0 and elasticities, 400 groups', many, { unit: 'ms', atMost: 3000 });
report('R0 and elasticities, 3,025 towns', sparse, { unit: 'ms' });
report('Rt at 501 times, 85 groups', rt, { unit: 'ms' });
