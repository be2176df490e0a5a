import { defineModel, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { scalar } from '../support/random-models.js';

const EVERY_KIND = [
  { order: 0.8 },
  { order: 0.8, step: 0.1 },
  { order: 0.8, step: 0.1, memory: 'direct' },
  { order: 0.8, step: 0.1, method: 'gl-implicit' },
  { order: 0.8, step: 0.1, method: 'pece' },
  { step: 0.1 },
  { method: 'stiff' },
  {},
];

describe('outputs', () => {
  it('are 501 points by default, as plain data', () => {
    const run = simulate(models.sir);
    expect([run.t.length, run.t[1], run.order, run.timeUnit]).toEqual([501, 0.32, 1, 'day']);
    expect(structuredClone(run)).toEqual(run);
    expect(run.series.I.buffer.byteLength).toBe(501 * 8);
  });

  it('are exactly the times asked for', () => {
    for (const options of EVERY_KIND) {
      const run = simulate(models.sir, { ...options, times: new Float64Array([0.05, 1 / 3, 7]) });
      expect([...run.t]).toEqual([0.05, 1 / 3, 7]);
      expect(run.series.I.every((I, k) => I > (run.series.I[k - 1] ?? 1))).toBe(true);
    }
  });

  it('can be spaced by ratios after the start', () => {
    const { t } = simulate(models.sir, { until: 1000, points: 7, spacing: 'log' });
    expectWithin(t, [0, 0.01, 0.1, 1, 10, 100, 1000], 1e-12);
    expect([...simulate(models.sir, { points: 2, spacing: 'log' }).t]).toEqual([0, 160]);
  });
});

describe.each(EVERY_KIND)('a run with %j', (options) => {
  const run = (extra) => simulate(models.seir, { ...options, ...extra });

  it('repeats bit for bit after other, failed and cancelled runs', () => {
    const first = run();
    simulate(models.mseicr, { order: 0.3, until: 1e6 });
    expectError(
      () => simulate(scalar('y^2'), { ...options, until: 50 }),
      options.method === 'gl-implicit' ? 'no-convergence' : 'not-finite',
    );
    const controller = new AbortController();
    expectError(
      () => run({ signal: controller.signal, onProgress: () => controller.abort() }),
      'cancelled',
    );
    expect(run()).toEqual(first);
  });

  it('is not disturbed by runs inside its progress callback', () => {
    const [shares, inner] = [[], []];
    const onProgress = (share) => {
      shares.push(share);
      inner.push(run({ parameters: { beta: 1 } }));
    };
    expect(run({ onProgress })).toEqual(run());
    expect(inner[0]).toEqual(run({ parameters: { beta: 1 } }));
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect([shares.length > 1, shares[0] >= 0, shares.at(-1)]).toEqual([true, true, 1]);
  });
});

it.each([
  [{ order: 0 }, 'invalid-option', /"order" must be a number above 0 and at most 1, but it is 0/],
  [{ order: 1.2 }, 'invalid-option', /at most 1/],
  [{ order: '0.8' }, 'invalid-option', /the text "0.8"/],
  [{ order: { X: 0.5 } }, 'unknown-name', /The compartments are S, I, R/],
  [{ order: [0.5, 0.9] }, 'invalid-option', /one for each of S, I, R/],
  [{ step: 0 }, 'invalid-option', /above 0/],
  [{ step: NaN }, 'invalid-option', /NaN/],
  [{ step: 1e-300 }, 'limit-exceeded', /Raise "step"/],
  [{ step: 1e-5, memory: 'direct', order: 0.5 }, 'limit-exceeded', /fast memory/],
  [{ method: 'gl' }, 'invalid-option', /needs a "step"/],
  [{ method: 'rk54' }, 'invalid-option', /Did you mean "rk45"/],
  [{ method: 'rk4', step: 1, order: 0.5 }, 'unsupported', /needs order 1/],
  [{ method: 'rk45', step: 1 }, 'invalid-option', /"step" has no effect/],
  [{ step: 1, rtol: 1e-6 }, 'invalid-option', /"rtol" has no effect/],
  [{ order: 0.5, derivative: 'uncorrected' }, 'invalid-option', /one of gl/],
  [{ rtol: 1e-20 }, 'invalid-option', /from 1e-14/],
  [{ untill: 5 }, 'unknown-option', /Did you mean "until"/],
  [{ until: -1 }, 'invalid-option', /not after the start/],
  [{ until: Infinity }, 'invalid-option', /finite/],
  [{ points: 1e9 }, 'limit-exceeded', /fewer/],
  [{ points: 2.5 }, 'invalid-option', /whole number/],
  [{ times: [2, 1] }, 'invalid-option', /must increase/],
  [{ times: [1, NaN] }, 'invalid-option', /"times\[1\]"/],
  [{ times: [-1, 1] }, 'invalid-option', /Lower "from"/],
  [{ times: [1], until: 5 }, 'invalid-option', /Leave out "until"/],
  [{ parameters: { bta: 1 } }, 'unknown-name', /Did you mean "beta"/],
  [{ parameters: { beta: NaN } }, 'invalid-option', /"parameters.beta"/],
  [{ initial: { I: -1 } }, 'invalid-option', /0 or more/],
  [{ onProgress: 1 }, 'invalid-option', /a function/],
  [{ signal: AbortSignal.abort() }, 'cancelled', /cancelled/],
])('refuses %o', (options, code, message) => {
  expectError(() => simulate(models.sir, options), code, message);
});

it('refuses what is no model, and a run with no horizon', () => {
  expectError(() => simulate('sir'), 'invalid-model', /models.sir/);
  expectError(() => simulate(models.nothing), 'invalid-model', /missing/);
  expectError(() => simulate(scalar(1)), 'invalid-option', /no horizon/);
});

describe('a run that fails', () => {
  it('with too large a step says when, and what to change', () => {
    const options = { parameters: { beta: 5 }, order: 0.8, step: 1 };
    const { place } = expectError(
      () => simulate(models.sir, options),
      'not-finite',
      /at t = \d+.*step 1 is.*too large.*Lower "step"/,
    );
    expect(place.time).toBeLessThan(30);
  });

  it.each(['auto', 'rk45', 'stiff'])('at a blow-up gives its time under %s', (method) => {
    const error = expectError(
      () => simulate(scalar('y^2'), { method, until: 2 }),
      'not-finite',
      /y grows without bound near t = 1,/,
    );
    expectWithin(error.place.time, 1, 1e-6);
  });

  it.each([0.1, 0.5, 0.9])('at a blow-up gives its time at order %d', (order) => {
    const { place } = expectError(
      () => simulate(scalar('y^2'), { order, until: 2 }),
      'not-finite',
      /without bound/,
    );
    expect(
      simulate(scalar('y^2'), { order, until: 0.999 * place.time }).series.y.at(-1),
    ).toBeGreaterThan(2);
  });

  it.each([{}, { method: 'stiff' }, { order: 0.7 }])(
    'on an undefined rate names it, with %j',
    (options) => {
      expectError(
        () => simulate(scalar('log(y - 2)'), { ...options, until: 2 }),
        'not-finite',
        /derivative of y is not finite at t = 0/,
      );
      expectError(
        () => simulate(scalar('sqrt(1 - t)'), { ...options, until: 2 }),
        'not-finite',
        /not finite at t = 1\./,
      );
      expectError(
        () => simulate(scalar('y', 1), { ...options, until: 1e4 }),
        'not-finite',
        /without bound/,
      );
    },
  );

  it('for want of steps says how to go on', () => {
    expectError(
      () => simulate(models.sir, { maxSteps: 10 }),
      'too-many-steps',
      /After 10 steps.*"maxSteps"/,
    );
    expectError(
      () => simulate(scalar('-1e9 * (y - cos(t))'), { method: 'rk45', until: 100 }),
      'too-many-steps',
      /"stiff"/,
    );
  });
});

describe('warnings', () => {
  const drain = defineModel({
    compartments: { S: 5, R: 0 },
    flows: [{ from: 'S', to: 'R', rate: 10 }],
    until: 1,
  });

  it.each(EVERY_KIND)(
    'name a compartment that goes negative, which is not clamped, with %j',
    (options) => {
      const run = simulate(drain, options);
      expect(run.warnings).toEqual([expect.stringMatching(/^S went negative at t = /)]);
      expect(run.series.S.at(-1)).toBeLessThan(-4);
    },
  );

  it('leave equations alone, and sound runs of the built-in models', () => {
    expect(simulate(scalar(-1), { until: 5 }).warnings).toEqual([]);
    for (const model of Object.values(models)) {
      for (const options of EVERY_KIND) {
        expect(
          simulate(model, { order: 1, ...options, step: options.step && 0.01, until: 100 })
            .warnings,
        ).toEqual([]);
      }
    }
  });
});
