import { analyze, bifurcation, defineModel, models, simulate, threshold } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { plainFloquet } from '../support/plain-floquet.js';
import { expectRelative } from './checks.js';
import { deaths, flowModel } from './models.js';

const WAVE = '(1 + e * cos(2 * pi * t / T))';
const wave = (t, e = 0.8, period = 365) => 1 + e * Math.cos((2 * Math.PI * t) / period);
const usual = { b: 0.4, e: 0.8, T: 365, gamma: 0.2 };

const seir = (beta, parameters) =>
  flowModel({ S: 999, E: 0, I: 1, R: 0 }, { ...usual, sigma: 0.1, ...parameters }, 'E I', [
    `S > E: ${beta} * S * I / (S + E + I + R)`,
    'E > I: sigma * E',
    'I > R: gamma * I',
  ]);

const sir = (beta, parameters, flows = [], events = []) =>
  flowModel(
    { S: 999, I: 1, R: 0 },
    { ...usual, ...parameters },
    'I',
    [`S > I: ${beta} * S * I / 1000`, 'I > R: gamma * I', ...flows],
    { events },
  );

const reference = seir(`b * ${WAVE}`, { T: 30 });
const r0Of = (model, season = 365, options = {}) => analyze(model, { season, ...options }).r0;

describe('the seasonal R0', () => {
  test('of SEIR is the reference value, and not that of the mean', () => {
    const result = analyze(reference, { season: 30 });
    expectWithin(result.r0, 1.8990958, 1e-7);
    expect(result).toMatchObject({
      diseaseFree: { state: { S: 1000, E: 0, I: 0, R: 0 }, unique: false },
      r0Formula: null,
      equilibria: [],
      warnings: [],
    });
    expect(result.notes[0]).toMatch(/averaged rates would give 2,/);
    expect(result.notes[1]).toMatch(/no elasticity for T:/);
    expectRelative(r0Of(reference, 90), result.r0, 1e-9);
    expectRelative(r0Of(reference, 30, { parameters: { b: 4e8 } }), 1e9 * result.r0, 1e-9);

    const plain = (sigma) =>
      plainFloquet(
        (t, [E, I], s) => [(0.4 * wave(t, 0.8, 30) * I) / s - sigma * E, sigma * E - 0.2 * I],
        2,
        30,
        { steps: 120 },
      );
    const slope = Math.log(plain(0.101) / plain(0.1 / 1.01)) / (2 * Math.log(1.01));
    expectWithin([result.sensitivity.b, result.sensitivity.sigma], [1, slope], 1e-4);
  });

  test.each([
    ['a wave', `b * ${WAVE}`, {}, 2],
    ['multipliers beyond a double', `b * ${WAVE}`, { b: 40, gamma: 20 }, 2],
    ['a rounded π', 'b * (1 + e * cos(2 * 3.141593 * t / 365))', {}, 2],
    ['|sin|', 'b * abs(sin(pi * t / 365))', {}, 4 / Math.PI],
    ['terms', 'if(mod(t, 365) < 200, b, 0)', {}, 400 / 365],
    ['terms by floor', 'if(t - 365 * floor(t / 365) < 200, b, 0)', {}, 400 / 365],
    ['a short pulse', 'if(mod(t - 100, 365) < 0.1, 1000 * b, 0)', {}, 200 / 365],
    ['a schedule', 'b', { b: { times: [0, 100, 365], values: [0.6, 0.2, 0.6] } }, 113 / 73],
    ['a trend that is off', `b * ${WAVE} * (1 + k * t)`, { k: 0 }, 2],
  ])('of SIR is that of the mean: %s', (_, beta, parameters, r0) => {
    expectRelative(r0Of(sir(beta, parameters)), r0, 1e-6);
  });

  test('of SEIR with school terms, and with a period so short that the mean holds', () => {
    const terms = (t, [E, I], s) => [((t < 200 ? 0.9 : 0.1) * I) / s - 0.1 * E, 0.1 * E - 0.2 * I];
    expectRelative(
      r0Of(seir('if(mod(t, 365) < 200, 0.9, 0.1)')),
      plainFloquet(terms, 2, 365),
      1e-6,
    );
    expectRelative(r0Of(seir(`b * ${WAVE}`, { T: 0.01 }), 0.01), 2, 1e-7);
  });

  test('of strains is the larger, though each outgrows the other by e^1000', () => {
    const model = flowModel({ S: 1, I: 0, J: 0 }, { T: 365 }, 'I J', [
      'S > I: 20 * (1 + sin(2 * pi * t / T)) * S * I',
      'S > J: 21 * (1 - sin(2 * pi * t / T)) * S * J',
      'I > S: 10 * I',
      'J > S: 10 * J',
    ]);
    expectRelative(r0Of(model), 2.1, 1e-9);
  });

  test('of equations, with no transmission at t = 0 and with terms in another order', () => {
    const model = defineModel({
      compartments: { S: 999, E: 0, I: 1, cost: 0 },
      definitions: { beta: '4e-4 * (1 - cos(2 * pi * t / 30))' },
      equations: {
        S: '-beta * S * I',
        E: 'I * S * beta - 0.1 * E',
        I: '0.1 * E - 0.2 * I',
        cost: 'exp(-t) * I',
      },
      newInfections: { E: 'beta * S * I' },
      infected: ['E', 'I'],
    });
    expectRelative(r0Of(model, 30), r0Of(reference, 30, { parameters: { e: 1 } }), 1e-8);
  });

  test('of groups with opposite seasons', () => {
    const model = defineModel({
      strata: { side: ['north', 'south'] },
      compartments: { S: 1, I: 0 },
      parameters: {
        e: { by: 'side', values: [0.8, -0.6] },
        C: {
          by: ['side', 'side'],
          values: [
            [0.4, 0.01],
            [0.02, 0.3],
          ],
        },
      },
      flows: [
        { from: 'S', to: 'I', rate: '(1 + e * cos(2 * pi * t / 365)) * S * mix(C, I)' },
        { from: 'I', to: 'S', rate: '0.2 * I' },
      ],
      infected: ['I'],
    });
    const rates = (t, [n, m], s) => [
      (wave(t) * (0.4 * n + 0.01 * m)) / s - 0.2 * n,
      (wave(t, -0.6) * (0.02 * n + 0.3 * m)) / s - 0.2 * m,
    ];
    const { r0, sensitivity } = analyze(model, { season: 365 });
    expectRelative(r0, plainFloquet(rates, 2, 365), 1e-6);
    expect(sensitivity.C).toBe(1);
  });

  test('of constant rates is the ordinary one, at any order', () => {
    for (const model of [models.seiv, models.malaria]) {
      const [seasonal, ordinary] = [analyze(model, { season: 7, order: 0.8 }), analyze(model)];
      expectRelative(seasonal.r0, ordinary.r0, 1e-7);
      expectWithin(Object.values(seasonal.sensitivity), Object.values(ordinary.sensitivity), 2e-4);
      expect(seasonal.diseaseFree.unique).toBe(ordinary.diseaseFree.unique);
    }
  });
});

describe('a periodic disease-free state', () => {
  test('seasonal births, which settle over a lifetime', () => {
    const model = sir('b', { mu: 4e-5 }, [`> S: 0.08 * ${WAVE}`, ...deaths('S I R')]);
    const { r0, diseaseFree } = analyze(model, { season: 365 });
    expectRelative(r0, 0.8 / 0.20004, 1e-8);
    const atStart = 2000 + (0.064 * 4e-5) / (4e-5 ** 2 + ((2 * Math.PI) / 365) ** 2);
    expectRelative(diseaseFree.state, [atStart, 0, 0], 1e-8);
    expect(diseaseFree.unique).toBe(true);
  });

  test('births per head, which keep the total only from year to year', () => {
    const model = sir('b', { mu: 0.003 }, [`> S: mu * ${WAVE} * (S + I + R)`, ...deaths('S I R')]);
    // N = 1000 exp(x sin ωt), whose mean is 1000 I₀(x).
    const x = (0.003 * 0.8 * 365) / (2 * Math.PI);
    const bessel = 1 + x ** 2 / 4 + x ** 4 / 64 + x ** 6 / 2304;
    expectRelative(r0Of(model, 365, { initial: { S: 99, R: 900 } }), (0.4 * bessel) / 0.203, 1e-7);
  });

  test('of two stable states, the one that the start leads to', () => {
    const growth = `> S: 1e-4 * ${WAVE} * S * (S / 900 - 1) * (1 - S / 5000)`;
    expectRelative(r0Of(sir('b', { T: 7 }, [growth]), 7), 10, 1e-6);
  });

  test('with seasonal vectors, a run grows just if R0 is above 1', () => {
    const model = flowModel({ Sh: 1000, Ih: 0, Sv: 10, Iv: 0 }, { a: 0.3, e: 1, T: 365 }, 'Ih Iv', [
      'Sh > Ih: a * Sh * Iv / 1000',
      'Ih > Sh: 0.05 * Ih',
      'Sv > Iv: a * Sv * Ih / 1000',
      `> Sv: 0.3 * ${WAVE} * (Sv + Iv)`,
      ...deaths('Sv Iv', '(0.1 + (Sv + Iv) / 5000)'),
    ]);
    const a = 0.3 / r0Of(model);
    const growth = (factor) => {
      const options = { parameters: { a: a * factor }, initial: { Ih: 1e-30 } };
      const [before, after] = simulate(model, { ...options, times: [1095, 1460] }).series.Ih;
      return after / before;
    };
    expect(growth(1.00001)).toBeGreaterThan(1);
    expect(growth(0.99999)).toBeLessThan(1);
  });
});

describe('recurring events', () => {
  const pulse = (rest) => ({
    at: 0,
    every: 100,
    move: { from: 'S', to: 'R', share: 'p' },
    ...rest,
  });
  const vaccinated = (...events) =>
    sir('b', { mu: 0.01, p: 0.4 }, ['> S: 10', ...deaths('S I R')], events);
  // S relaxes towards 1000 between pulses.
  const meanShare = (p) => 1 - (p * (Math.E - 1)) / (Math.E - 1 + p);

  test.each([
    [{}, 100],
    [{ at: 1030, after: 5 }, 300],
    [{ move: undefined, set: { S: '(1 - p) * S', R: 'R + p * S' } }, 100],
  ])('pulse vaccination lowers R0 with the mean of S: %j', (rest, season) => {
    const { r0, warnings } = analyze(vaccinated(pulse(rest)), { season });
    expectRelative(r0, (0.4 / 0.21) * meanShare(0.4), 1e-9);
    expect(warnings).toEqual([]);
  });

  test('the share that stops invasion', () => {
    const { value, warnings } = threshold(vaccinated(pulse()), { parameter: 'p', season: 100 });
    expectRelative(meanShare(value), 0.21 / 0.4, 1e-8);
    expect(warnings).toEqual([]);
  });

  test('a pulse that removes cases', () => {
    const cull = (share) => sir('b', {}, [], [{ at: 3, every: 10, move: { from: 'I', share } }]);
    expectRelative([r0Of(cull(0.9), 10), r0Of(cull(1), 10)], [4 / (2 + Math.log(10)), 0], 1e-9);
  });

  test('a pulse that moves cases to a stage that infects half as fast', () => {
    const model = flowModel(
      { S: 1, I: 0, Q: 0 },
      {},
      'I Q',
      ['S > I: 0.4 * S * (I + Q / 2)', 'I > S: 0.2 * I', 'Q > S: 0.2 * Q'],
      { events: [{ at: 3, every: 10, move: { from: 'I', to: 'Q', share: 1 } }] },
    );
    // From (0, 1), the total grows by e^(−2) (1 + (e^(4/s) − 1) / 2) in a period.
    expectRelative(r0Of(model, 10), 4 / Math.log(2 * Math.E ** 2 - 1), 1e-9);
  });

  test('other events are left out, with a warning', () => {
    const lockdown = { name: 'lockdown', at: 5, every: 100, set: { b: 0 } };
    const { r0, warnings } = analyze(vaccinated(lockdown, pulse()), { season: 100 });
    expectRelative(r0, (0.4 / 0.21) * meanShare(0.4), 1e-9);
    expect(warnings).toEqual([expect.stringMatching(/without "lockdown",/)]);
  });
});

describe('no seasonal R0', () => {
  const forced = `b * ${WAVE}`;
  const births = (rate) => [`> S: ${rate} * ${WAVE} * (S + I + R)`, ...deaths('S I R', 4e-5)];
  const event = (rest) => sir(forced, {}, [], [{ at: 0, every: 365, ...rest }]);
  test.each([
    ['another period', sir(forced, { T: 365.25 }), /cos.* does not repeat after 365/],
    ['a pulse every other year', sir('if(mod(t - 500, 730) < 0.1, 9, b)'), /does not repeat/],
    ['a slow cycle', sir(`${forced} * if(mod(t, 36500) < 30000, 1, 2)`), /does not repeat/],
    ['a late change', sir(`${forced} * if(t > 9000, 0.5, 1)`), /does not repeat/],
    ['a lockdown', sir('b', { b: { times: [0, 30], values: [1, 0] } }), /ends at t = 30/],
    ['a later one', sir('b', { b: { times: [0, 400], values: [1, 0] } }), /0 at t = 400/],
    ['another interval', event({ every: 100, set: { S: 'S / 2' } }), /recurs every 100/],
    ['pulses of imports', event({ set: { I: 'I + 1' } }), /brings new cases/],
    ['pulses of infection', event({ move: { from: 'S', to: 'I', share: 'I / 9' } }), /new cases/],
    ['imports', sir(forced, {}, ['> I: 0.1']), /imported cases/],
    ['a power of I', sir(`${forced} * I^0.01`), /not in proportion/],
    ['a negative rate', sir(forced, { e: 1.01 }), /new infections of I negative/],
    ['no recovery', sir(forced, { gamma: 0 }), /not finite/],
    ['a growing population', sir('b', {}, births(5e-5)), /S would never repeat/],
    ['a shrinking one', sir('b', {}, births(3e-5)), /end up empty/],
    ['order 0.9', defineModel({ ...sir(forced), order: 0.9 }), /below order 1/],
  ])('with %s', (_, model, reason) => {
    expect(analyze(model, { season: 365 })).toMatchObject({
      r0: null,
      warnings: [expect.stringMatching(reason)],
    });
  });

  test('bad options', () => {
    expectError(() => analyze(reference, { season: 30, at: 0 }), 'invalid-option', /Leave one/);
    expectError(() => analyze(reference, { season: 0 }), 'invalid-option', /season/);
    const along = { parameter: 'b' };
    expectError(() => bifurcation(reference, { ...along, season: 30 }), 'unsupported', /threshold/);
    expectError(() => threshold(reference, along), 'unsupported', /period as "season"/);
    expectError(() => threshold(reference, { ...along, season: 31 }), 'unsupported', /not repeat/);
  });
});

test('the seasonal threshold of transmission, and none for an amplitude up to 1', () => {
  const { value } = threshold(reference, { parameter: 'b', season: 30, max: 1 });
  expectRelative(value, 0.4 / 1.8990958, 1e-7);
  const { max, warnings } = threshold(reference, { parameter: 'e', season: 30 });
  expect([max, warnings]).toEqual([1, [expect.stringMatching(/Even e = 1 leaves R0 at 1.83/)]]);
});

test('a term of "newInfections" that the equation lacks is refused', () => {
  const model = {
    compartments: { S: 999, I: 1 },
    definitions: { beta: '0.3 * (1 - cos(2 * pi * t / 30))' },
    equations: { S: '-beta * S * I / 1000', I: 'beta * S * I / 1000 - 0.1 * I' },
    newInfections: { I: 'beta * S * I' },
    infected: ['I'],
  };
  const { r0, warnings } = analyze(model, { season: 30 });
  expect([r0, warnings.join()]).toEqual([
    null,
    expect.stringMatching(/is not in the equation of I/),
  ]);
});

test('a season may act on a matrix with a row of zeros', () => {
  const M = { by: ['age', 'age'], values: [[3, 0], [0, 0]] }; // prettier-ignore
  const flows = ['S > I: S * (I + if(mod(t, 2) < 1, 1, 0) * mix(M, I))', 'I > S: I'];
  const model = flowModel({ S: 1, I: 0 }, { M }, 'I', flows, { strata: { age: 2 } });
  expectRelative(r0Of(model, 2), 2.5, 1e-7);
});
