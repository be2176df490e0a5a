import type { Command } from 'commander';
import { ensemble } from '../../ensemble/ensemble.js';
import { mergeEnsembles } from '../../ensemble/merge.js';
import type { EnsembleOptions } from '../../ensemble/options.js';
import { dateIn } from '../../io/calendar.js';
import { METHODS, STOCHASTIC_METHODS } from '../../simulate/methods.js';
import type { Ensemble } from '../../ensemble/result.js';
import { EpifracError } from '../../errors.js';
import { systemOf } from '../../model/define.js';
import type { Model } from '../../model/spec.js';
import { list } from '../../model/wording.js';
import { ensembleCsv, levelsOf } from '../../csv/layouts.js';
import { readBytes } from '../files.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addOverrideFlags, addTimeFlags, libraryOptions } from '../flags.js';
import { parseNumber, parseNumbers, parseOrder, parseSeed } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, type Formats } from '../output.js';
import { addSeriesFlag, checkSeriesNames, type SeriesFlag } from '../series.js';
import { printEvents, printNote, printWarnings, progressBar } from '../terminal.js';
import { textTable } from '../text-table.js';

type Flags = OverrideFlags & OutputFlags & FigureFlags & SeriesFlag & EnsembleOptions;

/** Near the longest text that Node can hold. */
const LARGEST_PART = 500_000_000;

const STEPPED = STOCHASTIC_METHODS.filter((name) => METHODS[name].options.includes('step'));

function text(result: Ensemble): string {
  const { t, runs, seed, stats, extinct, extinctError } = result;
  const short = (value: number): string => String(Number(value.toPrecision(4)));
  const levels = levelsOf(result);
  const kinds = { peak: result.peak, 'peak time': result.peakTime, final: result.final };
  const rows = Object.entries(kinds).flatMap(([kind, outcomes]) =>
    Object.entries(outcomes).map(([name, { mean, standardError, sd, quantiles }]) => [
      `${kind} of ${name}`,
      ...[mean, standardError, sd, ...levels.map((level) => quantiles[level])].map(short),
    ]),
  );
  const last = t.length - 1;
  const date = dateIn(result, t[last]);
  const lines = [
    `${runs} runs of ${stats.method} to t = ${t[last]}${date ? ` (${date})` : ''}, with the seed ${seed}.`,
    `Extinct by then: ${short(extinct[last])}, with the standard error ${short(extinctError[last])}.`,
  ];
  const header = ['', 'mean', 'se', 'sd', ...levels.map((level) => `q${level}`)];
  return `${lines.join('\n')}\n\n${textTable([header, ...rows])}`;
}

const FORMATS: Formats<Ensemble> = { csv: ensembleCsv, json, text };
/** The tally can be ten times the rest, so it is left out where no merge is in view. */
const WHOLE: Formats<Ensemble> = {
  ...FORMATS,
  json: (result) => json({ ...result, tally: undefined }),
};
const FIGURES = ['panels', 'lines', 'extinction', 'peak', 'peak-time', 'final', 'heatmap'] as const;

const EXAMPLES = `
Examples:
  epifrac ensemble sis --runs 10000 --seed 1 --format text
  epifrac ensemble hbv --method sde --step 0.01 --out bands.csv
  epifrac ensemble sir --series 'cases=incidence(infection)' --points 161 --out cases.svg
  epifrac ensemble sir --seed 1 --first-run 5000 --runs 5000 --out part-1.json`;

/** An ensemble's `events` lacks these, which should not pass for their never firing. */
function printConditionalEvents(model: Model): void {
  const names = systemOf(model).events.flatMap(({ name, when }) => (when ? name : []));
  if (names.length > 0) printNote(`events whose times differ from run to run: ${list(names)}`);
}

function addRun(program: Command): void {
  const command = program
    .command('ensemble')
    .description('summarise many random runs of a model')
    .argument('<model>', MODEL_HELP)
    .option('--runs <count>', 'the number of runs (default: 1000)', parseNumber)
    .option(
      '--seed <seed>',
      'a number or a word (default: a random one, which is reported)',
      parseSeed,
    )
    .option(
      '--method <name>',
      `${STOCHASTIC_METHODS.join(', ')} (default: gillespie, or sde with noise)`,
    )
    .option('--step <size>', `a fixed step, for ${STEPPED.join(', ')}`, parseNumber)
    .option('--max-steps <count>', 'the events or leaps after which a run gives up', parseNumber)
    .option('--order <order>', 'give 1 to run a fractional model', parseOrder)
    .option(
      '--quantiles <levels>',
      'their levels (default: 0.025,0.25,0.5,0.75,0.975)',
      parseNumbers,
    )
    .option(
      '--workers <count>',
      'the number of threads (default: up to 8 cores, for a long job)',
      parseNumber,
    )
    .option(
      '--first-run <number>',
      'run a range, from 0 on, whose JSON "merge" can read',
      parseNumber,
    )
    .addHelpText('after', EXAMPLES);
  addOverrideFlags(command);
  addTimeFlags(command);
  addSeriesFlag(command);
  addFigureOutputFlags(command, Object.keys(FORMATS), FIGURES, true);
  command.action(async (source: string, given: Flags) => {
    const { write, flags } = openFigureOutput(
      given,
      given.firstRun === undefined ? WHOLE : FORMATS,
    );
    checkSeriesNames(flags, ['extinct']);
    const model = await loadModel(source);
    const onProgress = progressBar('sampling');
    const result = await ensemble(model, { ...libraryOptions(flags), onProgress });
    printEvents(result);
    printConditionalEvents(model);
    printWarnings(result.warnings);
    if (flags.seed === undefined) printNote(`seed: ${result.seed}`);
    await write(result);
  });
}

async function readPart(path: string): Promise<Ensemble> {
  const bytes = await readBytes(path, LARGEST_PART);
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Ensemble;
  } catch {
    const remedy = 'Write each part with "epifrac ensemble --first-run N --out part.json".';
    throw new EpifracError('syntax', `${path} is not JSON. ${remedy}`);
  }
}

/** Adds a file's ensemble to the earlier ones, and names the file in an error. */
async function addPart(earlier: readonly Ensemble[], path: string): Promise<Ensemble> {
  const part = await readPart(path);
  try {
    return mergeEnsembles([...earlier, part]);
  } catch (error) {
    if (!(error instanceof EpifracError)) throw error;
    const message = error.message.replace(/^"ensembles\[\d\]"/, 'It');
    throw new EpifracError(error.code, `Cannot merge ${path}. ${message}`);
  }
}

function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description('join the ranges of one ensemble')
    .argument('<parts...>', 'JSON files from "ensemble --first-run"');
  addFigureOutputFlags(command, Object.keys(FORMATS), FIGURES, true);
  command.action(async ([first, ...rest]: string[], given: OutputFlags & FigureFlags) => {
    const { write } = openFigureOutput(given, FORMATS);
    // One at a time, so that memory does not grow with the number of parts.
    let merged = await addPart([], first);
    for (const path of rest) merged = await addPart([merged], path);
    printEvents(merged);
    printWarnings(merged.warnings);
    await write(merged);
  });
}

export function addEnsemble(program: Command): void {
  addRun(program);
  addMerge(program);
}
