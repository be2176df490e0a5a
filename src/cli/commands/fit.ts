import { resolve } from 'node:path';
import type { Command } from 'commander';
import { EpifracError } from '../../errors.js';
import { fit } from '../../inference/fit/fit.js';
import { fittedModel, shiftsDates } from '../../inference/fit/fitted-model.js';
import { LOSS_NAMES, type FitOptions } from '../../inference/fit/options.js';
import type { Fit } from '../../inference/fit/result.js';
import type { Model } from '../../model/spec.js';
import { DETERMINISTIC_METHODS } from '../../simulate/methods.js';
import { csvChunks } from '../../csv/write.js';
import type { TableOptions } from '../../io/table/read.js';
import { estimateColumns, fitReport, forecastCsv } from '../fit-report.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addMethodFlags, addOverrideFlags, libraryOptions } from '../flags.js';
import { parseAssignments, parseList, parseNumber, parseOrder, parseSeed } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { parseTime } from '../flags.js';
import { pairsOf, parseBounds } from '../inference-flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, openOutput, type Formats } from '../output.js';
import { addTableFlags, loadTable } from '../table-flags.js';
import { printWarnings, progressBar } from '../terminal.js';

type Flags = FitOptions &
  TableOptions &
  OverrideFlags &
  OutputFlags &
  FigureFlags & { readonly forecast?: string };

const FORMATS: Formats<Fit> = {
  text: fitReport,
  csv: (result) => csvChunks(estimateColumns(result)),
  json,
};

/** The fitted model. What its file has no place for is in its first comments, and in warnings. */
async function modelFile(model: Model, result: Fit): Promise<string> {
  const { formatModel } = await import('../../io/yaml.js');
  const { parameters: _parameters, initial: _initial, order: _order, ...run } = result.options;
  const flags = Object.entries(run)
    .filter(([key, value]) => !(key === 'from' && value === 0) && value !== 'auto')
    .map(([key, value]) => `--${key.replace(/[A-Z]/, (it) => `-${it.toLowerCase()}`)} ${value}`);
  const text = formatModel(fittedModel(model, result));
  const comments: string[] = [];
  const note = (comment: string, advice: string): void => {
    comments.push(`# ${comment}\n`);
    printWarnings([`${comment}. ${advice}`]);
  };
  if (flags.length > 0) {
    note(
      `To repeat the fitted curve, simulate this model with ${flags.join(' ')}`,
      "A model's file has no place for that.",
    );
  }
  if (shiftsDates(result)) {
    const counted = result.dayCount === 'equal-days' ? 'days' : 'months';
    note(
      `The fitted model has no "start": t is 0 on ${result.start}, but the fit counted ${counted} of equal length, and a "start" counts by the calendar`,
      'For a file with dates, give the model a "start" and fit again.',
    );
  }
  return comments.join('') + text;
}

/** Checks --forecast at once, and returns the function that writes it. */
function openForecast(path: string, { out }: OutputFlags): (result: Fit) => Promise<void> {
  if (out !== undefined && resolve(out) === resolve(path))
    throw new EpifracError('invalid-option', '--forecast and --out name one file. Change one.');
  if (/\.(svg|json|ya?ml)$/i.test(path) || path.startsWith('--')) {
    const message =
      '--forecast needs the name of a CSV file. For a figure, add --out forecast.svg.';
    throw new EpifracError('invalid-option', message);
  }
  const csv = (result: Fit): Iterable<string> => {
    if (Object.keys(result.forecast).length > 0) return forecastCsv(result);
    throw new EpifracError('invalid-data', 'This fit has no forecast. Its warnings tell why.');
  };
  return openOutput({ out: path, format: 'csv' }, { csv });
}

/** A bare --profile is `true`, and has asked for every name already. */
const parseProfile = (text: string, earlier?: string[] | true): string[] | true =>
  earlier === true || parseList(text, earlier);

const EXAMPLES = `
Examples:
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma,order --profile order
  epifrac fit seir cases.csv --observe 'new=incidence(onset)' --estimate beta,I --loss poisson
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma --measure r0,1/gamma --out fitted.yaml
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma --until 21 --forecast flu-band.csv --out flu.svg`;

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('estimate parameters, initial values and the order from data, and forecast it')
    .argument('<model>', MODEL_HELP)
    .argument('<data>', 'a CSV file or the like, or - for standard input')
    .requiredOption(
      '--observe <column=expression>',
      'what a column measures; may be repeated',
      pairsOf(String, 'in_bed=I'),
    )
    .requiredOption('--estimate <names>', 'parameters, compartments and order', parseList)
    .option(
      '--bounds <name=min:max>',
      "an estimate's range; may be repeated",
      pairsOf(parseBounds, 'beta=0:5'),
    )
    .option('--loss <name>', `${LOSS_NAMES.join(', ')} (default: ${LOSS_NAMES[0]})`)
    .option('--weights <column=weight>', "multiply a column's squares", parseAssignments)
    .option(
      '--profile [names]',
      'give profile likelihoods, of all estimates or of these',
      parseProfile,
    )
    .option(
      '--measure <list>',
      'give intervals of r0, peak(I), peakTime(I), final(I), endemic(I), or of expressions such as 1/gamma (default: r0)',
      parseList,
    )
    .option('--at <time>', 'for measures: hold the rates at this time', parseTime)
    .option('--season <period>', 'for r0: the period of rates that repeat', parseNumber)
    .option(
      '--hold-out <count>',
      'keep the last times out of the fit, and score the forecast on them',
      parseNumber,
    )
    .option(
      '--forecast <file>',
      'also write the forecast as CSV; - prints it in place of the report',
    )
    .option('--starts <count>', 'the number of starts (default: 8)', parseNumber)
    .option(
      '--seed <seed>',
      'chooses the starts and the draws of the forecast (default: 1)',
      parseSeed,
    )
    .option(
      '--start <date>',
      'the date at which t is 0, if the model has none (default: the earliest)',
    )
    .option('--period <time>', 'the time that each count covers', parseNumber)
    .option('--workers <count>', 'the threads for the starts', parseNumber)
    .option('--order <order>', 'the order, or its first guess', parseOrder)
    .option('--from <time>', 'the start of the run (default: 0)', parseTime)
    .option(
      '--until <time>',
      'the horizon of the forecast, as a time or a date (default: the end of the data)',
      parseTime,
    )
    .addHelpText('after', EXAMPLES);
  addTableFlags(command);
  addOverrideFlags(command);
  addMethodFlags(command, DETERMINISTIC_METHODS);
  addFigureOutputFlags(
    command,
    [...Object.keys(FORMATS), 'yaml'],
    ['fit', 'forecast', 'residuals', 'profiles'],
  );
  command.action(async (source: string, path: string, { forecast, ...given }: Flags) => {
    const yaml = (result: Fit): Promise<string> => modelFile(model, result);
    const { write, flags } = openFigureOutput(given, { ...FORMATS, yaml });
    const writeForecast = forecast === undefined ? undefined : openForecast(forecast, given);
    if (source === '-' && path === '-') {
      const message = 'Standard input can hold the model or the data, not both. Name a file.';
      throw new EpifracError('invalid-option', message);
    }
    const model = await loadModel(source);
    const [table, options] = await loadTable(path, libraryOptions(flags));
    const result = await fit(model, table, { ...options, onProgress: progressBar('fitting') });
    printWarnings(result.warnings);
    if (forecast !== '-' || given.out !== undefined) await write(result);
    await writeForecast?.(result);
  });
}
