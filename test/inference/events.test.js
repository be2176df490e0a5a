import { defineModel, fit, mittagLeffler, simulate, sweep } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { every, expectRelative, valuesOf } from './support.js';

const sirWith = (events, parameters) =>
  defineModel({
    compartments: { S: 990, I: 10, R: 0 },
    parameters: { beta: 0.4, gamma: 0.1, ...parameters },
    flows: [
      { name: 'infection', from: 'S', to: 'I', rate: 'beta * S * I / 1000' },
      { from: 'I', to: 'R', rate: 'gamma * I' },
    ],
    events,
    infected: ['I'],
  });
const campaign = sirWith([{ at: 'T', move: { from: 'S', to: 'I', share: 'p' } }], { T: 7, p: 0.3 });

/** X = eᵗ until an event takes the share p of it. */
const culled = (trigger) =>
  defineModel({
    compartments: { X: 1 },
    parameters: { p: 0.5, cap: 5 },
    flows: [{ to: 'X', rate: 'X' }],
    events: [{ ...trigger, move: { from: 'X', share: 'p' } }],
  });

describe.each([1, 0.7])('a fit at order %d', (order) => {
  it('recovers the time of an event and the value that it sets, from a closed form', async () => {
    // D^α X = u, where u steps from 2 to 0.5 at t = 11.3.
    const ramp = (t) => Math.max(0, t) ** order * mittagLeffler(order, order + 1, 0);
    const t = every(2, 15);
    const y = t.map((time) => 2 * ramp(time) - 1.5 * ramp(time - 11.3));
    const model = defineModel({
      compartments: { X: 0 },
      parameters: { u: 2, T: 5, later: 1 },
      flows: [{ to: 'X', rate: 'u' }],
      events: [{ name: 'cut', at: 'T', set: { u: 'later' } }],
    });
    const result = await fit(
      model,
      { t, y },
      { observe: { y: 'X' }, estimate: ['T', 'later'], order },
    );
    expectWithin(valuesOf(result), [11.3, 0.5], 1e-6);
    expect(result.trajectory.events).toEqual([{ name: 'cut', t: result.estimates.T.value }]);
    expect(result.warnings).toEqual([]);
  });

  it.each([
    ['a lockdown', { at: 'T', set: { beta: 'p' } }],
    ['a lockdown at a threshold', { when: 'I > 10 * T', set: { beta: 'p' } }],
    ['a jump in what is observed', { at: 'T', move: { from: 'I', to: 'R', share: 'p' } }],
  ])('recovers %s', async (_, event) => {
    const model = sirWith([event], { T: 7, p: 0.3 });
    const truth = { order, times: every(2, 30), parameters: { T: 11.3, p: 0.15 }, rtol: 1e-11 };
    const { t, series } = simulate(model, truth);
    const options = { observe: { y: 'I' }, estimate: ['T', 'p'], order };
    expectWithin(valuesOf(await fit(model, { t, y: series.I }, options)), [11.3, 0.15], 1e-6);
  });

  it('observes Rt, which follows a parameter that an event sets', async () => {
    const model = sirWith([{ at: 11, set: { beta: 'p' } }], { p: 0.3 });
    const truth = { order, times: every(2, 15), parameters: { p: 0.15 }, rtol: 1e-11 };
    const { t, series } = simulate(model, truth);
    const y = series.S.map((S, k) => ((t[k] < 11 ? 4 : 1.5) * S) / 1000);
    const options = {
      observe: { y: 'Rt' },
      estimate: ['beta', 'p'],
      parameters: { beta: 0.3 },
      order,
    };
    expectWithin(valuesOf(await fit(model, { t, y }, options)), [0.4, 0.15], 1e-6);
  });

  it('leaves what an event moves out of an incidence', async () => {
    const times = [...every(2, 3), 7 - 1e-12, ...every(2, 15).slice(3)];
    const { S } = simulate(campaign, { order, times, rtol: 1e-11 }).series;
    const atRows = [990, ...S.filter((_, k) => k !== 3)];
    const y = atRows.slice(1).map((now, k) => atRows[k] - now - (k === 3 ? 0.3 * S[3] : 0));
    const result = await fit(
      campaign,
      { t: every(2, 15), y },
      {
        observe: { y: 'incidence(infection)' },
        estimate: ['beta'],
        parameters: { beta: 0.2 },
        order,
      },
    );
    expectWithin(valuesOf(result), [0.4], 1e-7);
    expectWithin(result.observations.y.fitted, y, 1e-5);
  });
});

describe.each([1, 0.7])('a sweep at order %d', (order) => {
  it('over a threshold and a share agrees with separate runs', async () => {
    const event = { when: 'I > cap', move: { from: 'S', to: 'R', share: 'p' } };
    const model = sirWith([event], { cap: 50, p: 0.5 });
    const run = { order, until: 40, rtol: 1e-10 };
    const vary = { cap: [30, 100, 5000], p: [0.1, 0.4] };
    const { inputs, outputs } = await sweep(model, {
      ...run,
      vary,
      measure: ['final(R)', 'peak(I)'],
    });
    inputs.cap.forEach((cap, k) => {
      const parameters = { cap, p: inputs.p[k] };
      const { series, events } = simulate(model, { ...run, parameters, points: 20_001 });
      expect(events.length > 0).toBe(cap < 1000);
      expectRelative(outputs['final(R)'][k], series.R.at(-1), 1e-8);
      // At each event I is at the threshold, which may be a corner between the outputs.
      const atEvents = events.map(() => cap);
      expectRelative(outputs['peak(I)'][k], Math.max(...series.I, ...atEvents), 1e-7);
    });
  });

  it('finds a peak just before a jump, and one just after', async () => {
    const T = 1.2345;
    const peakOf = async (model) => {
      const measure = ['peak(X)', 'peakTime(X)'];
      const { outputs } = await sweep(model, { order, until: 1.3, vary: { p: [1] }, measure });
      return measure.map((name) => outputs[name][0]);
    };
    expectWithin(await peakOf(culled({ at: T })), [mittagLeffler(order, 1, T ** order), T], 1e-6);
    const dosed = {
      ...culled({ at: T }),
      flows: [{ from: 'X', rate: 'X' }],
      events: [{ at: T, set: { X: 'X + p' } }],
    };
    expectWithin(await peakOf(dosed), [1 + mittagLeffler(order, 1, -(T ** order)), T], 1e-6);
  });

  it('gives the first of the equal peaks at a threshold', async () => {
    const { outputs } = await sweep(culled({ when: 'X > cap' }), {
      order,
      until: 4,
      vary: { cap: [2, 5] },
      measure: ['peak(X)', 'peakTime(X)'],
    });
    expectWithin(outputs['peak(X)'], [2, 5], 1e-7);
    expectWithin(
      outputs['peakTime(X)'].map((t) => mittagLeffler(order, 1, t ** order)),
      [2, 5],
      1e-6,
    );
  });

  it('measures Rt, and an incidence without what an event moves', async () => {
    const measure = ['peak(Rt)', 'final(Rt)', 'final(S)', 'final(incidence(infection))'];
    const { outputs } = await sweep(campaign, { order, until: 20, vary: { p: [0, 0.3] }, measure });
    const [peak, last, S, cases] = measure.map((name) => outputs[name]);
    const [before] = simulate(campaign, { order, times: [7], parameters: { p: 0 } }).series.S;
    expectWithin(peak, [3.96, 3.96], 1e-12);
    expectWithin(
      last,
      S.map((x) => 0.004 * x),
      1e-12,
    );
    expectWithin(cases, [990 - S[0], 990 - S[1] - 0.3 * before], 1e-4);
  });
});

describe('a sweep', () => {
  it('finds a smooth peak beside an event, and among many', async () => {
    const model = defineModel({
      compartments: { X: 0 },
      parameters: { T: 1 },
      equations: { X: '1 - t' },
      events: [
        { at: 'T', set: { X: 'X - 0.01' } },
        { at: 1.5, every: 0.1, set: { X: 'X - 0.01' } },
      ],
    });
    const { outputs } = await sweep(model, {
      until: 3,
      vary: { T: [1.0004, 1.003, 1.2] },
      measure: ['peak(X)', 'peakTime(X)'],
    });
    expectWithin(outputs['peak(X)'], [0.5, 0.5, 0.5], 1e-9);
    expectWithin(outputs['peakTime(X)'], [1, 1, 1], 1e-6);
  });

  it('does not overshoot where the measured expression jumps', async () => {
    const measure = ['peak(if(t < 1.2345, X, 0))'];
    const { outputs } = await sweep(culled({ at: 1.4 }), { until: 1.5, vary: { p: [0] }, measure });
    expectRelative(outputs[measure[0]][0], Math.exp(1.2345), 1e-7);
  });

  it('lists a point whose event fails, and warns that r0 leaves events out', async () => {
    const { failures, warnings, outputs } = await sweep(campaign, {
      until: 20,
      vary: { p: [0.5, 1.5] },
      measure: ['r0', 'final(S)'],
    });
    expectWithin(outputs.r0, [4, 4], 1e-12);
    expect(failures).toMatchObject([{ index: 1, measures: ['final(S)'] }]);
    expect(warnings[0]).toMatch(/without its events \("event 1"\)/);
  });
});
