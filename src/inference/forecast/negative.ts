// Notices a forecast that leaves the values which its column can take.
import { brief, quote } from '../../model/wording.js';
import { sum } from '../../sum.js';
import type { Dataset } from '../fit/data.js';
import type { LossName } from '../fit/options.js';
import type { Observation } from '../fit/result.js';

/** A value within this share of the fitted values' total is the solver's error about 0. */
const ROUNDING = 1e-6;

/** After the fitted times: an incidence below 0, or any value below 0 whose band the loss cuts off there. */
export function negativeForecastWarnings(
  { series }: Dataset,
  observations: Record<string, Observation>,
  lossName: LossName,
): string[] {
  const isCut = lossName !== 'least-squares';
  return series.flatMap(({ name, isIncidence }) => {
    const { t, fitted, curve } = observations[name];
    const least = -ROUNDING * sum(fitted, Math.abs);
    const first = curve.t.find((time, i) => time > t[t.length - 1] && curve.values[i] < least);
    if (first === undefined || !(isIncidence || isCut)) return [];
    const band = isCut
      ? ` The loss "${lossName}" has no negative values, so the band there is cut off at 0 and means little.`
      : '';
    const cause = isIncidence
      ? ' Below order 1, memory draws people back along a flow once its rate has fallen.'
      : '';
    return `The model's forecast of ${quote(name)} is negative at t = ${brief(first)}.${band}${cause} Use the forecast only before that time.`;
  });
}
