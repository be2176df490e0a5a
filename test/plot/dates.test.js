import { defineModel, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { expect, it } from 'vitest';
import { named, parse, parts, textsOf } from './read-svg.js';

const LINE = { start: '2020-02-24', compartments: { x: 0 }, equations: { x: 1 } };
const draw = (model, until, options) =>
  parse(plot(simulate(defineModel({ ...LINE, ...model }), { until }), { width: 440, ...options }));
const ticksOf = (figure) => parts(figure, 'x-ticks')[0];

it.each([
  ['hour', 20, ['24 Feb 2020', '06:00', '12:00', '18:00']],
  ['day', 45, ['24 Feb 2020', '9 Mar', '23 Mar', '6 Apr']],
  ['week', 57, ['Mar 2020', 'May', 'Jul', 'Sep', 'Nov', 'Jan 2021', 'Mar']],
  ['month', 40, ['2021', '2022', '2023']],
  ['year', 45, ['2030', '2040', '2050', '2060']],
])('has round dates on an axis in the unit %s, up to %d', (timeUnit, until, labels) => {
  expect(textsOf(ticksOf(draw({ timeUnit }, until)))).toEqual(labels);
});

it('spaces months by their lengths', () => {
  const ticks = named(ticksOf(draw({ start: '2021-01-20' }, 110)), 'text');
  const [february, march, april] = ticks.map(({ x }) => Number(x));
  expect((march - february) / (april - march)).toBeCloseTo(28 / 31, 2);
});

it('dates events, and keeps numbers where there are no round dates', () => {
  const events = [{ name: 'lockdown', at: '2020-03-23' }];
  expect(textsOf(draw({ events }, 45))).toContain('Events: lockdown on 2020-03-23.');
  for (const figure of [draw({}, 45, { logX: true }), draw({}, 1e9)])
    expect(textsOf(figure)).toContain('Time (days since 2020-02-24)');
});
