import { EpifracError } from '../errors.js';
import { drawFigure, type Figure } from './draw/figure.js';
import type { Panel } from './draw/panel.js';
import { readSettings, type PlotKind, type PlotOptions, type Settings } from './options.js';
import { figuresOf, type Plottable } from './recognise.js';

function checkLogAxes({ body }: Figure, kind: PlotKind, settings: Settings): void {
  for (const [option, axis] of [
    ['logX', 'x'],
    ['logY', 'y'],
  ] as const) {
    // In a heat map of groups, the values are the colours.
    const isLog = (panel: Panel): boolean | undefined =>
      (panel[axis].categories ? panel.colours : panel[axis])?.log;
    if (!settings[option] || (typeof body !== 'function' && body.some(isLog))) continue;
    const message = `The figure "${kind}" has no axis that "${option}" could make logarithmic. Leave it out.`;
    throw new EpifracError('invalid-option', message, { path: [option] });
  }
}

/**
 * Draws a result, a list of runs or a model's flow diagram, as a self-contained SVG document.
 * @throws EpifracError for anything else, and for options that do not suit the result.
 */
export function plot(result: Plottable, options?: PlotOptions): string {
  const settings = readSettings(options);
  const figures = figuresOf(result, settings);
  const kinds = Object.keys(figures) as PlotKind[];
  const kind = settings.kind.optional((it) => it.choice(kinds)) ?? kinds[0];
  const figure = (figures[kind] as () => Figure)();
  checkLogAxes(figure, kind, settings);
  return drawFigure(figure, settings);
}
