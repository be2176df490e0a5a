import { fit, readTable } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

it("forecasts an incidence at the data's last spacing", async () => {
  const model = {
    compartments: { I: 100 },
    parameters: { k: 0.3 },
    flows: [{ name: 'exit', from: 'I', rate: 'k * I' }],
  };
  const weekly = (t) => 100 * (Math.exp(-0.1 * (t - 7)) - Math.exp(-0.1 * t));
  const table = readTable(['day,left', ...[7, 14, 21].map((t) => `${t},${weekly(t)}`)].join('\n'));
  const options = { observe: { left: 'incidence(exit)' }, estimate: ['k'], until: 40 };
  const { curve } = (await fit(model, table, options)).observations.left;
  expect([...curve.t]).toEqual([7, 14, 21, 28, 35]);
  expectWithin(curve.values, curve.t.map(weekly), 1e-5);
});
