import { defineModel, models, simulate, sweep } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { expectRejection, expectRelative } from './support.js';

const equation = (x, rest) =>
  defineModel({ compartments: { x: 0 }, parameters: { a: 1 }, equations: { x }, ...rest });

async function peakOf(model, expression, options) {
  const measure = [`peakTime(${expression})`, `peak(${expression})`];
  const { outputs } = await sweep(model, { vary: { a: [1] }, measure, ...options });
  return measure.map((name) => outputs[name][0]);
}

describe('a grid', () => {
  it('runs every combination, and meets the closed forms of SIR', async () => {
    const vary = { beta: { min: 0.2, max: 0.4, points: 3 }, I: [1, 50] };
    const measure = ['r0', 'peak(I)', 'final(S)', 'final(incidence(infection))'];
    const result = await sweep(models.sir, { vary, measure, until: 1000 });
    const { inputs, outputs, grid } = result;
    expect([...inputs.beta]).toEqual([0.2, 0.2, 0.3, 0.3, 0.4, 0.4]);
    expect([...inputs.I]).toEqual([1, 50, 1, 50, 1, 50]);
    expect([...grid.beta]).toEqual([0.2, 0.3, 0.4]);
    inputs.beta.forEach((beta, i) => {
      const [n, left] = [999 + inputs.I[i], outputs['final(S)'][i]];
      const threshold = (0.1 * n) / beta;
      expectRelative(outputs.r0[i], beta / 0.1, 1e-12);
      expectRelative(outputs['peak(I)'][i], n - threshold * (1 + Math.log(999 / threshold)), 1e-7);
      expectRelative(left, 999 * Math.exp((left - n) / threshold), 1e-7);
      expectRelative(outputs['final(incidence(infection))'][i], 999 - left, 1e-9);
    });
    expect(structuredClone(result)).toEqual(result);
    expect(result.prcc).toBeUndefined();
  });

  it('varies the order', async () => {
    // From a separate collocation solver.
    const { outputs } = await sweep(models.mseicr, {
      vary: { order: [0.5, 0.9] },
      measure: ['final(I)'],
    });
    expectWithin(outputs['final(I)'], [0.303116857161, 0.00511561661], 1e-8);
  });

  it('spreads a range over its logarithms', async () => {
    const vary = { beta: { min: 1e-3, max: 1, points: 4, spacing: 'log' } };
    expect([...(await sweep(models.sir, { vary, measure: ['r0'] })).inputs.beta]).toEqual([
      1e-3, 1e-2, 0.1, 1,
    ]);
  });

  it('reports a failed point, and keeps the rest', async () => {
    const model = equation('a * x^2', { compartments: { x: 1 }, until: 1 });
    const options = { vary: { a: [0.5, 2, 0.75] }, measure: ['final(x)', 'final(sqrt(3 - x))'] };
    const { outputs, failures, warnings } = await sweep(model, options);
    expect([...outputs['final(x)']]).toEqual([expect.closeTo(2, 6), NaN, expect.closeTo(4, 6)]);
    expect(failures).toMatchObject([
      { index: 1, measures: options.measure, code: 'not-finite' },
      { index: 2, measures: [options.measure[1]], code: 'not-finite' },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/2 of 3 points failed\. At a = 2: x grows/)]);
  });

  it('keeps the run of a point that has no R0', async () => {
    const { outputs, failures } = await sweep(models.sir, {
      vary: { gamma: [0, 0.1] },
      measure: ['r0', 'final(I)'],
    });
    expect(failures).toMatchObject([{ index: 0, measures: ['r0'] }]);
    expectWithin(outputs['final(I)'][0], 1000, 1e-5);
  });
});

describe('a peak', () => {
  it.each([1.001, 7, 1e4, 1e9])('is found between the samples of a run to %d', async (until) => {
    const model = defineModel({
      compartments: { x: 0, y: 1 },
      parameters: { a: 1 },
      equations: { x: 'y - a * x', y: '-y' },
    });
    expectWithin(await peakOf(model, 'x', { until }), [1, 1 / Math.E], 1e-6);
  });

  it('is found at a corner', async () => {
    const model = equation('if(t < 3.3337, a, -5)', { until: 10 });
    expectWithin(await peakOf(model, 'x'), [3.3337, 3.3337], 1e-6);
  });

  it('is the highest of many', async () => {
    const [time] = await peakOf(equation('cos(t)', { until: 2000 }), 'x - ((t - 1234) / 3000)^2');
    expectWithin(time, Math.PI / 2 + 392 * Math.PI, 1e-4);
  });

  it('is found at a fractional order', async () => {
    // D^½ x = 1 − t has x = (2 √t − 4 t^1.5 / 3) / √π, which is highest at t = ½.
    const peak = await peakOf(equation('a - t', { until: 50, order: 0.5 }), 'x');
    expectWithin(peak, [0.5, (4 * Math.sqrt(0.5 / Math.PI)) / 3], 1e-6);
  });

  it('lies at the start of a fall, and at the horizon of a rise to a plateau', async () => {
    expect(await peakOf(equation('-a', { until: 5 }), 'x')).toEqual([0, 0]);
    expectWithin(await peakOf(equation('a - x', { until: 500 }), 'x'), [500, 1], 1e-7);
  });

  it('is that of the steps of a fixed-step method', async () => {
    const options = { method: 'euler', step: 0.5 };
    const { t, series } = simulate(models.sir, { ...options, points: 321 });
    const top = Math.max(...series.I);
    expectWithin(
      await peakOf(models.sir, 'I', { ...options, vary: { mu: [0] } }),
      [t[series.I.indexOf(top)], top],
      1e-4,
    );
  });
});

describe('samples', () => {
  const vary = { beta: { min: 0.05, max: 0.6 }, gamma: { min: 0.05, max: 0.3 }, I: [1, 5, 20] };
  const study = (options) =>
    sweep(models.sir, { vary, measure: ['peak(I)', 'peakTime(I)'], samples: 60, ...options });

  const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
  const ranks = (xs) =>
    xs.map((x) => xs.filter((y) => y < x).length + (xs.filter((y) => y === x).length + 1) / 2);
  const without = (x, [first, ...rest]) => {
    if (!first) return x;
    const project = (y) =>
      y.map((value, i) => value - (first[i] * dot(y, first)) / dot(first, first));
    return without(project(x), rest.map(project));
  };

  /** The textbook way: the correlation of two sets of residuals. */
  function plainPrcc(inputs, name, output) {
    const kept = (xs) => ranks([...xs].filter((_, i) => !Number.isNaN(output[i])));
    const others = Object.keys(inputs).filter((other) => other !== name);
    const basis = [kept(output).map(() => 1), ...others.map((other) => kept(inputs[other]))];
    const [x, y] = [inputs[name], output].map((values) => without(kept(values), basis));
    return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
  }

  it('fill each stratum once, by the seed', async () => {
    const { inputs } = await study({ seed: 'a' });
    const strata = Array.from(inputs.gamma, (gamma) => Math.floor((60 * (gamma - 0.05)) / 0.25));
    expect(new Set(strata).size).toBe(60);
    expect(inputs.I.filter((value) => value === 5)).toHaveLength(20);
    expect((await study({ seed: 'b' })).inputs).not.toEqual(inputs);
  });

  it('have the partial rank correlations of a plain implementation, with ties and failures', async () => {
    const measure = ['peak(I)', 'peakTime(I)', 'final(sqrt(S - 100))'];
    const { inputs, outputs, prcc, pValues, failures } = await study({ measure });
    expect(failures.length).toBeGreaterThan(5);
    for (const output of measure) {
      for (const name of Object.keys(vary)) {
        expectWithin(prcc[output][name], plainPrcc(inputs, name, outputs[output]), 1e-12);
      }
    }
    expect(pValues['peak(I)'].beta).toBeLessThan(1e-6);
  });

  it('have no correlation where nothing varies, and a full one where one input decides', async () => {
    const { prcc, warnings } = await study({
      measure: ['final(N)', 'final(beta)'],
      vary: { ...vary, I: [1] },
    });
    expect(prcc['final(N)']).toEqual({ beta: null, gamma: null, I: null });
    expect(prcc['final(beta)']).toEqual({ beta: 1, gamma: 0, I: null });
    expect(warnings).toEqual([expect.stringMatching(/no rank correlations for "final\(N\)"/)]);
  });

  it('give the same bits on any number of workers', async () => {
    expect(await study({ workers: 3 })).toEqual(await study({ workers: 1 }));
  });

  it('hear a signal', async () => {
    await expectRejection(
      study({ samples: 1e5, workers: 1, signal: AbortSignal.timeout(50) }),
      'cancelled',
    );
  });
});

it.each([
  [{ vary: {} }, 'invalid-option', /"vary" must give/],
  [{ vary: { bta: [1] } }, 'unknown-name', /Did you mean "beta"/],
  [{ vary: { beta: [] } }, 'invalid-option', /at least one/],
  [{ vary: { beta: 0.3 } }, 'invalid-option', /list of values, or a range/],
  [{ vary: { beta: { min: 1, max: 0 } } }, 'invalid-option', /below/],
  [{ vary: { beta: { min: 0, max: 1, spacing: 'log' } } }, 'invalid-option', /above 0/],
  [{ vary: { beta: { min: 0, max: 1, points: 1e9 } } }, 'limit-exceeded', /points/],
  [{ vary: { order: [0.5, 1.5] } }, 'invalid-option', /at most 1/],
  [{ parameters: { beta: 1 } }, 'invalid-option', /both varied and set/],
  [{ measure: ['max(I)'] }, 'invalid-option', /Unknown measure/],
  [{ measure: ['peak(I) + peak(R)'] }, 'invalid-option', /Unknown measure/],
  [{ measure: ['peak(J)'] }, 'unknown-name', /"J"/],
  [{ measure: ['peak(incidence(infection))'] }, 'invalid-option', /total since the start/],
  [{ parameters: { gamma: 0 } }, 'unsupported', /R0/],
  [{ sample: 5 }, 'unknown-option', /"samples"/],
])('refuses %j', (options, code, message) =>
  expectRejection(
    sweep(models.sir, { vary: { beta: [0.3] }, measure: ['r0'], ...options }),
    code,
    message,
  ),
);
