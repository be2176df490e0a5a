import { defineModel, mittagLeffler, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin, finalState } from '../support/checks.js';
import { ADAPTIVE, sir } from '../support/epidemics.js';
import { scalar } from '../support/random-models.js';

const timesOf = ({ events }) => events.map(({ t }) => t);
const namesOf = ({ events }) => events.map(({ name }) => name);
const still = (events, rest) => scalar(0, 1, { events, ...rest });

const LOCKDOWN = sir({
  contact: 'beta',
  parameters: { beta: 0.3 },
  events: [
    { name: 'close', when: 'I > 20000', set: { beta: 0.05 } },
    { name: 'open', when: 'I < 5000', set: { beta: 0.3 } },
  ],
});

describe.each(ADAPTIVE)('%s', (method) => {
  it('switches a lockdown on and off', () => {
    const run = simulate(LOCKDOWN, { method, until: 200 });
    expect(namesOf(run)).toEqual(Array(5).fill(['close', 'open']).flat());
    const times = timesOf(run);
    expectWithin(
      [...times.slice(0, 3), times[9]],
      [38.2352494, 64.9264611, 72.4589689, 196.4901687],
      2e-7,
    );
    expectWithin(run.series.R.at(-1), 184088.1133, 2e-3);
  });

  it('finds a condition that holds only within one step', () => {
    const model = scalar('(50 - t) / 1250', 0, { events: [{ when: 'y > 1 - 1e-6' }] });
    expectWithin(timesOf(simulate(model, { method, until: 100, points: 2 })), [49.95], 1e-7);
  });

  it('fires once at each return to the same root', () => {
    const model = scalar(1, 0, { events: [{ when: 'y >= 1', set: { y: 0 } }] });
    expectWithin(timesOf(simulate(model, { method, until: 4.5 })), [1, 2, 3, 4], 1e-12);
  });

  it('fires after a wait, with the values of then, even if the condition has lapsed', () => {
    const model = scalar(1, 0, { events: [{ when: '1 < y < 2', after: 3, set: { y: '10 * y' } }] });
    const run = simulate(model, { method, until: 5 });
    expectWithin([...timesOf(run), ...finalState(run)], [4, 41], 1e-10);
  });

  it.each(['D <= 0', 'D == 0', '!(D > 0)'])(
    'fires once while a switch holds the state at %s',
    (when) => {
      const model = {
        compartments: { D: 5000 },
        flows: [
          { from: 'D', rate: 'if(D > 0, 500, 0)' },
          { to: 'D', rate: 200 },
        ],
        events: [{ when, after: 14, set: { D: 'D + 5000' } }],
      };
      const run = simulate(model, { method, times: [50] });
      expectWithin([...timesOf(run), ...finalState(run)], [50 / 3 + 14, 0], 1e-6);
    },
  );

  it('sees a slide begin and end', () => {
    const model = scalar('2 - t / 2 - 3 * (y > 1)', 0, {
      parameters: { k: 0 },
      events: [
        { when: 'y >= 1', set: { k: 1 } },
        { when: 'y < 1', set: { k: 0 } },
      ],
    });
    expectWithin(timesOf(simulate(model, { method, until: 6 })), [4 - Math.sqrt(12), 4], 1e-6);
  });

  it.each([
    [0, 1, 'y * sin(t) > 0.9'],
    [1, 0, 'sin(y) > 0.9'],
  ])('finds every period of a condition that oscillates (%#)', (rate, start, when) => {
    const run = simulate(scalar(rate, start, { events: [{ when }] }), { method, until: 3000 });
    const exact = Array.from({ length: 478 }, (_, k) => Math.asin(0.9) + 2 * Math.PI * k);
    expectWithin(timesOf(run), exact, 1e-8);
  });

  it('follows a tiny seed in relative terms', () => {
    const model = scalar('0.2 * y', 0, { events: [{ at: 1000, set: { y: 1e-12 } }] });
    const [y] = simulate(model, { method, times: [1020, 1100] }).series.y;
    expectWithin(y / 1e-12 / Math.exp(4), 1, 1e-7);
  });

  it('takes a state off the threshold that holds it', () => {
    const model = scalar('1 - 2 * (y > 1)', 0, { events: [{ at: 3, set: { y: 3 } }] });
    expectWithin(simulate(model, { method, times: [2, 4, 6] }).series.y, [1, 2, 1], 1e-7);
  });
});

describe.each([...ADAPTIVE.map((method) => ({ method })), { method: 'rk4', step: 0.3 }])(
  '%j',
  (options) => {
    it('settles on the cycle of pulse vaccination', () => {
      const [m, p, T] = [0.02, 0.4, 10];
      const model = {
        compartments: { S: 1, V: 0 },
        equations: { S: `${m} - ${m} * S`, V: `-${m} * V` },
        events: [{ at: T, every: T, move: { from: 'S', to: 'V', share: p } }],
      };
      const run = simulate(model, { ...options, until: 600 });
      const growth = Math.exp(m * T);
      const S = ((1 - p) * (growth - 1)) / (p - 1 + growth);
      expectWithin(finalState(run), [S, 1 - S], 1e-8);
      expect(run.events).toHaveLength(60);
    });

    it('fires at the start once, at later times, and at the horizon', () => {
      const run = simulate(still([{ at: [0, 1.5, 3], set: { y: '2 * y' } }]), {
        ...options,
        until: 3,
        points: 3,
      });
      expect(timesOf(run)).toEqual([0, 1.5, 3]);
      expect([...run.series.y]).toEqual([2, 4, 8]);
    });

    it('runs events of one time in order, and sets all values from those before', () => {
      const model = {
        compartments: { a: 1, b: 2 },
        equations: { a: 0, b: 0 },
        events: [
          { at: 1, set: { a: 'b', b: 'a' } },
          { at: 1, set: { a: '10 * a + b' } },
        ],
      };
      expect(finalState(simulate(model, { ...options, until: 3 }))).toEqual([21, 1]);
    });

    it('fires a condition that is true at the start only with atStart', () => {
      const events = [
        { name: 'plain', when: 'y > 0' },
        { name: 'eager', when: 'y > 0', atStart: true },
      ];
      const run = simulate(still(events), { ...options, until: 3 });
      expect(run.events).toEqual([{ name: 'eager', t: 0 }]);
    });

    it('lets one event set off another', () => {
      const events = [
        { name: 'second', when: 'y > 5', set: { y: 'y + 1' } },
        { name: 'first', at: 1.5, set: { y: 10 } },
      ];
      const run = simulate(still(events), { ...options, until: 3 });
      expect([namesOf(run), timesOf(run), finalState(run)]).toEqual([
        ['first', 'second'],
        [1.5, 1.5],
        [11],
      ]);
    });

    it('lets derived parameters follow, and takes times from parameters', () => {
      const model = scalar('double', 0, {
        parameters: { k: 1, double: '2 * k', day: 1 },
        events: [{ at: '2 * day', set: { k: 5 } }],
      });
      const run = (parameters) => finalState(simulate(model, { ...options, until: 3, parameters }));
      expectWithin([run({}), run({ day: 0.5 }), run({ double: 1 })].flat(), [14, 22, 3], 1e-12);
    });
  },
);

it('an output just before a jump is not blurred by it', () => {
  const model = scalar('-y', 1, { events: [{ at: 1, set: { y: 'y + 100' } }] });
  const times = [0.999, 1 - 1e-12, 1, 1.001];
  const exact = times.map((t) => Math.exp(-t) + (t >= 1 ? 100 * Math.exp(1 - t) : 0));
  for (const method of ADAPTIVE)
    expectWithin(simulate(model, { method, times }).series.y, exact, 1e-7);
});

it('pece keeps its order across an event', () => {
  const model = scalar('0.2 * y', 100, { events: [{ at: 10, set: { y: 'y / 100' } }] });
  const [coarse, fine] = [0.1, 0.05].map((step) =>
    Math.abs(finalState(simulate(model, { method: 'pece', step, until: 30 }))[0] / Math.exp(6) - 1),
  );
  expect(coarse).toBeLessThan(0.01);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.75);
});

it('thousands of events at one time all fire', () => {
  const events = Array.from({ length: 3000 }, () => ({ at: 1, set: { y: 'y + 1' } }));
  expect(finalState(simulate(still(events), { until: 2 }))).toEqual([3001]);
});

it('a fixed step tends to the times of a lockdown', () => {
  const run = simulate(LOCKDOWN, { method: 'rk4', step: 1e-4, until: 80 });
  expectWithin(timesOf(run), [38.2352494, 64.9264611, 72.4589689], 1e-3);
});

describe.each([0.3, 0.7, 0.95])('at order %d', (order) => {
  const decay = (t) => (t < 0 ? 0 : mittagLeffler(order, 1, -0.5 * t ** order));
  const model = scalar('-0.5 * y', 1, { events: [{ at: 2, set: { y: 'y + 3' } }] });
  const times = [1, 2, 2.5, 10];

  it.each([
    [{}, 1e-7],
    [{ method: 'pece', step: 1e-4 }, 1e-4],
    [{ method: 'pece', step: 1e-3, memory: 'direct' }, 1e-3],
    [{ method: 'gl', step: 1e-4 }, 1e-3],
    [{ method: 'gl-implicit', step: 1e-4 }, 1e-3],
  ])('a jump keeps the memory under %j', (options, tolerance) => {
    const { y } = simulate(model, { order, times, ...options }).series;
    expectWithin(
      y,
      times.map((t) => decay(t) + 3 * decay(t - 2)),
      tolerance,
    );
  });

  it('a condition fires where the exact solution meets it', () => {
    const events = [{ when: `y < ${decay(2)}`, set: { y: 'y + 3' } }];
    const run = simulate(scalar('-0.5 * y', 1, { events }), { order, until: 3 });
    expectWithin([...timesOf(run), ...finalState(run)], [2, decay(3) + 3 * decay(1)], 1e-6);
  });
});

it('the warning of a negative value names the event whose memory caused it', () => {
  const model = sir({
    contact: 0.6,
    compartments: { V: 0 },
    events: [{ name: 'isolation', at: 20, move: { from: 'I', to: 'V', share: 1 } }],
  });
  expectError(() => simulate(model, { order: 0.8, until: 40 }), 'not-finite', /"isolation"/);
  expect(simulate(model, { order: 0.8, until: 22 }).warnings.join()).toMatch(
    /I .*negative.*"isolation"/,
  );
});

it('a fixed step warns of a condition that waits for the state to equal a value', () => {
  const warnings = (when) =>
    simulate(scalar(1, 0, { events: [{ when }] }), { step: 0.3, until: 3 }).warnings.join();
  expect(warnings('2 * y == 1')).toMatch(/waits for an equality/);
  expect(warnings('y >= 1 && 1 == 1')).toBe('');
});

it('gives each event its own parameters, also after one whose value is computed from others', () => {
  const model = defineModel({
    compartments: { x: 0, y: 0 },
    parameters: { a: 2, b: 3, c: 7 },
    equations: { x: 0, y: 0 },
    events: [
      { at: 1, set: { x: 'x + a * b' } },
      { at: 2, set: { y: 'y + c' } },
    ],
  });
  const { x, y } = simulate(model, { times: [3] }).series;
  expect([x[0], y[0]]).toEqual([6, 7]);
});
