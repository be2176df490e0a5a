export { plot } from './plot.js';
export type { PlotKind, PlotOptions } from './options.js';
export type { Plottable } from './recognise.js';
