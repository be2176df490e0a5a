import { analyze, defineModel, models } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { between } from '../support/random-models.js';
import {
  expectClose,
  expectFormulasHold,
  expectTypeset,
  formulasIn,
  valuesOf,
} from './formulas.js';
import * as cases from './models.js';

const { deaths, flowModel, openSir } = cases;
const inSymbols = (model, options) => analyze(model, { ...options, symbolic: true }).symbolic;
const texts = (formulas) => Object.values(formulas).map(({ text }) => text);

/** Each number moved by up to a third, and none left at 0. */
function shaken(model, draws) {
  const entries = Object.entries(model.parameters).filter(
    ([, { value }]) => typeof value === 'number',
  );
  return Object.fromEntries(
    entries.map(([name, { value, max = 0.1 }], k) => [
      name,
      (value || max / 9) * (1 - draws[k % draws.length] / 3),
    ]),
  );
}

const DRAWS = [0.9, 0.13, 0.55, 0.02, 0.71, 0.38, 0.24];

describe('the built-in models', () => {
  test.each(Object.keys(models).filter((name) => !models[name].strata))(
    '%s has closed forms',
    (name) => {
      const symbolic = inSymbols(models[name]);
      const missing = ['r0', 'diseaseFree', 'endemic', 'jacobian', 'F', 'V'].filter(
        (key) => !symbolic[key],
      );
      expect(missing).toEqual(name === 'hbv' ? ['endemic'] : []);
      expect(symbolic.conditions.diseaseFree.length).toBeGreaterThan(0);
      expectTypeset(symbolic);
      expectFormulasHold(models[name], symbolic, shaken(models[name], DRAWS));
    },
  );

  // The forms on the right are those of the studies, worked out by hand.
  test.each([
    ['sis', 'r0', 'beta / (gamma + d)'],
    ['sis', 'I', '100 * (1 - (gamma + d) / beta)'],
    [
      'seiv',
      'r0',
      'beta * sigma * (pi / mu - rho * pi / (mu + omega)) / ((mu + sigma) * (mu + gamma))',
    ],
    ['malaria', 'r0', 'sqrt(a^2 * V / H * b1 * b2 / ((muH + gammaH) * (muV + gammaV)))'],
    [
      'malaria',
      'Ih',
      'H * (a^2 * V / H * b1 * b2 - (muH + gammaH) * (muV + gammaV)) / (a * b2 * (a * V / H * b1 + muH + gammaH))',
    ],
    ['seicr', 'free S', 'nu / (nu + u1)'],
    [
      'mseicr',
      'S',
      '(beta + eta1) * (beta + eta2) / (rho * eta1 * (1 + theta * p * eta2 / (beta + u2 + eta3)))',
    ],
  ])('%s has the known %s', (name, what, text) => {
    const symbolic = inSymbols(models[name]);
    const own = symbolic[what] ?? symbolic.endemic[what] ?? symbolic.diseaseFree[what.slice(5)];
    const [found, known] = valuesOf(
      models[name],
      symbolic,
      [own, { text }],
      shaken(models[name], DRAWS),
    );
    expectClose([found], [known], 1e-13);
  });

  test('MSEICR has short formulas, which hold on both sides of R0 = 1', () => {
    const symbolic = inSymbols(models.mseicr);
    for (const { text } of [symbolic.r0, ...Object.values(symbolic.endemic)])
      expect(text.length).toBeLessThan(80);
    for (const name of 'EIC') expect(symbolic.endemic[name].text).toContain('(R0 - 1)');
    expectClose(valuesOf(models.mseicr, symbolic, [symbolic.r0]), [0.6011242818]);
    // From SciPy.
    expectClose(
      valuesOf(models.mseicr, symbolic, Object.values(symbolic.endemic), { rho: 2 }),
      [
        0.088970588235, 0.325678829997, 0.171752493871, 0.126895082284, 0.069011601514,
        0.217691404098,
      ],
    );
    expect(symbolic.characteristic.endemic.factors.map(({ length }) => length - 1)).toEqual([
      1, 1, 4,
    ]);
    const verdicts = Object.values(symbolic.conditions).map((all) => all.map(({ holds }) => holds));
    expect(verdicts).toEqual([Array(3).fill(true), Array(4).fill(null)]);
    expectFormulasHold(models.mseicr, symbolic, { rho: 2 });
  });

  test('SEIR reads as in a textbook', () => {
    const { where, r0, endemic, characteristic, conditions } = inSymbols(models.seir, {
      parameters: { mu: 0.01 },
    });
    expect(texts([where.k1, where.k2, where.N0, r0])).toEqual([
      'sigma + mu',
      'gamma + mu',
      '1000',
      'beta * sigma / (k1 * k2)',
    ]);
    expect(texts([endemic.S, endemic.I])).toEqual(['N0 / R0', 'mu * N0 * (R0 - 1) / beta']);
    expect(characteristic.diseaseFree.text).toBe(
      'lambda * (lambda + mu) * (lambda^2 + a1 * lambda + a2)',
    );
    expect(texts([where.a2, where.b1, where.b2, where.b3])).toEqual([
      'k1 * k2 * (1 - R0)',
      'k1 + k2 + mu * R0',
      'mu * R0 * (k1 + k2)',
      'mu * k1 * k2 * (R0 - 1)',
    ]);
    expect(conditions.endemic.at(-1)).toEqual({
      text: 'b1 * b2 > b3',
      latex: 'b_{1} \\, b_{2} > b_{3}',
      holds: true,
    });
  });

  test('there are symbols only on request, and they change nothing else', () => {
    const { symbolic, ...rest } = analyze(models.seiv, { symbolic: true });
    expect(rest).toStrictEqual(analyze(models.seiv));
    expect(JSON.parse(JSON.stringify(symbolic))).toStrictEqual(symbolic);
    expect(() => analyze(models.seiv, { symbolic: 'yes' })).toThrow(/true or false/);
  });
});

const twoPatches = flowModel(
  { S1: 990, E1: 0, I1: 10, S2: 500, E2: 0, I2: 0 },
  {
    A1: 10,
    A2: 5,
    beta1: 5e-4,
    beta2: 3e-4,
    sigma1: 0.2,
    sigma2: 0.25,
    gamma1: 0.1,
    gamma2: 0.12,
    mu: 0.01,
    m12: 0.02,
    m21: 0.03,
  },
  'E1 I1 E2 I2',
  [1, 2].flatMap((k) => [
    `> S${k}: A${k}`,
    `S${k} > E${k}: beta${k} * S${k} * I${k}`,
    `E${k} > I${k}: sigma${k} * E${k}`,
    `I${k} >: gamma${k} * I${k}`,
    ...[...'SEI'].flatMap((X) => [
      `${X}${k} > ${X}${3 - k}: m${k}${3 - k} * ${X}${k}`,
      ...deaths(X + k),
    ]),
  ]),
);

/** Seven compartments, with a leaky vaccine, waning and deaths from the disease. */
const leakyWithDeaths = flowModel(
  { S: 9990, V: 0, E: 5, A: 0, I: 5, H: 0, R: 0 },
  {
    Lambda: 1,
    beta: 0.9,
    eta: 0.5,
    eps: 0.6,
    nu: 0.01,
    mu: 1e-4,
    sigma: 0.2,
    p: 0.4,
    gA: 0.14,
    gI: 0.1,
    gH: 0.07,
    h: 0.02,
    d: 0.01,
    omega: 0.003,
  },
  'E A I H',
  [
    ...['> S: Lambda', 'S > V: nu * S', 'S > E: lambda * S', 'V > E: (1 - eps) * lambda * V'],
    ...['E > A: p * sigma * E', 'E > I: (1 - p) * sigma * E', 'A > R: gA * A', 'I > R: gI * I'],
    ...['I > H: h * I', 'H > R: gH * H', 'H >: d * H', 'R > S: omega * R'],
    ...deaths('S V E A I H R'),
  ],
  { definitions: { N: 'S + V + E + A + I + H + R', lambda: 'beta * (I + eta * A) / N' } },
);

describe('other models', () => {
  const CLOSED = {
    sirs: cases.sirs,
    'with a counter': cases.counted,
    dengue: cases.dengue,
    cholera: cases.cholera(),
    logistic: cases.logistic,
    relapse: cases.relapse,
    stages: cases.staged(4, 0.5),
    saturating: openSir('beta * S * I / (1 + a * I)', { a: 0.1 }),
    'with functions of parameters': openSir('beta * exp(-mu * tau) * S * I', { tau: 2 }),
    'with decimals': openSir('0.05 * S * I', {}, 'I / 7'),
    growing: flowModel(
      { S: 990, E: 5, I: 5, R: 0 },
      { b: 0.03, mu: 0.015, beta: 500, sigma: 26, gamma: 52 },
      'E I',
      [
        ...['> S: b * N', 'S > E: beta * S * I / N', 'E > I: sigma * E', 'I > R: gamma * I'],
        ...deaths('S E I R'),
      ],
      { definitions: { N: 'S + E + I + R' } },
    ),
    'as equations': defineModel({
      compartments: { T: 1e6, I: 0, V: 100 },
      parameters: { s: 1e4, d: 0.01, beta: 1e-7, delta: 0.7, p: 100, c: 3 },
      equations: {
        T: 's - d * T - beta * T * V',
        I: 'beta * T * V - delta * I',
        V: 'p * I - c * V',
      },
      infected: ['I', 'V'],
    }),
    'in one equation': defineModel({
      compartments: { I: 1 },
      parameters: { beta: 0.3, gamma: 0.1, N: 100 },
      equations: { I: 'beta * (N - I) * I / N - gamma * I' },
      newInfections: { I: 'beta * (N - I) * I / N' },
      infected: ['I'],
    }),
  };
  test.each(Object.keys(CLOSED))('%s has closed forms', (name) => {
    const symbolic = inSymbols(CLOSED[name]);
    expect(symbolic.notes).toEqual(name === 'growing' ? [expect.stringMatching(/shares/)] : []);
    expectTypeset(symbolic);
    expectFormulasHold(CLOSED[name], symbolic, shaken(CLOSED[name], DRAWS));
  });

  test.each([
    ['a leaky vaccine', cases.leakyVaccine],
    [
      'saturating treatment',
      openSir('beta * S * I', { a: 2, b: 0.5 }, 'gamma * I + a * I / (1 + b * I)'),
    ],
    ['seven compartments', leakyWithDeaths],
  ])('%s gets the quadratic of its force of infection', (_, model) => {
    const symbolic = inSymbols(model);
    expect(symbolic).toMatchObject({ endemic: null, force: { on: 'S' } });
    expect(texts(symbolic.endemicPolynomial)).toEqual([
      expect.any(String),
      expect.any(String),
      expect.stringContaining('(1 - R0)'),
    ]);
    for (const parameters of [{}, shaken(model, DRAWS)])
      expectFormulasHold(model, symbolic, parameters);
  });

  test('two patches with travel get R0 in short named parts', () => {
    const symbolic = inSymbols(twoPatches);
    expect(symbolic.r0.text).toBe('(K11 + K22 + sqrt((K11 - K22)^2 + 4 * K12 * K21)) / 2');
    for (const { text } of formulasIn(symbolic)) expect(text.length).toBeLessThan(200);
    expectFormulasHold(twoPatches, symbolic, shaken(twoPatches, DRAWS));
  });

  test.each([
    [openSir('beta * exp(-m * I) * S * I', { m: 0.01 }), /not ratios of polynomials/],
    [openSir('beta * S * I', { c: 1 }, 'gamma * I + min(I, c)'), /not ratios of polynomials/],
    [cases.twoStrains, /separate strains/],
    [cases.seird, /has none, even where R0 is above 1/],
    [twoPatches, /not linear in any one compartment/],
  ])('an endemic state that has no formula has a reason (%#)', (model, reason) => {
    const symbolic = inSymbols(model);
    expect(symbolic).toMatchObject({
      endemic: null,
      endemicPolynomial: null,
    });
    expect(symbolic.notes.at(-1)).toMatch(reason);
    expect(symbolic.r0).not.toBeNull();
    expectFormulasHold(model, symbolic, shaken(model, DRAWS));
  });

  test('a model without infection has its Jacobian', () => {
    const { jacobian, diseaseFree, notes } = inSymbols(cases.lotkaVolterra);
    expect(jacobian.map(texts)).toEqual([
      ['-y + 1', '-x'],
      ['y', 'x - 1'],
    ]);
    expect([diseaseFree, notes.length]).toEqual([null, 1]);
  });

  test('rates that change have formulas only at one time', () => {
    const model = openSir('beta * (1 + 0.5 * cos(t)) * S * I');
    expect(inSymbols(model)).toMatchObject({
      r0: null,
      notes: [expect.stringMatching(/depend on the time/)],
    });
    expectFormulasHold(model, inSymbols(model, { at: 2 }), { beta: 0.03 }, { at: 2 });
  });

  test('cells of strata are named as in the model', () => {
    const model = defineModel({
      strata: { age: ['young', 'old'] },
      compartments: { S: 100, I: 1 },
      parameters: { beta: { by: 'age', values: [0.3, 0.2] }, gamma: 0.1 },
      flows: [
        { from: 'S', to: 'I', rate: 'beta * S * sum(I) / sum(S + I)' },
        { from: 'I', to: 'S', rate: 'gamma * I' },
      ],
      infected: ['I'],
    });
    const symbolic = inSymbols(model);
    expect(symbolic.r0.text).toBe('(beta[young] * N1 + beta[old] * N2) / (gamma * (N1 + N2))');
    expect(symbolic.endemicPolynomial.length).toBe(3);
    expectTypeset(symbolic);
    expect(inSymbols(cases.staged(45, 0.5)).notes).toEqual([
      expect.stringMatching(/more than 40 compartments/),
    ]);
  });
});

describe('special parameters', () => {
  test('a rate of 0 stays a symbol, unless it changes the kind of model', () => {
    expect(inSymbols(models.sir).where.k1.text).toBe('gamma + mu');
    const options = { initial: { R: 500 } };
    const symbolic = inSymbols(models.sir, options);
    expect(symbolic.notes[0]).toMatch(/take mu = 0,/);
    expectFormulasHold(models.sir, symbolic, { beta: 0.7 }, options);
  });

  const closed = (parameters, births, recovery) =>
    flowModel(
      { S: 'N - I0', I: 'I0', R: 0 },
      { N: 100, I0: 2, beta: 0.9, gamma: 0.2, ...parameters },
      'I',
      [`> S: ${births} * (S + I + R)`, 'S > I: beta * S * I / N', ...recovery, ...deaths('S I R')],
    );

  test.each([
    [
      'equal numbers',
      closed({ b: 0.01, mu: 0.01 }, 'b', ['I > R: gamma * I']),
      ['The formulas take mu = b'],
    ],
    ['another name', closed({ mu: 0.01, b: 'mu' }, 'b', ['I > R: gamma * I']), []],
    [
      'one definition twice',
      closed({ L: 70, mu: '1 / L', b: '1 / L' }, 'b', ['I > R: gamma * I']),
      [],
    ],
    [
      'a complement',
      closed({ mu: 0.01, p: 0.3, q: '1 - p' }, 'mu', [
        'I >: gamma * I',
        '> R: p * gamma * I',
        '> S: q * gamma * I',
      ]),
      [],
    ],
  ])('a total that is conserved through %s has the root 0', (_, model, notes) => {
    const symbolic = inSymbols(model);
    expect(symbolic.notes.map((note) => note.split(',')[0])).toEqual(notes);
    expect(texts(symbolic.characteristic.endemic.factors[0])).toEqual(['1', '0']);
    expect(symbolic.diseaseFree.S.text).toBe('N');
    expectFormulasHold(model, symbolic, { N: 70, I0: 5, beta: 1.3 });
  });

  test("the model's own names keep their meaning", () => {
    const model = flowModel(
      { S: 99, I: 1, force: 0 },
      { R0: 3, k1: 0.2, a1: 0.01, lambda: 1, N0: 5, beta: 'R0 * k1', S_star: 2 },
      'I',
      [
        '> S: lambda',
        'S > I: beta * S * I / (N0 * S_star)',
        'I > force: k1 * I',
        ...deaths('S I force', 'a1'),
      ],
    );
    const symbolic = inSymbols(model);
    const own = [...Object.keys(model.parameters), ...Object.keys(model.compartments)];
    const added = [...Object.keys(symbolic.where), symbolic.characteristic.endemic.variable];
    expect(added.filter((name) => own.includes(name))).toEqual([]);
    expectFormulasHold(model, symbolic, shaken(model, DRAWS));
  });

  test('the order is a symbol', () => {
    const symbolic = inSymbols(openSir('beta^order * S * I'), { order: 0.8 });
    expect(symbolic.r0.text).toBe('Lambda * beta^order / (mu * k1)');
  });
});

/** A chain of infected stages with random further moves, open or closed, and one or two infections. */
const randomEpidemic = fc
  .record({
    healthy: fc.integer({ min: 1, max: 3 }),
    ill: fc.integer({ min: 1, max: 3 }),
    isOpen: fc.boolean(),
    over: fc.constantFrom('size', 'size', 'N', '(size + a * I0)'),
    infections: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(), between(1, 6)), {
      minLength: 1,
      maxLength: 2,
    }),
    moves: fc.array(fc.tuple(fc.nat(), fc.nat(), between(0.05, 1)), { maxLength: 3 }),
  })
  .map(({ healthy, ill, isOpen, over, infections, moves }) => {
    const [S, I] = [
      ['S', healthy],
      ['I', ill],
    ].map(([letter, n]) => Array.from({ length: n }, (_, k) => letter + k));
    const [all, parameters] = [[...I, ...S], { size: 1000, a: 2, mu: 0.03 }];
    const rate = (value) => {
      const name = `r${Object.keys(parameters).length}`;
      parameters[name] = value;
      return name;
    };
    const any = (names, k) => names[k % names.length];
    const flows = [
      ...(isOpen ? ['> S0: mu * size', ...deaths(all.join(' ')), `I0 >: ${rate(0.1)} * I0`] : []),
      ...infections.map(([s, to, by, k], n) => {
        const from = n === 0 ? 'S0' : any(S, s);
        return `${from} > ${n === 0 ? 'I0' : any(I, to)}: ${rate(k)} * ${from} * ${any(I, by)} / ${over}`;
      }),
      ...[...I, ...S.slice(1), 'S0'].flatMap((to, k, ring) =>
        k > 0 ? `${ring[k - 1]} > ${to}: ${rate(0.2 + 0.13 * k)} * ${ring[k - 1]}` : [],
      ),
      ...moves.flatMap(([a, b, k]) => {
        const from = any(all, a);
        const to = any(S.includes(from) ? S : all, b);
        return from === to ? [] : `${from} > ${to}: ${rate(k)} * ${from}`;
      }),
    ];
    const start = Object.fromEntries(all.map((name) => [name, 100]));
    return flowModel(start, parameters, I.join(' '), flows, {
      definitions: { N: all.join(' + ') },
    });
  });

test('every formula of a random model equals the numbers at other random parameters', () => {
  const counts = { all: 0, r0: 0, endemic: 0 };
  const check = (model, draws) => {
    const symbolic = inSymbols(model);
    expectFormulasHold(model, symbolic, shaken(model, draws));
    expect(symbolic.notes.join()).not.toMatch(/form changes/);
    expect(symbolic.endemic === null).toBe(
      symbolic.notes.some((note) => note.startsWith('The endemic state has')),
    );
    counts.all++;
    counts.r0 += Number(symbolic.r0 !== null);
    counts.endemic += Number((symbolic.endemic ?? symbolic.endemicPolynomial) !== null);
  };
  const draws = fc.array(between(0, 1), { minLength: 7, maxLength: 7 });
  fc.assert(fc.property(randomEpidemic, draws, check), {
    numRuns: 30 * Number(process.env.RUNS ?? 1),
  });
  expect(counts.r0).toBe(counts.all);
  expect(counts.endemic).toBeGreaterThan(0.6 * counts.all);
});

describe('what a formula takes for granted', () => {
  test('a rate that is a difference may be negative, and so has a condition', () => {
    const model = flowModel(
      { S: 3, I: 1 },
      { a: 1, b: 0.5, r: 'a - b', K: 9, beta: 1, alpha: 2 },
      'I',
      ['> S: r * S * (1 - S / K)', 'S > I: beta * S * I', 'I >: alpha * I'],
    );
    expect(texts(inSymbols(model).conditions.diseaseFree)).toContain('r > 0');
  });

  test('deaths from the disease of 0 are held if more would end the endemic state', () => {
    const { flows, parameters } = models.sir;
    const model = defineModel({
      ...models.sir,
      parameters: { ...parameters, mu: 0.02, d: 0 },
      flows: [...flows, { from: 'I', rate: 'd * I' }],
    });
    const { endemic, notes } = inSymbols(model);
    expect([endemic.S.text, notes]).toEqual(['N0 / R0', [expect.stringMatching(/take d = 0,/)]]);
  });

  test('a branch is noted', () => {
    expect(inSymbols(openSir('beta * min(S, 50) * I')).notes[0]).toMatch(/each min, max or if/);
  });

  test('hosts and vectors keep a total each, even if they are as many', () => {
    const model = flowModel({ S: 99, I: 1, U: 100, W: 0 }, { a: 1, r: 0.1, g: 0.2 }, 'I W', [
      ...[
        'S > I: a * S * W / (S + I)',
        'I > S: r * I',
        'U > W: a * U * I / (S + I)',
        'W > U: g * W',
      ],
    ]);
    expect(inSymbols(model).r0.text).toBe('sqrt(a^2 * N2 / (r * g * N1))');
  });

  test('initial values in parameters share out the first cases', () => {
    const model = flowModel(
      { S: 'N * (1 - v) - 1', V: 'N * v', I: 1 },
      { N: 100, v: 0.3, beta: 0.5, e: 0.2, gamma: 0.1 },
      'I',
      [...['S > I: beta * S * I / N', 'V > I: e * beta * V * I / N', 'I >: gamma * I']],
    );
    const symbolic = inSymbols(model);
    expect(symbolic.r0).not.toBeNull();
    expectFormulasHold(model, symbolic, { N: 17, v: 0.6 });
  });

  test('logistic growth with an inflow has the root of a quadratic', () => {
    const model = defineModel({
      compartments: { T: 1000, I: 0, V: 1 },
      parameters: { s: 10, r: 0.03, d: 0.02, K: 1500, k: 2e-5, delta: 0.3, p: 500, c: 2.4 },
      equations: {
        T: 's + r * T * (1 - T / K) - d * T - k * T * V',
        I: 'k * T * V - delta * I',
        V: 'p * I - c * V',
      },
      infected: ['I', 'V'],
    });
    const symbolic = inSymbols(model);
    expect(symbolic.notes).toEqual([]);
    expectFormulasHold(model, symbolic, shaken(model, DRAWS));
  });

  test('of two endemic states the fuller is given', () => {
    const model = defineModel({
      compartments: { x: 100, y: 1, z: 1 },
      parameters: { s: 10, d: 0.1, beta: 0.02, a: 0.5, p: 1, c: 0.2, b: 0.1 },
      equations: {
        x: 's - d * x - beta * x * y',
        y: 'beta * x * y - a * y - p * y * z',
        z: 'c * y * z - b * z',
      },
      infected: ['y'],
    });
    const { endemic, notes } = inSymbols(model);
    expect([endemic.y.text, notes]).toEqual(['b / c', [expect.stringMatching(/There are others/)]]);
  });
});
