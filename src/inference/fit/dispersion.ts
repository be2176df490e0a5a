// The negative binomial's dispersion k, and how well some counts determine it.
import { sum } from '../../sum.js';
import { coreMath } from '../../wasm/main.js';

/** The range of the negative binomial's k. At the top it is the Poisson distribution. */
export const DISPERSIONS = { least: 1e-3, first: 10, most: 1e6 } as const;

export function logProbability(y: number, mean: number, k: number): number {
  const { logGamma } = coreMath();
  const common = y * Math.log(mean) - logGamma(y + 1);
  if (k === Infinity) return common - mean;
  return common + logGamma(y + k) - logGamma(k) - y * Math.log(k + mean) - k * Math.log1p(mean / k);
}

/** The cells of the grid on which k is integrated. */
const GRID_CELLS = 64;

/**
 * Quantiles of a column's k, from high to low, each with L(k) − L(best), where L is the sum of the
 * logarithms of the variances. The density is the likelihood times exp(used × L / 2), Cox and Reid's
 * allowance for the share of the data that the fit has `used` up, and the prior is flat in L. For
 * large counts that is the χ² law of a normal variance.
 */
export function drawDispersions(
  counts: Float64Array,
  means: Float64Array,
  best: number,
  used: number,
  levels: readonly number[],
): { k: number; logRatio: number }[] {
  const logRatio = (k: number): number =>
    sum(means, (mean) => Math.log((1 + mean / k) / (1 + mean / best)));
  // The cells are narrowest about the best k, or where k starts to matter if the best is beyond that.
  const centre = Math.min(best, Math.max(DISPERSIONS.least, 100 * sum(means)));
  const width = 4 / Math.sqrt(counts.length);
  const [top, bottom] = [DISPERSIONS.most, DISPERSIONS.least].map((k) =>
    Math.asinh(Math.log(k / centre) / width),
  );
  const kAt = (cell: number): number =>
    centre * Math.exp(width * Math.sinh(top + ((bottom - top) * cell) / GRID_CELLS));
  const edges = Array.from({ length: GRID_CELLS + 1 }, (_, cell) => logRatio(kAt(cell)));
  const logMasses = edges.slice(1).map((edge, cell) => {
    const k = kAt(cell + 0.5);
    const likelihood = sum(counts, (y, i) => logProbability(y, means[i], k));
    return likelihood + (used * logRatio(k)) / 2 + Math.log(Math.max(1e-300, edge - edges[cell]));
  });
  const masses = logMasses.map((it) => Math.exp(it - Math.max(...logMasses)));
  const total = sum(masses);
  return levels.map((level) => {
    let [cell, rest] = [0, level * total];
    while (rest > masses[cell]) rest -= masses[cell++];
    const share = rest / masses[cell];
    return { k: kAt(cell + share), logRatio: edges[cell] * (1 - share) + edges[cell + 1] * share };
  });
}
