import type { Ensemble, OutcomeSummary } from '../../ensemble/result.js';
import { calendarOfResult, formatTime } from '../../io/calendar.js';
import type { Calendar } from '../../model/calendar.js';
import { brief } from '../../model/wording.js';
import { BLUE } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { decimal } from '../draw/numbers.js';
import type { Axis } from '../draw/scale.js';
import { select, type Settings } from '../options.js';
import { groupFigures } from './by-group.js';
import { atTime, timeAxis, titled, withUnit, type Figures } from './common.js';
import { eventsOf } from './events.js';
import { familiesIn, sumsIn, totalOf, withoutCells, type Part, type Subject } from './groups.js';
import { heatMap } from './heat-map.js';
import { bandNotes, histogram, spreadFigures, spreadKeys, spreadMarks } from './spread.js';
import { spreadOf, type Spread } from './spread.js';

const UNBANDED =
  'A sum of groups has its mean alone, since quantiles do not add up. For its bands, ask the ensemble for it in "series".';

/** Means add up over cells, but neither quantiles nor deviations do. So only a single cell has bands. */
function subjectOf(
  result: Ensemble,
  spread: (name: string) => Spread,
  title: string,
  settings: Settings,
): Subject {
  const { t, mean: series } = result;
  const means = {
    ...result,
    series,
    by: familiesIn({ ...result, series }),
    pen: { colour: BLUE },
    titleOf: (name: string) => `Mean of ${name}`,
  };
  const spreadIn = ({ cells }: Part): Spread =>
    cells.length === 1 ? spread(cells[0]) : { bands: [] };
  return {
    sources: [means],
    title,
    x: timeAxis(result, t, settings),
    events: eventsOf(result),
    spread: {
      marks: (part) => spreadMarks(part.name, t, totalOf(means, part), spreadIn(part)),
      legend(parts) {
        const spreads = parts.map(spreadIn);
        const banded = spreads.filter(({ bands }) => bands.length > 0);
        return {
          keys: spreadKeys(banded[0] ?? spreads[0]),
          notes: [
            ...bandNotes(banded, settings),
            ...(banded.length < parts.length ? [UNBANDED] : []),
          ],
        };
      },
    },
  };
}

export function ensembleFigures(result: Ensemble, settings: Settings): Figures {
  const { runs, stats } = result;
  const what = `${decimal(runs)} ${stats.method} ${runs === 1 ? 'run' : 'runs'}`;
  const spread = (name: string): Spread =>
    spreadOf(
      result,
      name,
      Object.entries(result.quantiles).map(([level, series]) => [Number(level), series[name]]),
    );
  const subject = subjectOf(result, spread, titled(result, what), settings);
  if (settings.by.given) return groupFigures(subject, settings);

  const means = { ...result, series: result.mean };
  const sums = sumsIn(means, settings);
  const mean = { ...result.mean, ...sums };
  const selection = select(settings, Object.keys(mean), 'output', withoutCells(means));
  const { names, notes } = selection;
  const [sum] = Object.keys(sums);
  if (sum) notes.push(UNBANDED);
  const spreadOrMean = (name: string): Spread =>
    Object.hasOwn(sums, name) ? { bands: [] } : spread(name);
  const bins = Math.min(Math.ceil(3 * Math.cbrt(runs)), 60);
  const histograms = (
    summaries: Record<string, OutcomeSummary>,
    x: Axis & { label: string },
  ): Figure => ({
    title: titled(result, what),
    description: `${x.label}, as a histogram over the runs. ${names
      .map(
        (name) =>
          `For ${name} the mean is ${(x.calendar && formatTime(x.calendar, summaries[name].mean)) ?? brief(summaries[name].mean)}.`,
      )
      .join(' ')}`,
    notes,
    body: names.map((name) => ({
      title: name,
      ...histogram(name, summaries[name], bins, x, { label: 'Share of runs', log: settings.logY }),
    })),
  });
  const outcome =
    (summaries: Record<string, OutcomeSummary>, label: string, calendar?: Calendar) =>
    (): Figure =>
      sum
        ? settings.show.fail(`${sum} has no histogram. Ask the ensemble for it in "series".`)
        : histograms(summaries, { label, calendar });
  return {
    ...spreadFigures({ ...result, mean }, selection, spreadOrMean, what, settings),
    peak: outcome(result.peak, 'Peak value'),
    'peak-time': outcome(
      result.peakTime,
      result.start ? 'Date of the peak' : withUnit('Time of the peak', result),
      calendarOfResult(result),
    ),
    final: outcome(result.final, `Value ${atTime(result, result.t[result.t.length - 1])}`),
    ...(means.strata && { heatmap: () => heatMap(subject, settings) }),
  };
}
