import { expect, it } from 'vitest';
import { decimal, numeral } from '../../src/plot/draw/numbers.ts';
import { yScale } from '../../src/plot/draw/scale.ts';

const read = (label) =>
  typeof label === 'string'
    ? label
    : label.map(({ text, shift }) => (shift ? `^${text}` : text)).join('');

it.each([
  [0, '0'],
  [-0.0012345, '−0.00123'],
  [1234, '1230'],
  [9999.6, '10,000'],
  [-1e7, '−10^7'],
  [1.1e-7, '1.1×10^−7'],
  [9.999e20, '10^21'],
  [-Number.MAX_VALUE, '−1.8×10^308'],
])('writes %d as %s', (value, text) => expect(read(numeral(value))).toBe(text));

it('groups four digits only beside five', () => {
  expect([decimal(5000, 0), decimal(5000, 1, 1e4)]).toEqual(['5000', '5,000.0']);
});

it.each([
  [{}, [0, 3e30], [0, 1e30, 2e30, 3e30]],
  [{}, [0, 6e-301], [0, 2e-301, 4e-301, 6e-301]],
  [{}, [-1.7e308, 1.7e308], [-1e308, 0, 1e308]],
  [{}, [-1.7e308, -1.7e308], [-1.5e308, -1e308, -5e307, 0]],
  [{ log: true, tight: true }, [1.5e-310, 4.5e-310], [2e-310, 4e-310]],
])('has round ticks on the axis %j over %j', (axis, range, ticks) => {
  expect(yScale(axis, [range], 108, 50).ticks.map(({ value }) => value)).toEqual(ticks);
});
