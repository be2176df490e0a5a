import { defineModel, simulate } from 'epifrac';
import { bestTimes, reportRatio } from '../measure.mjs';

const sir = (contact, rest) =>
  defineModel({
    compartments: { S: 999990, I: 10, R: 0 },
    parameters: { beta: 0.3 },
    flows: [
      { from: 'S', to: 'I', rate: `${contact} * S * I / 1e6` },
      { from: 'I', to: 'R', rate: '0.1 * I' },
    ],
    until: 365,
    ...rest,
  });

const CASES = {
  'a threshold that is crossed once': sir('if(R > 70000, 0.15, beta)'),
  'a threshold that is crossed twice': sir('if(I > 50000, 0.25, beta)'),
  'a threshold that holds the state': sir('if(I > 20000, 0.05, beta)'),
  'an event on a threshold': sir('beta', { events: [{ when: 'I > 20000', set: { beta: 0.15 } }] }),
};

const plain = sir('beta');
for (const options of [{}, { method: 'stiff' }, { order: 0.85 }]) {
  const [without, ...times] = await bestTimes(
    [plain, ...Object.values(CASES)].map((model) => () => simulate(model, options)),
  );
  const how = options.order ? `order ${options.order}` : (options.method ?? 'auto');
  Object.keys(CASES).forEach((what, i) =>
    reportRatio(`SIR, ${how}: ${what} / none`, times[i], without, { atMost: 3 }),
  );
}
