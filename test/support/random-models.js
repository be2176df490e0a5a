import { defineModel } from 'epifrac';
import fc from 'fast-check';

export const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);

export const anyOrder = fc.oneof(between(0.05, 1), fc.constantFrom(0.05, 0.5, 0.999, 1));

/** A model of 1 to 7 compartments with linear and saturating flows, and its derivative in JavaScript. */
export const randomSystem = fc.integer({ min: 1, max: 7 }).chain((size) => {
  const index = fc.integer({ min: 0, max: size - 1 });
  const flow = fc.record({ from: index, to: index, by: fc.option(index), k: between(0.01, 0.12) });
  const each = (arbitrary) => fc.array(arbitrary, { minLength: size, maxLength: size });
  const orders = fc.oneof(
    each(anyOrder),
    anyOrder.map((order) => Array(size).fill(order)),
  );
  return fc
    .tuple(each(between(0.1, 2)), fc.array(flow, { minLength: 1, maxLength: 6 }), orders)
    .map(build);
});

function build([start, flows, orders]) {
  const model = defineModel({
    compartments: Object.fromEntries(start.map((x, i) => [`x${i}`, x])),
    flows: [
      { to: 'x0', rate: '0.1 * (1 + sin(t))' },
      ...flows.map(({ from, to, by, k }) => ({
        from: `x${from}`,
        to: to === from ? undefined : `x${to}`,
        rate: `${k} * x${from}${by === null ? '' : ` * x${by} / (1 + x${by}^2)`}`,
      })),
    ],
    order: orders,
  });
  const f = (t, x) => {
    const slope = x.map((_, i) => (i === 0 ? 0.1 * (1 + Math.sin(t)) : 0));
    for (const { from, to, by, k } of flows) {
      const rate = k * x[from] * (by === null ? 1 : x[by] / (1 + x[by] ** 2));
      slope[from] -= rate;
      if (to !== from) slope[to] += rate;
    }
    return slope;
  };
  return { model, f, start, orders };
}

/** y' = `equation`, from y = `start`. */
export const scalar = (equation, start = 1, rest = {}) =>
  defineModel({ compartments: { y: start }, equations: { y: equation }, ...rest });
