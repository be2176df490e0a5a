import { defineModel, mittagLeffler, models, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectWithin, finalState, magnitude, relativeDistance } from '../support/checks.js';
import { randomSystem, scalar } from '../support/random-models.js';

const TIGHT = { rtol: 1e-10, atol: 1e-12 };
const ODE_METHODS = ['auto', 'rk45', 'stiff', 'collocation'];

/** Checks a state at the tight tolerances to 1e-9 of its scale, and at the defaults to 1e-5. */
function expectState(model, options, expected) {
  const scale = magnitude(expected);
  expectWithin(finalState(simulate(model, { ...options, ...TIGHT })), expected, 1e-9 * scale);
  expectWithin(finalState(simulate(model, options)), expected, 1e-5 * scale);
}

// Reference values come from SciPy, mpmath and a separate collocation solver.
describe('MSEICR', () => {
  it.each([
    [
      0.5,
      [
        0.170220287089, 1.03625953203, 0.399220232645, 0.303116857161, 0.289698625086,
        0.568902547327,
      ],
    ],
    [
      0.75,
      [
        0.120660425794, 1.093682318828, 0.103512101494, 0.078974386522, 0.062637059033,
        0.286315584693,
      ],
    ],
    [
      0.8,
      [
        0.110536928585, 1.057003286711, 0.052177714453, 0.040101463381, 0.033563470796,
        0.22814737671,
      ],
    ],
    [
      0.9,
      [
        0.095542326471, 0.902767048331, 0.006482525684, 0.00511561661, 0.00556315587,
        0.154987562895,
      ],
    ],
    [
      0.95,
      [
        0.091348683694, 0.830969251923, 0.00173292236, 0.001385180904, 0.001701725599,
        0.137853122386,
      ],
    ],
  ])('at order %d', (order, expected) => expectState(models.mseicr, { order }, expected));

  it.each([0.05, 0.5, 0.8, 0.999])(
    'has the exact total at every output to t = 1e9, at order %d',
    (order) => {
      const { t, series } = simulate(models.mseicr, {
        order,
        until: 1e9,
        spacing: 'log',
        ...TIGHT,
      });
      const totals = t.map((_, k) => Object.values(series).reduce((sum, x) => sum + x[k], 0));
      expectWithin(
        totals,
        t.map((time) => 1 + 2.34 * mittagLeffler(order, 1, -0.0121 * time ** order)),
        1e-10,
      );
    },
  );

  it('resolves a small I beside a large S at t = 1e9, in a few dozen steps', () => {
    const { series, stats } = simulate(models.mseicr, { until: 1e9 });
    expectWithin(series.S.at(-1), 0.78309554752, 1e-9);
    expectWithin(series.I.at(-1) / 1.0430349e-7, 1, 1e-5);
    expect(stats.method).toBe('collocation');
    expect(stats.steps).toBeLessThan(100);
  });

  it('takes the same steps whatever the outputs', () => {
    const [few, many] = [2, 20_001].map((points) => simulate(models.mseicr, { points }));
    expect(many.stats).toEqual(few.stats);
    expect(finalState(many)).toEqual(finalState(few));
  });
});

describe.each(ODE_METHODS)('%s at order 1', (method) => {
  it('SEIV', () => {
    expectState(
      models.seiv,
      { method, until: 100 },
      [295870.73185, 71153.75689, 165529.44607, 200694.38363],
    );
    expectState(
      models.seiv,
      { method },
      [285715.653842, 329150.097189, 783604.725115, 935455.467316],
    );
    const { t, series } = simulate(models.seiv, { method, until: 100, points: 100_001 });
    const peak = series.S.indexOf(magnitude(series.S));
    const trough = series.V.indexOf(series.V.reduce((a, b) => Math.min(a, b)));
    expectWithin(
      [series.S[peak], t[peak], series.V[trough], t[trough]],
      [556928.63, 37.1, 18153.38, 30.84],
      0.01,
    );
  });

  it('HBV', () => {
    const { series } = simulate(models.hbv, { method, times: [5, 50], ...TIGHT });
    expectWithin(
      [series.S[0], series.I[0], series.S[1]],
      [6.378620802, 27.372005685, 2.716996735],
      1e-8,
    );
  });

  it('SIS follows the logistic curve between steps too', () => {
    const { t, series } = simulate(models.sis, { method, ...TIGHT });
    expectWithin(
      series.I,
      t.map((time) => 50 / (1 + 24 * Math.exp(-0.5 * time))),
      1e-9 * 50,
    );
    const critical = simulate(models.sis, { method, parameters: { beta: 0.5 }, ...TIGHT });
    expectWithin(
      critical.series.I,
      t.map((time) => 100 / (0.5 * time + 50)),
      1e-9 * 2,
    );
  });

  it('follows the infected through a trough of 1e-50 to the next outbreak', () => {
    const parameters = { mu: 1e-4, beta: 0.3, gamma: 0.1 };
    const logarithmic = defineModel({
      compartments: { S: 999, logI: 0 },
      parameters,
      equations: {
        S: 'mu * (1000 - S) - beta * S * exp(logI) / 1000',
        logI: 'beta * S / 1000 - gamma - mu',
      },
    });
    const { logI } = simulate(logarithmic, { until: 12_000, rtol: 1e-12, atol: 1e-12 }).series;
    expect(Math.min(...logI)).toBeLessThan(Math.log(1e-50));
    const { I } = simulate(models.sir, { method, parameters, until: 12_000 }).series;
    expectWithin(I.map(Math.log), logI, 1e-3);
  });

  it('does not chase a compartment that is rounding noise', () => {
    const run = simulate(scalar('1 - exp(y)'), { method, until: 500 });
    expectWithin(
      run.series.y,
      run.t.map((t) => -Math.log1p((Math.exp(-1) - 1) * Math.exp(-t))),
      1e-7,
    );
    expect(run.stats.steps).toBeLessThan(2000);
  });
});

describe('D^α y = −λ y', () => {
  it.each([0.05, 0.1, 0.3, 0.5, 0.6, 0.8, 0.9, 0.99, 0.999])(
    'follows the Mittag-Leffler function at order %d',
    (order) => {
      for (const [rate, until] of [
        [1, 1],
        [1, 1e6],
        [10, 5],
        [1e6, 100],
      ]) {
        for (const spacing of ['linear', 'log']) {
          const options = { order, until, spacing, points: 101 };
          const tight = simulate(scalar(`-${rate} * y`), { ...options, ...TIGHT });
          const exact = tight.t.map((t) => mittagLeffler(order, 1, -rate * t ** order));
          expectWithin(tight.series.y, exact, 1e-9);
          expectWithin(simulate(scalar(`-${rate} * y`), options).series.y, exact, 1e-7);
        }
      }
    },
  );

  it('is right at outputs very near the start', () => {
    const { t, series } = simulate(scalar('-y'), {
      order: 0.1,
      times: [1e-40, 1e-12, 1],
      ...TIGHT,
    });
    expectWithin(
      series.y,
      t.map((time) => mittagLeffler(0.1, 1, -(time ** 0.1))),
      1e-9,
    );
  });

  it('grows rightly for λ < 0', () => {
    const { t, series } = simulate(scalar('y'), { order: 0.6, until: 50, ...TIGHT });
    expectWithin(
      t.map((time, k) => series.y[k] / mittagLeffler(0.6, 1, time ** 0.6) - 1),
      t.map(() => 0),
      1e-9,
    );
  });
});

it.each([
  ['collocation', 0.8],
  ['collocation', 0.3],
  ['rk45', 1],
  ['stiff', 1],
])('%s at order %d: tighter tolerances give smaller errors', (method, order) => {
  let last = Infinity;
  for (const rtol of [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]) {
    const { t, series } = simulate(scalar('-y'), {
      method,
      order,
      until: 20,
      rtol,
      atol: rtol / 100,
    });
    const error = magnitude(
      t.map((time, k) => series.y[k] - mittagLeffler(order, 1, -(time ** order))),
    );
    expect(error).toBeLessThan(Math.min(last, 2 * rtol));
    last = error;
  }
});

describe('mixed orders', () => {
  it('match a closed form, with order 1 among them', () => {
    // I^b of E(a, 1)(−t^a) is t^b E(a, 1 + b)(−t^a).
    const model = defineModel({
      compartments: { x: 1, y: 0, z: 2 },
      equations: { x: '-x', y: 'x', z: 'x' },
    });
    const { t, series } = simulate(model, {
      order: { x: 0.6, y: 0.25 },
      until: 1000,
      spacing: 'log',
      ...TIGHT,
    });
    const integral = (b) => t.map((time) => time ** b * mittagLeffler(0.6, 1 + b, -(time ** 0.6)));
    expectWithin(series.y, integral(0.25), 1e-9);
    expectWithin(
      series.z.map((z) => z - 2),
      integral(1),
      1e-9 * 20,
    );
  });

  // One order and mixed orders solve their stages in different ways.
  it.each([0.02, 0.3, 0.99])(
    'that differ by rounding from %d agree with that one order',
    (order) => {
      const options = { until: 1e6, spacing: 'log', parameters: { rho: 20 }, ...TIGHT };
      const mixed = simulate(models.mseicr, {
        ...options,
        order: [order + 1e-15, ...Array(5).fill(order)],
      });
      expectWithin(
        relativeDistance(mixed, simulate(models.mseicr, { ...options, order })),
        0,
        1e-9,
      );
    },
  );

  it('agree with pece on random models, and with a tighter run', () => {
    const check = ({ model }) => {
      const options = { times: [2, 5, 10] };
      const run = simulate(model, { ...options, ...TIGHT });
      expect(
        relativeDistance(run, simulate(model, { ...options, method: 'pece', step: 5e-4 })),
      ).toBeLessThan(2e-4);
      expect(relativeDistance(run, simulate(model, { ...options, rtol: 1e-13 }))).toBeLessThan(
        1e-9,
      );
    };
    fc.assert(fc.property(randomSystem, check), { numRuns: 40 });
  });
});

describe('oscillations', () => {
  const brusselator = defineModel({
    compartments: { x: 1.2, y: 2.8 },
    equations: { x: '1 - 4 * x + x^2 * y', y: '3 * x - x^2 * y' },
    order: 0.8,
  });

  it('a fractional limit cycle is followed for 50 periods, in steps linear in the horizon', () => {
    const run = simulate(brusselator, { until: 400, points: 4001 });
    const { x } = run.series;
    expect(x.filter((value, k) => value > 1.2 && x[k - 1] <= 1.2).length).toBeGreaterThanOrEqual(
      50,
    );
    expect(
      relativeDistance(run, simulate(brusselator, { until: 400, points: 4001, rtol: 1e-12 })),
    ).toBeLessThan(1e-6);
    const fine = simulate(brusselator, { until: 400, points: 4001, method: 'pece', step: 5e-4 });
    expect(relativeDistance(run, fine)).toBeLessThan(2e-3);
    expectWithin(simulate(brusselator, { until: 4000 }).stats.steps / run.stats.steps, 10, 1);
  });

  it.each(ODE_METHODS)('%s keeps the invariant of Lotka–Volterra', (method) => {
    const model = defineModel({
      compartments: { x: 3, y: 1 },
      equations: { x: 'x - x*y', y: 'x*y - y' },
    });
    const { x, y } = simulate(model, { method, until: 400, ...TIGHT }).series;
    expectWithin(
      x.map((v, k) => v - Math.log(v) + y[k] - Math.log(y[k])),
      x.map(() => 4 - Math.log(3)),
      1e-7,
    );
  });
});

describe('stiffness', () => {
  const robertson = defineModel({
    compartments: { A: 1, B: 0, C: 0 },
    flows: [
      { from: 'A', to: 'B', rate: '0.04 * A' },
      { from: 'B', to: 'A', rate: '1e4 * B * C' },
      { from: 'B', to: 'C', rate: '3e7 * B^2' },
    ],
  });

  it.each(['auto', 'stiff'])("%s solves Robertson's problem", (method) => {
    const { series, stats, warnings } = simulate(robertson, { method, times: [40, 1e11] });
    // From SciPy's Radau at rtol 1e-12.
    expectWithin(
      [series.A[0] / 0.7158270687, series.B[0] / 9.185534765e-6, series.A[1] / 2.08334015e-8],
      [1, 1, 1],
      1e-6,
    );
    expect([stats.method, stats.steps < 1000, warnings]).toEqual(['stiff', true, []]);
  });

  it('auto stays explicit on a mild problem', () => {
    expect(simulate(models.sir).stats.method).toBe('rk45');
  });

  it('auto follows a problem that is stiff only for a while', () => {
    const model = scalar('-if(10 < t < 20, 1e7, 0.1) * (y - cos(t)) - sin(t)');
    const { t, series, stats } = simulate(model, { until: 100 });
    expectWithin(series.y, t.map(Math.cos), 1e-7);
    expect(stats.steps).toBeLessThan(3000);
  });

  it.each([0.3, 0.9])('collocation conserves the total of a stiff system at order %d', (order) => {
    const { t, series, stats } = simulate(robertson, { order, until: 1e9, spacing: 'log' });
    expectWithin(
      t.map((_, k) => series.A[k] + series.B[k] + series.C[k]),
      t.map(() => 1),
      1e-9,
    );
    expect(stats.steps).toBeLessThan(500);
  });
});
