// The format `svg` and its flags, for every command that has a result to draw.
import type { Command } from 'commander';
import { EpifracError } from '../errors.js';
import type { Plottable } from '../plot/index.js';
import { PLOT_KINDS, readSettings, type PlotKind, type PlotOptions } from '../plot/options.js';
import { parseList, parseNumber, type OutputFlags } from './flags.js';
import { addOutputFlags, askedFormat, openOutput, type Formats } from './output.js';

export interface FigureFlags extends Omit<PlotOptions, 'kind' | 'labels'> {
  readonly plot?: PlotKind;
}

/**
 * Adds the flags of the output, `svg` included. `kinds` are the command's figures, for its help, and
 * `hasGroups` says whether they can be drawn by group.
 */
export function addFigureOutputFlags(
  command: Command,
  formats: readonly string[],
  kinds: readonly PlotKind[],
  hasGroups = false,
): void {
  addOutputFlags(command, [...formats, 'svg']);
  command
    .option('--plot <kind>', `for svg: ${kinds.join(', ')} (default: what suits the result)`)
    .option('--show <names>', 'for svg: what to draw, such as S,I', parseList);
  if (hasGroups)
    command.option('--by <strata>', 'for svg: draw the groups of these strata apart', parseList);
  command
    .option('--log-x', 'for svg: a logarithmic horizontal axis')
    .option('--log-y', 'for svg: a logarithmic vertical axis')
    .option('--width <pixels>', 'for svg: the width (default: 720)', parseNumber)
    .option('--height <pixels>', 'for svg: the height (default: what it needs)', parseNumber)
    .option('--title <text>', 'for svg: the title, or "" for none');
}

/**
 * Like `openOutput`, with the further format `svg`. It checks the figure's flags before any long work.
 * @returns the function that writes the result, and the command's other flags.
 */
export function openFigureOutput<T extends Plottable, F extends FigureFlags & OutputFlags>(
  given: F,
  formats: Formats<T>,
): { write: (result: T) => Promise<void>; flags: Omit<F, keyof FigureFlags> } {
  const { plot: kind, show, by, logX, logY, width, height, title, ...flags } = given;
  const options = { kind, show, by, logX, logY, width, height, title };
  const stray = Object.keys(given).find((key) => !Object.hasOwn(flags, key));
  if (stray && askedFormat(given) !== 'svg') {
    const flag = stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    const message = `--${flag} is for a figure. Add --out figure.svg or --format svg.`;
    throw new EpifracError('invalid-option', message);
  }
  readSettings(options).kind.optional((it) => it.choice(PLOT_KINDS));
  // The drawing code loads on demand, so that other formats do not wait for it.
  const svg = async (result: T): Promise<string> =>
    (await import('../plot/index.js')).plot(result, options);
  return { write: openOutput(given, { ...formats, svg }), flags };
}
