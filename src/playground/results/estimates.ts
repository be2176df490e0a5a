import type { Fit } from '../../index.js';
import { byId, element, table } from '../dom.js';
import { formatNumber } from '../numbers.js';
import type { Status } from '../work/task-runner.js';

/** A fit's estimates and their intervals. */
export function estimatesPanel(): (status: Status) => void {
  let shown: Fit | undefined;
  return ({ phase, outcome }) => {
    const fit = outcome?.kind === 'fit' ? outcome.result : undefined;
    byId('estimates').hidden = !fit;
    byId('estimates').dataset.phase = phase;
    byId<'button'>('adopt').disabled = phase !== 'done';
    if (!fit || fit === shown) return;
    shown = fit;
    const rows = Object.entries(fit.estimates).map(([name, { value, lower, upper }]) => [
      Object.hasOwn(fit.trajectory.series, name) ? `${name}(0)` : name,
      ...[value, lower, upper].map((it) => (it === null ? 'no limit' : formatNumber(it))),
    ]);
    for (const [name, { value, lower, upper }] of Object.entries(fit.dates ?? {}))
      rows.push([`${name}, as a date`, value, lower ?? 'no limit', upper ?? 'no limit']);
    const summary = `Loss ${formatNumber(fit.loss, 5)} · AIC ${formatNumber(fit.aic, 5)} · ${fit.stats.points} observed values`;
    byId('estimate-table').replaceChildren(
      table(['Name', 'Estimate', '95% from', '95% to'], rows),
      element('p', { className: 'note' }, summary),
    );
  };
}
