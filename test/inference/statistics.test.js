import { expect, it } from 'vitest';
import { gammaQuantile, normalQuantile, poissonQuantile } from '../../src/inference/statistics.ts';
import { quantilesOf, runsShortfall } from '../../src/inference/statistics.ts';
import { student95, studentTail } from '../../src/inference/statistics.ts';
import { coreMath } from '../../src/wasm/main.ts';
import { partialRankCorrelations } from '../../src/inference/sweep/prcc.ts';
import { expectWithin } from '../support/checks.js';
import { expectRelative } from './support.js';

it("has SciPy's values of Student's distribution", () => {
  expectWithin(
    [1, 2, 7, 1000].map(student95),
    [12.7062047362, 4.3026527297, 2.3646242516, 1.9623390808],
    1e-9,
  );
  expectWithin(studentTail(-3, 10), 0.01334365502257, 1e-13);
  expectWithin(student95(1e6), 1.9599663568141072, 1e-9);
  expect([0, Infinity, NaN].map((t) => studentTail(t, 5))).toEqual([1, 0, NaN]);
});

// 2 * scipy.stats.t.sf(t, freedom), for as long as that is a normal double.
it.each([
  [
    2,
    [
      0.999999292893219, 0.423034823482673, 0.422649730810374, 0.129611720221511,
      0.00687293367715846, 0.000729660804925064, 1e-16, 1e-200,
    ],
  ],
  [
    3,
    [
      0.999999264894806, 0.391415922410105, 0.39100221895577, 0.0877066470080656,
      0.00124501580078934, 4.34234881249791e-5, 2.20531558168717e-24,
    ],
  ],
  [
    10,
    [
      0.999999221783232, 0.341354086656432, 0.34089313230206, 0.0314468442366088,
      2.92140882476998e-7, 4.94989096539711e-12, 2.46093749999999e-76,
    ],
  ],
  [
    127,
    [
      0.999999203684517, 0.319694317118814, 0.319212033692421, 0.013693759736178,
      1.20656882508128e-22, 7.1042084619389e-70,
    ],
  ],
  [
    128,
    [
      0.999999203672271, 0.319679505391776, 0.319197207169937, 0.0136836230707059,
      1.07571446450186e-22, 3.26457808378639e-70,
    ],
  ],
  [
    1000,
    [
      0.999999202314885, 0.318036359513687, 0.317552418084673, 0.0125785678010908,
      4.32405738677443e-31, 1.73007888099129e-189,
    ],
  ],
  [
    1000000,
    [
      0.999999202115639, 0.317794933011209, 0.317310749833578, 0.0124194895021633,
      3.57168512476509e-33, 1.82997308618014e-299,
    ],
  ],
])('has twelve digits of every tail at %d degrees of freedom', (freedom, tails) => {
  const ts = [1e-6, 0.999, 1, 2.5, 12, 37, 1e8, 1e100];
  tails.forEach((tail, i) => expectRelative(studentTail(ts[i], freedom), tail, 1e-12));
});

// SciPy has only ten digits of this one near t = 0.
it("has Cauchy's tail at one degree of freedom, also where t² overflows", () => {
  for (const t of [1e-6, 0.999, 1, 2.5, 37, 1e8, 1e200])
    expectRelative(studentTail(t, 1), (2 / Math.PI) * Math.atan(1 / t), 1e-12);
});

it("has SciPy's p-value of a strong rank correlation, and 0 for a perfect one", () => {
  const x = Float64Array.from({ length: 50 }, (_, i) => i);
  const pValue = (y) => partialRankCorrelations([x], y)[0].pValue;
  expectRelative(pValue(x.map((i) => i + 6 * Math.sin(i))), 1.1842647914573726e-26, 1e-11);
  const other = x.map(Math.sin);
  const [first, second] = partialRankCorrelations(
    [x, other].map((it) => it.slice(0, 7)),
    x.slice(0, 7),
  );
  expect([first, second]).toEqual([
    { value: 1, pValue: 0 },
    { value: 0, pValue: 1 },
  ]);
});

it('has the logarithms of √π and of factorials', () => {
  expectWithin(
    [0.5, 1, 21].map((x) => coreMath().logGamma(x)),
    [Math.log(Math.PI) / 2, 0, Math.log(2432902008176640000)],
    1e-13,
  );
});

it("has R's quantiles of the gamma and Poisson distributions", () => {
  for (const [shape, ...expected] of [
    [0.01, 7.1758381e-269, 2.9174172e-51, 4.7137958, 322.60387],
    [0.5, 6.2831985e-6, 0.14847186, 5.0238862, 15.136705],
    [3, 0.081067839, 0.637925265, 2.408229223, 4.642723539],
    [25, 0.52011493, 0.88626614, 1.4284039, 1.91937497],
  ]) {
    [0.002, 0.3, 0.975, 0.9999].forEach((level, i) =>
      expectRelative(gammaQuantile(level, shape), expected[i], 3e-3),
    );
  }
  const counts = (mean) =>
    [0.001, 0.025, 0.5, 0.975, 0.999].map((p) => poissonQuantile(p, normalQuantile(p), mean));
  expect([0.3, 14, 16, 1000].map(counts)).toEqual([
    [0, 0, 0, 2, 3],
    [4, 7, 14, 22, 27],
    [5, 9, 16, 24, 30],
    [904, 938, 1000, 1062, 1099],
  ]);
});

it('selects the quantiles that sorting gives, among ties too', () => {
  const sample = Float64Array.from({ length: 1000 }, (_, i) => (i * i * 7919) % 101);
  const [sorted, levels] = [sample.toSorted(), [0, 0.025, 0.3, 0.301, 0.9995]];
  expect(quantilesOf(sample, levels)).toEqual(levels.map((p) => sorted[Math.floor(1000 * p)]));
});

it('counts runs of signs against their exact mean and variance', () => {
  // Of the 6 orders of + + − −, two each have 2, 3 and 4 runs.
  expectWithin(
    runsShortfall(Float64Array.of(900, 7, 2, 3)),
    (3 - 2 - 0.5) / Math.sqrt(2 / 3),
    1e-12,
  );
  expect([[], [1], [2, 2, 2]].map((it) => runsShortfall(Float64Array.from(it)))).toEqual([0, 0, 0]);
});
