// How often a fit's interval of R0 and its forecast band hold the truth: node bench/coverage.mjs [sets] [filter]
// The outbreak is SIR with R0 = 3 in 20,020 people. New cases peak on day 33, and the infected on day 39.
import { fit, models, simulate } from 'epifrac';
import seedrandom from 'seedrandom';

const [sets, filter] = [Number(process.argv[2] ?? 200), new RegExp(process.argv[3] ?? '')];
const initial = { S: 20_000, I: 20 };

const OBSERVED = { prevalence: 'I', incidence: 'incidence(infection)' };
/** 12 values that are `step` days apart are fitted, and the next 6 are forecast. */
const WINDOWS = {
  'before the peak': { step: 2, estimate: ['beta', 'I'] },
  'before the peak, both rates free': { step: 2, estimate: ['beta', 'gamma'] },
  'after the peak': { step: 5, estimate: ['beta', 'gamma'] },
};

const exponential = (random) => -Math.log(1 - random());
const NOISE = {
  'least-squares': (random, mean) =>
    mean + 30 * Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random()),
  // With k = 10: a Poisson count whose mean is multiplied by the mean of 10 exponentials.
  'negative-binomial': (random, mean) => {
    let [left, count] = [0, 0];
    for (let i = 0; i < 10; i++) left += (mean * exponential(random)) / 10;
    while ((left -= exponential(random)) > 0) count++;
    return count;
  },
};

async function measure(label, loss, y, { step, estimate }) {
  const t = Array.from({ length: 18 }, (_, i) => step * (i + 1));
  const means = simulate(models.sir, { initial, times: [0, ...t], series: { y } }).series.y;
  const options = { observe: { y }, estimate, initial, loss, holdOut: 6, starts: 1 };
  let [r0, band] = [0, 0];
  for (let seed = 0; seed < sets; seed++) {
    const random = seedrandom(`${label} ${seed}`);
    const data = { t, y: means.slice(1).map((mean) => NOISE[loss](random, mean)) };
    const { measures, scores } = await fit(models.sir, data, { ...options, seed });
    r0 += (measures.r0.lower ?? 0) <= 3 && 3 <= (measures.r0.upper ?? Infinity);
    band += scores.y.coverage;
  }
  return [r0, band].map((count) => `${((100 * count) / sets).toFixed(1)}%`);
}

for (const loss of Object.keys(NOISE)) {
  for (const [observed, y] of Object.entries(OBSERVED)) {
    for (const [when, window] of Object.entries(WINDOWS)) {
      const label = `${loss}, ${observed}, ${when}`;
      if (!filter.test(label)) continue;
      const [r0, band] = await measure(label, loss, y, window);
      console.log(`${label}: R0 ${r0}, band ${band}`);
    }
  }
}
