// The format `svg` and its flags, for every command that has a result to draw.
import { extname } from 'node:path';
import type { Command } from 'commander';
import { EpifracError } from '../errors.js';
import type { Plottable } from '../plot/index.js';
import { PLOT_KINDS, readSettings, type PlotKind, type PlotOptions } from '../plot/options.js';
import { parseNumber, type OutputFlags } from './flags.js';

export interface FigureFlags extends Omit<PlotOptions, 'kind' | 'labels'> {
  readonly plot?: PlotKind;
}

/** Names separated by commas, of which one such as `peak(max(E, I))` may have commas of its own. */
function parseNames(text: string, earlier: readonly string[] = []): string[] {
  const names = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) names.push('');
    else names[names.length - 1] += character;
  }
  return [...earlier, ...names.map((name) => name.trim())];
}

/** `kinds` are the figures that the command's results have, for its help. */
export function addFigureFlags(command: Command, kinds: readonly PlotKind[]): void {
  command
    .option('--plot <kind>', `for svg: ${kinds.join(', ')} (default: what suits the result)`)
    .option('--show <names>', 'for svg: what to draw, such as S,I', parseNames)
    .option('--log-x', 'for svg: a logarithmic horizontal axis')
    .option('--log-y', 'for svg: a logarithmic vertical axis')
    .option('--width <pixels>', 'for svg: the width (default: 720)', parseNumber)
    .option('--height <pixels>', 'for svg: the height (default: what it needs)', parseNumber)
    .option('--title <text>', 'for svg: the title, or "" for none');
}

/** The format `svg`. The drawing code loads on demand, so that other formats do not wait for it. */
export const svg = async (result: Plottable, options?: PlotOptions): Promise<string> =>
  (await import('../plot/index.js')).plot(result, options);

/**
 * Takes the figure's flags from a command's, and checks them before any long work starts.
 * @returns the format `svg` as those flags set it, and the other flags.
 */
export function takeFigureFlags<F extends FigureFlags & OutputFlags>(
  given: F,
): { svg: (result: Plottable) => Promise<string>; flags: Omit<F, keyof FigureFlags> } {
  const { plot: kind, show, logX, logY, width, height, title, ...flags } = given;
  const options = { kind, show, logX, logY, width, height, title };
  const stray = Object.keys(given).find((key) => !Object.hasOwn(flags, key));
  if (
    stray &&
    (given.format ??
      extname(given.out ?? '')
        .slice(1)
        .toLowerCase()) !== 'svg'
  ) {
    const flag = stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new EpifracError(
      'invalid-option',
      `--${flag} is for a figure. Add --out figure.svg or --format svg.`,
    );
  }
  readSettings(options).kind.optional((it) => it.choice(PLOT_KINDS));
  return { svg: (result) => svg(result, options), flags };
}
