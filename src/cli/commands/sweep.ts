import { InvalidArgumentError, type Command } from 'commander';
import { EpifracError } from '../../errors.js';
import type { Time } from '../../model/spec.js';
import { DETERMINISTIC_METHODS } from '../../simulate/methods.js';
import type { SweepOptions, SweepRange } from '../../inference/sweep/options.js';
import type { Sweep } from '../../inference/sweep/result.js';
import { sweep } from '../../inference/sweep/sweep.js';
import { csvChunks } from '../../csv/write.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addMethodFlags, addOverrideFlags, libraryOptions } from '../flags.js';
import { parseList, parseNumber, parseOrder, parseSeed } from '../flags.js';
import { parseTime, parseTimes } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { pairsOf } from '../inference-flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, type Formats } from '../output.js';
import { sweepColumns, sweepReport } from '../sweep-report.js';
import { printWarnings, progressBar } from '../terminal.js';

type Flags = SweepOptions & OverrideFlags & OutputFlags & FigureFlags;

const FORMATS: Formats<Sweep> = {
  csv: (result) => csvChunks(sweepColumns(result)),
  text: sweepReport,
  json,
};

/** `0.1,0.2`, or `min:max` with `:points` and `:log` if wanted. */
function parseValues(text: string): Time[] | SweepRange {
  if (!text.includes(':')) return parseTimes(text);
  const parts = text.split(':');
  const spacing = parts.at(-1)?.trim() === 'log' ? 'log' : 'linear';
  if (spacing === 'log') parts.pop();
  const [min, max] = parts.slice(0, 2).map(parseTime);
  const [points, ...rest] = parts.slice(2).map(parseNumber);
  if (max === undefined || rest.length > 0 || !Number.isInteger(points ?? 0)) {
    throw new InvalidArgumentError(
      `"${text}" is not min:max or min:max:points. Write it like 0:1:11.`,
    );
  }
  return { min, max, points, spacing };
}

const EXAMPLES = `
Examples:
  epifrac sweep sir --vary beta=0.2,0.3,0.4 --vary gamma=0.05:0.2:4 --measure 'r0,peak(I)'
  epifrac sweep mseicr --vary u1=0:1,u2=0:1,order=0.5:1 --samples 1000 --measure 'final(C)' --format text
  epifrac sweep seiv --vary beta=1e-8:1e-5:7:log --measure 'peakTime(I)'`;

export function addSweep(program: Command): void {
  const command = program
    .command('sweep')
    .description('measure a model over a grid or a Latin hypercube of values')
    .argument('<model>', MODEL_HELP)
    .requiredOption(
      '--vary <name=values>',
      'a list 1,2,5 or a range min:max[:points][:log]; may be repeated',
      pairsOf(parseValues, 'beta=0.1:0.5'),
    )
    .requiredOption('--measure <list>', 'r0, peak(I), peakTime(I), final(I), endemic(I)', parseList)
    .option('--samples <count>', 'draw a Latin hypercube, and give rank correlations', parseNumber)
    .option('--seed <seed>', 'chooses the samples (default: 1)', parseSeed)
    .option('--workers <count>', 'the number of threads (default: up to 8 cores)', parseNumber)
    .option('--order <order>', '0.8, or S=0.9,I=0.7 to mix', parseOrder)
    .option('--from <time>', 'the start (default: 0)', parseTime)
    .option('--until <time>', "the horizon (default: the model's)", parseTime)
    .option('--at <time>', 'for r0 and endemic: hold the rates at this time', parseTime)
    .option('--season <period>', 'for r0: the period of rates that repeat', parseNumber)
    .addHelpText('after', EXAMPLES);
  addOverrideFlags(command);
  addMethodFlags(command, DETERMINISTIC_METHODS);
  addFigureOutputFlags(command, Object.keys(FORMATS), ['lines', 'heatmap', 'scatter', 'prcc']);
  command.action(async (source: string, given: Flags) => {
    const { write, flags } = openFigureOutput(given, FORMATS);
    const options = { ...libraryOptions(flags), onProgress: progressBar('sweeping') };
    const result = await sweep(await loadModel(source), options);
    if (Object.values(result.outputs).every((values) => values.every(Number.isNaN))) {
      throw new EpifracError(result.failures[0].code, result.warnings[0]);
    }
    printWarnings(result.warnings);
    await write(result);
  });
}
