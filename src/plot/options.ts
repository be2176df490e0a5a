import { Input } from '../model/input.js';
import { PLOT_LIMITS } from './limits.js';

export const PLOT_KINDS = [
  'lines',
  'panels',
  'phase',
  'extinction',
  'peak',
  'peak-time',
  'final',
  'heatmap',
  'quasi-stationary',
  'fit',
  'forecast',
  'residuals',
  'profiles',
  'prcc',
  'scatter',
  'summary',
  'eigenvalues',
  'sensitivity',
  'branches',
  'threshold',
  'diagram',
] as const;

/** The figures. docs/plots.md says which each result has. */
export type PlotKind = (typeof PLOT_KINDS)[number];

export interface PlotOptions {
  /** Which figure to draw. The default suits the result. */
  readonly kind?: PlotKind;
  /** The compartments or series to draw, in order; or a fit's columns, or a sweep's measures. */
  readonly show?: readonly string[];
  /** For runs or an ensemble with strata: those whose groups to draw apart. It sums over the others. */
  readonly by?: string | readonly string[];
  /** A logarithmic horizontal axis. By default it is one if the values are spaced that way. */
  readonly logX?: boolean;
  readonly logY?: boolean;
  /** In pixels: 720 by default. */
  readonly width?: number;
  /** In pixels. By default the figure takes what it needs. */
  readonly height?: number;
  /** Replaces the title. An empty one leaves it out, as a figure with a caption wants. */
  readonly title?: string;
  /** What to call each run of a list. By default, what differs between them. */
  readonly labels?: readonly string[];
}

/** The checked options. Those whose meaning depends on the result are still to be read. */
export interface Settings extends Pick<PlotOptions, 'logX' | 'logY' | 'height' | 'title'> {
  readonly width: number;
  readonly kind: Input;
  readonly show: Input;
  readonly by: Input;
  readonly labels: Input;
}

const OPTIONS = ['kind', 'show', 'by', 'logX', 'logY', 'width', 'height', 'title', 'labels'];
const DEFAULT_WIDTH = 720;

function readSize(input: Input, smallest: number): number {
  const { largest } = PLOT_LIMITS;
  const what = `a number of pixels from ${smallest} to ${largest}`;
  return Math.round(input.number(what, (size) => size >= smallest && size <= largest));
}

export function readSettings(options: unknown): Settings {
  const input = Input.options(options, OPTIONS);
  return {
    kind: input.get('kind'),
    show: input.get('show'),
    by: input.get('by'),
    labels: input.get('labels'),
    logX: input.get('logX').optional((it) => it.boolean()),
    logY: input.get('logY').optional((it) => it.boolean()),
    width:
      input.get('width').optional((it) => readSize(it, PLOT_LIMITS.narrowest)) ?? DEFAULT_WIDTH,
    height: input.get('height').optional((it) => readSize(it, PLOT_LIMITS.lowest)),
    title: input.get('title').optional((it) => it.text()),
  };
}

export interface Selection {
  readonly names: string[];
  /** A sentence about those that had no room, if any. */
  readonly notes: string[];
}

/** The names in `show`, which are things of a kind among `known`; or else the first of `usual`. */
export function select(
  { show }: Settings,
  known: readonly string[],
  noun: string,
  usual: readonly string[] = known,
  most: number = PLOT_LIMITS.panels,
): Selection {
  if (!show.given) {
    const note = `Only the first ${most} of ${usual.length} ${noun}s are drawn; "show" chooses others.`;
    return { names: usual.slice(0, most), notes: usual.length > most ? [note] : [] };
  }
  const names = show.items().map((item) => known[item.indexIn(known, noun)]);
  if (names.length === 0) show.expected(`a list of at least one ${noun}`);
  return { names: [...new Set(names)], notes: [] };
}
