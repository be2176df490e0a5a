import type { Ensemble, OutcomeSummary } from '../../ensemble/result.js';
import { brief } from '../../model/wording.js';
import type { Figure } from '../draw/figure.js';
import { decimal } from '../draw/numbers.js';
import { select, type Settings } from '../options.js';
import { titled, withUnit, type Figures } from './common.js';
import { histogram, spreadFigures, spreadOf, type Spread } from './spread.js';

export function ensembleFigures(result: Ensemble, settings: Settings): Figures {
  const selection = select(settings, Object.keys(result.mean), 'output');
  const { names, notes } = selection;
  const { runs, stats } = result;
  const what = `${decimal(runs)} ${stats.method} ${runs === 1 ? 'run' : 'runs'}`;
  const spread = (name: string): Spread =>
    spreadOf(
      result,
      name,
      Object.entries(result.quantiles).map(([level, series]) => [Number(level), series[name]]),
    );

  const bins = Math.min(Math.ceil(3 * Math.cbrt(runs)), 60);
  const outcome = (summaries: Record<string, OutcomeSummary>, label: string) => (): Figure => ({
    title: titled(result, what),
    description: `${label}, as a histogram over the runs. ${names
      .map((name) => `For ${name} the mean is ${brief(summaries[name].mean)}.`)
      .join(' ')}`,
    notes,
    body: names.map((name) => ({
      title: name,
      ...histogram(
        name,
        summaries[name],
        bins,
        { label },
        { label: 'Share of runs', log: settings.logY },
      ),
    })),
  });
  return {
    ...spreadFigures(result, selection, spread, what, settings),
    peak: outcome(result.peak, 'Peak value'),
    'peak-time': outcome(result.peakTime, withUnit('Time of the peak', result)),
    final: outcome(result.final, `Value at time ${brief(result.t[result.t.length - 1])}`),
  };
}
