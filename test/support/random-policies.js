import fc from 'fast-check';
import { between } from './random-models.js';

const fill = (text, ...parts) => fc.tuple(...parts).map((values) => text(...values));

const level = fc.oneof(
  fc.tuple(fc.constantFrom('I', '1000 * I / (S + I + R + V)'), between(10.3, 150)),
  fc.tuple(fc.constant('R'), between(20.3, 600)),
  fc.tuple(fc.constant('S'), between(200.3, 950)),
);

const condition = fc.oneof(
  fill(([x, a]) => `${x} > ${a}`, level),
  fill(([x, a]) => `${a} < ${x} < ${1.05 * a}`, level),
  fill(([x, a]) => `${x} > ${a} * (1 + 0.3 * sin(t / 5))`, level),
  fill(([x, a], start) => `${x} > ${a} && t > ${start}`, level, between(10, 60)),
  fill((period, length) => `mod(t, ${period}) < ${length}`, between(7, 30), between(0.5, 5)),
);

const contact = fc.oneof(
  fill((test, low) => `if(${test}, ${low}, 1)`, condition, between(0.05, 0.8)),
  fill((stair) => `1 / (1 + floor(I / ${stair}))`, between(20, 60)),
  fill((most) => `max(0.2, 1 - I / ${most})`, between(50, 300)),
  fill((at, width) => `(1 - exp(-((t - ${at}) / ${width})^2))`, between(5, 60), between(0.1, 2)),
  fill((at) => `(1 + tanh(20 * (0.2 - abs(t - ${at}))) * 0.5 + 0.5)`, between(5, 60)),
);

const recovery = fc.oneof(
  fill((beds) => `0.05 * I + 0.1 * min(I, ${beds})`, between(10, 100)),
  fill((test, high) => `if(${test}, ${high}, 0.1) * I`, condition, between(0.15, 0.6)),
);

const vaccination = fc.oneof(
  fill((test, rate) => `if(${test}, ${rate} * S, 0)`, condition, between(0.01, 0.1)),
  fill((doses) => `if(S > 0, ${doses}, 0)`, between(2, 20)),
);

/** SIRV in a thousand, whose rates have thresholds, windows, capacities and pulses. */
export const randomPolicy = fill(
  (beta, factor, recover, vaccinate, waning) => ({
    compartments: { S: 980, I: 20, R: 0, V: 0 },
    flows: [
      { from: 'S', to: 'I', rate: `${beta} * ${factor} * S * I / 1000` },
      { from: 'I', to: 'R', rate: recover },
      { from: 'S', to: 'V', rate: vaccinate },
      { from: 'R', to: 'S', rate: `${waning} * R` },
    ],
  }),
  between(0.3, 0.8),
  contact,
  recovery,
  vaccination,
  between(0, 0.05),
);
