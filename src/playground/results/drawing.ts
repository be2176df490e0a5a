import { plot, type PlotOptions } from '../../plot/index.js';
import { baseOf, shownOf } from '../state.js';
import type { Settings } from '../settings.js';
import type { Drawable } from '../work/tasks.js';

/** The most curves that one panel can tell apart by colour. */
const MOST_LINES = 8;
/** A fit's figure prints the estimates under its panel. */
const LEAST_FIT_HEIGHT = 360;
/** In square pixels. Panels that would get less than this take the height that they need. */
const LEAST_PANEL_AREA = 60_000;

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** With strata, their totals. */
function compartmentsOf({ kind, result }: Exclude<Drawable, { kind: 'fit' }>): string[] {
  const names = Object.keys(kind === 'ensemble' ? result.mean : [result].flat()[0].series);
  return names.filter((name) => name === baseOf(name));
}

/** An outcome as SVG, at a given size or else at the size for a paper. */
export function draw(outcome: Drawable, settings: Settings, size?: Size): string {
  const options: PlotOptions = { logY: settings.logValues, width: size?.width };
  if (outcome.kind === 'fit') {
    const isSingle = Object.keys(outcome.result.observations).length === 1;
    const height = size && isSingle ? Math.max(size.height, LEAST_FIT_HEIGHT) : undefined;
    return plot(outcome.result, { ...options, height });
  }
  const names = compartmentsOf(outcome);
  const shown = shownOf(names, settings);
  // Left to itself, plot chooses by the values, and would change the layout under a moving slider.
  const isOnePanel = outcome.kind === 'run' && shown.length <= MOST_LINES;
  const panels = isOnePanel ? 1 : shown.length;
  const fits = size && (panels === 1 || panels * LEAST_PANEL_AREA <= size.width * size.height);
  return plot(outcome.result, {
    ...options,
    kind: isOnePanel ? 'lines' : 'panels',
    height: fits ? size.height : undefined,
    show: shown.length < names.length ? shown : undefined,
    logX: settings.logTime,
  });
}
