// Models written as equations: who moves where, and which terms are new infections.
import { analyze, bifurcation, sweep, threshold } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/checks.js';
import { between } from '../support/random-models.js';
import { expectRelative, formulaValue } from './checks.js';
import { flowModel } from './models.js';

describe('pathogen is not returned to the susceptible', () => {
  test('bacteria', () => {
    const { r0, diseaseFree, notes } = analyze({
      compartments: { S: 1e4, I: 1, B: 1e6 },
      definitions: { force: 'B / (1e6 + B)' },
      equations: { S: '-force * S', I: 'force * S - 0.2 * I', B: '0.1 * I - 0.33 * B' },
      newInfections: { I: 'force * S' },
      infected: ['I', 'B'],
    });
    expectRelative([r0, diseaseFree.state.S], [(0.010001 * 0.1) / (0.2 * 0.33), 10001]);
    expect(notes.join()).toMatch(/"0.1 \* I" in B is taken as shed by I/);
  });

  const virions = (I, V, parameters, rest = {}) => ({
    compartments: { T: 1e6, I: 0, V: 1e7, ...rest.compartments },
    parameters: { beta: 1e-6, ...parameters },
    equations: { T: '-beta * T * V', I: `beta * T * V - ${I}`, V, ...rest.equations },
    newInfections: { I: 'beta * T * V' },
    infected: ['I', 'V'],
  });
  const dead = (rate) => ({ compartments: { D: 0 }, equations: { D: rate } });

  test.each([
    ['bare numbers', virions('4 * I', 'I - 3 * V'), 1 / 12],
    ['a rate equal to the loss', virions('d * I', 'p * I - 3 * V', { d: 4, p: 4 }), 1 / 3],
    ['the same number as a recovery', virions('4 * I', '4 * I - 3 * V', {}, dead('4 * I')), 1 / 3],
    ['the very number of the loss', virions('4 * I', '4 * I - 3 * V'), 1 / 3],
    ['a factor below 1', virions('d * I', 'n * d * I - 3 * V', { d: 4, n: 0.3 }), 0.1],
    ['a burst size', virions('d * I', 'n * d * I - 3 * V', { d: 4, n: 30 }), 10],
    ['a burst size of 1', virions('d * I', 'n * d * I - 3 * V', { d: 4, n: 1 }), 1 / 3],
    ['a loss that goes elsewhere', virions('d * I', 'd * I / 2 - V', { d: 4 }, dead('d * I')), 0.5],
    ['virions that are used up', virions('4 * I', '8 * I - 3 * V - beta * T * V'), 0.5],
  ])('virions, with %s', (_, model, r0) => {
    const result = analyze(model);
    expectRelative([result.r0, result.diseaseFree.state.T], [r0, 1e6]);
  });

  test('virions from a flow that bursts a cell', () => {
    const flows = ['T > I: T * V / 1e6', { change: { I: -1, V: 30 }, rate: '4 * I' }, 'V >: 3 * V'];
    expectRelative(analyze(flowModel({ T: 1e6, I: 0, V: 1e7 }, {}, 'I V', flows)).r0, 10);
  });
});

describe('new infections are found', () => {
  const parameters = { b: 0.0003, s: 0.2, g: 0.1, m: 0.05, p: 0.4, e: 0.5, k: 's + m', D: 5 };
  const seir = (E, I, R = 'g * I', overrides = {}) => ({
    compartments: { S: 900, E: 40, I: 60, R: 0 },
    parameters: { ...parameters, ...overrides },
    definitions: { N: 'S + E + I + R', onset: 's * E', net: 'b * S * I - s * E' },
    equations: { S: '-b * S * I', E, I, R },
    infected: ['E', 'I'],
  });

  test.each([
    ['b * S * I - (s + m) * E', 's * E - g * I', 2.4],
    ['b * I * S - k * E', 'E * s - I * g', 2.4],
    ['-(s + m) * E + S * (b * I)', '-g * I + s * E', 2.4],
    ['net - m * E', 'onset - g * I', 2.4],
    ['b * S * I - E / D', '(1 / D) * E - g * I', 3],
    ['b * S * I - s * E', 's * (E - I / 2)', 3],
    ['b * S * I - s * E', 'p * s * E - g * I', 1.2],
    ['b * S * I - s * E', '(1 - p) * s * E - g * I', 1.8],
    ['b * S * I - s * E', 's * exp(-m * D) * E - g * I', 3 * Math.exp(-0.25)],
    ['b * S * I - 0.25 * E', '0.2 * E - g * I', 2.4],
    ['b * S * I - (s + m) * E', 's * E - (1 - e) * g * I', 4.8],
    ['(1 - e) * b * S * I - s * E', 's * E - g * I', 1.5],
    ['b * S * I - e * b * S * I - s * E', 's * E - g * I', 1.5],
    ['b * (N - E - I - R) * I - s * E', 's * E - g * I', 3],
    ['p * b * S * I - s * E', '((1 - p) * b * S - g) * I + s * E', 3],
    ['if(S > 0, b * S * I - s * E, 0)', 'if(S > 0, s * E, 0) - g * I', 3],
  ])('in E′ = %s, I′ = %s', (E, I, r0) => {
    const model = seir(E, I);
    const result = analyze(model);
    expectRelative([result.r0, formulaValue(model, result)], [r0, r0]);
    expect(result.warnings).toEqual([]);
  });

  test.each([0, 1])('with a share of %d', (p) => {
    const model = seir('b * S * I - s * E', 'p * s * E - g * I', '(1 - p) * s * E + g * I', { p });
    expectRelative(analyze(model, { parameters: { p: 0.5 } }).r0, 1.5);
  });

  test.each([
    ['b * I * (1 - I - R) - g * I', 2.4],
    ['I * (b * (1 - I - R) - g)', 2.4],
    ['g * I * (3 * (1 - I - R) - 1)', 2.4],
  ])('with the susceptible eliminated, in %s', (I, r0) => {
    const model = { compartments: { I: 0.1, R: 0.2 }, parameters: { b: 0.3, g: 0.1 } };
    expectRelative(analyze({ ...model, equations: { I, R: 'g * I' }, infected: ['I'] }).r0, r0);
  });

  test('and named, with a warning where a move could be shedding', () => {
    const { notes } = analyze(seir('b * S * I - s * E', 's * E - g * I'));
    expect(notes.join()).toMatch(/as the new infections: "b \* S \* I" in E\./);
    const { warnings, outbreakProbability } = analyze({
      compartments: { S: 9, E: 0, I: 1 },
      equations: { S: '-S * I', E: 'S * I - 4 * E', I: '3 * E - I' },
      infected: ['E', 'I'],
    });
    expect(warnings[0]).toMatch(/"3 \* E" in I is taken as shed by E/);
    expect(outbreakProbability).toBeNull();
  });

  test('in strata, with travel and a shared reservoir', () => {
    const table = (...values) => ({ by: 'town', values });
    const roads = [[0, 0.02, 0.01], [0.02, 0, 0.05], [0.01, 0.05, 0]]; // prettier-ignore
    const shared = {
      strata: { town: 3 },
      compartments: { S: table(900, 500, 300), E: 2, I: 5, R: 0, W: { by: [], value: 1e5 } },
      parameters: {
        ...parameters,
        b: table(3e-4, 1e-4, 9e-4),
        M: { by: ['town', 'town'], values: roads },
      },
      definitions: { force: 'b * (I + W / 100)' },
      infected: ['E', 'I', 'W'],
    };
    const flows = [
      { from: 'S', to: 'E', rate: 'force * S' },
      { from: 'E', to: 'I', rate: 's * E' },
      { from: 'I', to: 'R', rate: 'g * I' },
      { from: 'I', to: 'I', along: 'town', via: 'M', rate: 'I' },
      { to: 'W', rate: 'e * sum(I)' },
      { from: 'W', rate: 'm * W' },
    ];
    const equations = {
      S: '-force * S',
      E: 'force * S - s * E',
      I: 's * E - g * I + mix(M, I) - mix(M, 1) * I',
      R: 'g * I',
      W: 'e * sum(I) - m * W',
    };
    const [found, twin] = [{ equations }, { flows }].map((it) => analyze({ ...shared, ...it }));
    expectRelative([found.r0, found.diseaseFree.state['S[1]']], [twin.r0, 507]);
    expect(found.notes.join()).toMatch(/: "force \* S" in E, "e \* sum\(I\)" in W\./);
  });
});

/** Hosts with a latent stage that branches, and any of the usual further routes. */
const randomFlows = fc
  .record({
    rates: fc.array(fc.oneof(between(0.05, 0.9), fc.constantFrom(0.5, 1)), {
      minLength: 12,
      maxLength: 12,
    }),
    share: fc.constantFrom(0, 0.3, 1),
    incidence: fc.constantFrom('1000', 'N', '(1000 + I)'),
    parts: fc.subarray(['births', 'vaccine', 'relapse', 'water', 'vector', 'vertical', 'count']),
  })
  .map(({ rates, share, incidence, parts }) => {
    const force = `(k0 * I + k1 * A) / ${incidence}`;
    const routes = {
      births: [['', 'S', '10'], ...[...'SEIAR'].map((X) => [X, '', `mu * ${X}`])],
      vaccine: [['S', 'R', 'k5 * S'], ['R', 'S', 'k6 * R'], ['R', 'E', `(1 - k7 / 2) * R * ${force}`]],
      relapse: [['A', 'I', 'k8 * A']],
      water: [['', 'W', 'k9 * I'], ['S', 'E', 'S * W / (1e4 + W)']],
      vector: [['U', 'Y', 'k10 * U * I / 1000'], ['S', 'E', 'k10 * S * Y / 1000']],
      vertical: [['', 'E', 'k11 * I / 10']],
      count: [['', 'C', 'k2 * E']],
    }; // prettier-ignore
    const flows = [
      ['S', 'E', `S * ${force}`],
      ['E', 'I', 'p * k2 * E'],
      ['E', 'A', '(1 - p) * k2 * E'],
      ['I', 'R', 'k3 * I'],
      ['A', 'R', 'k4 * A'],
      ['W', '', 'decay * W'],
      ['Y', 'U', 'decay * Y'],
      ...parts.flatMap((part) => routes[part]),
    ];
    const spec = {
      compartments: { S: 900, E: 1, I: 2, A: 3, R: 94, W: 40, U: 2000, Y: 5, C: 0 },
      parameters: {
        ...Object.fromEntries(rates.map((k, i) => [`k${i}`, k])),
        p: share,
        mu: 0.01,
        decay: 0.5,
      },
      definitions: { N: 'S + E + I + A + R' },
      infected: ['E', 'I', 'A', 'W', 'Y'],
    };
    return { spec, flows };
  });

/** The equation of a compartment, with its terms apart or with its own losses in one bracket. */
function equationOf(name, flows, isCollected) {
  const gains = flows.filter(([, to]) => to === name).map(([, , rate]) => ` + ${rate}`);
  const losses = flows.filter(([from]) => from === name).map(([, , rate]) => rate);
  const own = isCollected ? losses.filter((rate) => rate.endsWith(` * ${name}`)) : [];
  const perHead = own.map((rate) => rate.slice(0, -4)).join(' + ');
  const collected = perHead.replace('p * k2 + (1 - p) * k2', 'k2');
  const apart = losses.filter((rate) => !own.includes(rate)).map((rate) => ` - ${rate}`);
  return `0${gains.join('')}${apart.join('')}${collected && ` - (${collected}) * ${name}`}`;
}

test('equations, alone or beside flows, have the R0 of their twin in flows', () => {
  const asFlows = (flows, keeps) =>
    flows
      .map(([from, to, rate]) => ({ from: keeps(from), to: keeps(to), rate }))
      .filter(({ from, to }) => from || to);
  const check = ({ spec, flows }, isCollected, inFlows) => {
    const twin = analyze({ ...spec, flows: asFlows(flows, (name) => name || undefined) });
    const names = Object.keys(spec.compartments).filter((name) => !inFlows.includes(name));
    const kept = asFlows(flows, (name) => (name && inFlows.includes(name) ? name : undefined));
    const result = analyze({
      ...spec,
      flows: kept.length > 0 ? kept : undefined,
      equations: Object.fromEntries(names.map((X) => [X, equationOf(X, flows, isCollected)])),
    });
    expectRelative(result.r0, twin.r0);
    expectRelative(result.diseaseFree.state.S, twin.diseaseFree.state.S);
    if (inFlows === '')
      expectRelative(result.outbreakProbability ?? 2, twin.outbreakProbability ?? 2, 1e-6);
  };
  const inFlows = fc.constantFrom('', '', 'S', 'IAR', 'W', 'UYW');
  fc.assert(fc.property(randomFlows, fc.boolean(), inFlows, check), {
    numRuns: 15 * Number(process.env.RUNS ?? 1),
  });
});

describe('"newInfections" is checked', () => {
  const sir = (given, I = 'beta * S * I / N - gamma * I') => ({
    compartments: { S: 999, I: 1, R: 0 },
    parameters: { beta: 'b1 + b2', b1: 0.25, b2: 0.05, gamma: 0.1, p: 0.9, H: 1000 },
    definitions: { N: 'S + I + R' },
    equations: { S: '-beta * S * I / N', I, R: 'gamma * I' },
    newInfections: { I: given },
    infected: ['I'],
  });

  test.each([
    ['beta * S * I'],
    ['2 * beta * S * I / N'],
    ['gamma * S * I / N'],
    ['beta * S * I / N + gamma * I'],
    ['beta * S * I / N + beta * S * I / N'],
    ['beta * S * I / N', '(1 - p) * beta * S * I / N - gamma * I'],
    ['beta * S * I / H', 'beta * S * I - 1000 * gamma * I'],
  ])('%s is refused', (given, I) => {
    const { r0, warnings } = analyze(sir(given, I));
    expect(r0).toBeNull();
    expect(warnings[0]).toMatch(/gives for I is not in the equation of I/);
  });

  test('in each group', () => {
    const model = (given) => ({ ...sir(given), strata: { age: 2 } });
    expect(analyze(model('beta * S * sum(I) / N')).warnings[0]).toMatch(
      /not in the equation of I\[/,
    );
    expectRelative(analyze(model('beta * I')).r0, 3);
  });

  test('also along a parameter', async () => {
    const model = sir('beta * S * I');
    expectError(
      () => threshold(model, { parameter: 'gamma' }),
      'unsupported',
      /not in the equation/,
    );
    const { branches } = bifurcation(model, { parameter: 'gamma' });
    expect(new Set(branches.flatMap(({ r0 }) => r0))).toEqual(new Set([null]));
    const swept = await sweep(model, { vary: { gamma: [0.1] }, measure: ['r0'] }).catch((it) => it);
    expect(swept.message ?? swept.warnings.join()).toMatch(/not in the equation/);
  });

  test.each([
    ['I * (S / (R + I + S)) * beta', 3],
    ['b1 * S * I / N + b2 * S * I / N', 3],
    ['beta * I', 3],
    ['0.3 * S * I / 1000', 3],
    ['p * beta * S * I / N', 0.27 / 0.07],
    ['b1 * S * I / N', 5],
    ['beta * S * I / N + p * gamma * I', 3.9, 'beta * S * I / N - (1 - p) * gamma * I'],
  ])('%s stands', (given, r0, I) => expectRelative(analyze(sir(given, I)).r0, r0));
});

describe('an exit rate that is one parameter', () => {
  const parameters = { mu: 0.01, b: 5e-4, s: 0.2, g: 0.1, k1: 0.21, k2: 0.11, p: 0.3 };
  const model = (equations, own = {}) => ({
    compartments: { S: 999, E: 0, I: 1, ...(equations.R && { R: 0 }) },
    parameters: { ...parameters, ...own },
    equations: {
      S: '10 - b * S * I - mu * S',
      E: 'b * S * I - k1 * E',
      I: 's * E - k2 * I',
      ...equations,
    },
    infected: ['E', 'I'],
  });
  const R = 'g * I - mu * R';
  const fast = { E: '(1 - p) * b * S * I - k1 * E', I: 'p * b * S * I + s * E - k2 * I' };

  test.each([
    ['it is progression and death in numbers', model({}), 0.1 / (0.21 * 0.11)],
    ['the next stage recovers', model({ R }, { k1: 0.25, k2: 0.15 }), 0.1 / (0.25 * 0.15)],
    ['some skip the latent stage', model(fast), (0.5 / 0.11) * (0.3 + 0.14 / 0.21)],
  ])('holds a move where %s', (_, spec, r0) => {
    const result = analyze(spec);
    expectRelative(result.r0, r0);
    expect(result.warnings).toEqual([]);
    expectRelative(threshold(spec, { parameter: 'b', target: 2 }).value, 1e-3 / r0);
  });

  test('is in doubt otherwise, wherever R0 is given', async () => {
    const spec = model({}, { k1: 0.25 });
    for (const { warnings } of [
      analyze(spec),
      threshold(spec, { parameter: 'b', target: 2 }),
      await sweep(spec, { vary: { b: [5e-4] }, measure: ['r0'] }),
    ])
      expect(warnings).toEqual([expect.stringMatching(/"s \* E" in I is taken as shed by E/)]);
  });

  test('holds no virions that raise antibodies', () => {
    const { r0 } = analyze({
      compartments: { T: 1000, I: 0, V: 1, A: 0 },
      parameters: { b: 0.1, d: 2, p: 0.5, c: 4, a: 0.1 },
      equations: { T: '-b*T*V', I: 'b*T*V - d*I', V: 'p*I - c*V - A*V', A: 'a*V - A' },
      infected: ['I', 'V'],
    });
    expectRelative(r0, Math.sqrt((100 * 0.5) / (2 * 4)));
  });
});

describe('an infection that "newInfections" leaves out', () => {
  const model = (p, rest) => ({
    compartments: { S: 1000, E: 0, I: 0 },
    parameters: { b: 5e-4, p },
    equations: { S: '-b*S*I', E: '(1 - p)*b*S*I - E', I: 'p*b*S*I + E - I / 8' },
    newInfections: { E: '(1 - p)*b*S*I' },
    infected: ['E', 'I'],
    ...rest,
  });
  const named = /leaves out.* "p \* b \* S \* I" in I/;

  test.each([{}, { strata: { age: 2 } }])(
    'is named, with the R0 that it gives (%#)',
    async (rest) => {
      const { r0, warnings } = analyze(model(0.2, rest));
      expectRelative(r0, 0.4 / 0.025);
      expect(warnings).toEqual([expect.stringMatching(named)]);
      expect(warnings[0]).toMatch(/R0 is 4 and not 16/);
      const swept = await sweep(model(0.2, rest), { vary: { p: [0.2] }, measure: ['r0'] });
      expect(swept.warnings[0]).toMatch(named);
      expect(analyze(model(0.3, rest)).warnings[0]).toMatch(/never empty\. The cause.*leaves out/);
    },
  );

  test('is not one that is written in another way', () => {
    const newInfections = { E: '(1 - p) * I / 2', I: 'p * I / 2' };
    expect(analyze(model(0.2, { newInfections })).warnings).toEqual([]);
  });
});

test.each([
  ['e * I - 0.33 * B', 0],
  ['e * I + g * B - 0.33 * B', 0],
  ['B * (g - 0.43) + e * I', 0.1],
  ['e * I / (1 + I) + g * B * (1 - B / 1e6) - 0.43 * B', 0.1],
])('beside flows, B′ = %s has the R0 of the whole cycle', (B, g) => {
  const flows = ['> S: 1', 'S >: S / 1e4', 'S > I: S * B / (1e6 + B)', 'I >: 0.2 * I'];
  const model = flowModel({ S: 9999, I: 1, B: 0 }, { e: 10, g }, 'I B', flows, {
    equations: { B },
  });
  expectRelative(analyze(model).r0, 0.1 / (0.2 * 0.33));
});
