import { drawFigure, type Figure } from './draw/figure.js';
import { readSettings, type PlotKind, type PlotOptions } from './options.js';
import { figuresOf, type Plottable } from './recognise.js';

/**
 * Draws a result, a list of runs or a model's flow diagram, as a self-contained SVG document.
 * @throws EpifracError for anything else, and for options that do not suit the result.
 */
export function plot(result: Plottable, options?: PlotOptions): string {
  const settings = readSettings(options);
  const figures = figuresOf(result, settings);
  const kinds = Object.keys(figures) as PlotKind[];
  const kind = settings.kind.optional((it) => it.choice(kinds)) ?? kinds[0];
  return drawFigure((figures[kind] as () => Figure)(), settings);
}
