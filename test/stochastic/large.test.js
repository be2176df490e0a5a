import { defineModel, distribution, models } from 'epifrac';
import { expect, it } from 'vitest';
import { countsOf, expectMoments, fitScore, LIMIT, poisson, sample } from './support.js';

const range = (length) => [...Array(length).keys()];

it('walkers on a ring of 101 places spread as independent ones do', async () => {
  const model = defineModel({
    compartments: Object.fromEntries(range(101).map((i) => [`X${i}`, i === 0 ? 200 : 0])),
    flows: range(101).map((i) => ({ from: `X${i}`, to: `X${(i + 1) % 101}`, rate: `X${i}` })),
  });
  const { final } = await sample(model, { until: 6, runs: 2000 });
  poisson(6, 10).forEach((p, i) => expectMoments(final[`X${i}`], 2000, 200 * p, 200 * p * (1 - p)));
});

// An SIS population in 50 groups that mix evenly. `All` counts the infected of every group, and
// is the I of the plain model.
it.each([
  ['a total that all rates read', (names) => names.join(' + ')],
  ['a compartment that all rates read', () => 'All'],
  ['a weighted sum', (names) => names.map((name) => `w * ${name}`).join(' + ')],
])('groups add up to the whole, coupled by %s', async (_, infected) => {
  const groups = range(50);
  const model = defineModel({
    compartments: {
      ...Object.fromEntries(
        groups.flatMap((i) => [
          [`S${i}`, 3],
          [`I${i}`, 1],
        ]),
      ),
      All: 50,
    },
    parameters: { w: 1, season: { times: [0, 1], values: [1, 2] } },
    definitions: {
      I: infected(groups.map((i) => `I${i}`)),
      N: groups.map((i) => `S${i} + I${i}`).join(' + '),
    },
    flows: groups.flatMap((i) => [
      { change: { [`S${i}`]: -1, [`I${i}`]: 1, All: 1 }, rate: `season * S${i} * I / N` },
      { change: { [`S${i}`]: 1, [`I${i}`]: -1, All: -1 }, rate: `0.5 * I${i}` },
    ]),
  });
  const runs = 4000;
  for (const season of [1.5, { times: [0, 1], values: [1, 2] }]) {
    const exact = distribution(models.sis, {
      initial: { S: 150, I: 50 },
      parameters: { beta: season },
      times: [2],
    });
    const expected = Array.from(exact.probabilities[0], (p) => p * runs);
    const { final } = await sample(model, { until: 2, runs, parameters: { season } });
    expect(fitScore(countsOf(final.All, runs), expected)).toBeLessThan(LIMIT);
  }
});

it('a total follows births and deaths', async () => {
  // Each of 30 kinds has births at the rate N / 30, so N is a linear birth–death process.
  const kinds = range(30).map((i) => `X${i}`);
  const model = defineModel({
    compartments: { ...Object.fromEntries(kinds.map((name) => [name, 4])), All: 120 },
    definitions: { N: kinds.join(' + ') },
    flows: kinds.flatMap((name) => [
      { change: { [name]: 1, All: 1 }, rate: 'N / 30' },
      { change: { [name]: -1, All: -1 }, rate: `0.5 * ${name}` },
    ]),
  });
  const { final } = await sample(model, { until: 1, runs: 10_000 });
  const growth = Math.exp(0.5);
  expectMoments(final.All, 10_000, 120 * growth, 120 * 3 * growth * (growth - 1));
});
