import type { Command } from 'commander';
import { EpifracError } from '../../errors.js';
import { fit } from '../../inference/fit/fit.js';
import { LOSS_NAMES, type FitOptions } from '../../inference/fit/options.js';
import type { Fit } from '../../inference/fit/result.js';
import { DETERMINISTIC_METHODS } from '../../simulate/methods.js';
import { csvChunks } from '../../csv/write.js';
import type { TableOptions } from '../../io/table/read.js';
import { estimateColumns, fitReport } from '../fit-report.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addMethodFlags, addOverrideFlags, libraryOptions } from '../flags.js';
import { parseAssignments, parseList, parseNumber, parseOrder, parseSeed } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { pairsOf, parseBounds } from '../inference-flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, type Formats } from '../output.js';
import { addTableFlags, loadTable } from '../table-flags.js';
import { printWarnings, progressBar } from '../terminal.js';

type Flags = FitOptions & TableOptions & OverrideFlags & OutputFlags & FigureFlags;

const FORMATS: Formats<Fit> = {
  text: fitReport,
  csv: (result) => csvChunks(estimateColumns(result)),
  json,
};

/** A bare --profile is `true`, and has asked for every name already. */
const parseProfile = (text: string, earlier?: string[] | true): string[] | true =>
  earlier === true || parseList(text, earlier);

const EXAMPLES = `
Examples:
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma
  epifrac fit sir flu.csv --init S=762 --observe in_bed=I --estimate beta,gamma,order --profile order
  epifrac fit seir cases.csv --observe 'new=incidence(onset)' --estimate beta,I --loss poisson`;

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('estimate parameters, initial values and the order from data')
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
    .option('--starts <count>', 'the number of starts (default: 8)', parseNumber)
    .option('--seed <seed>', 'chooses the starts (default: 1)', parseSeed)
    .option('--start <date>', 'the date at which t is 0 (default: the earliest)')
    .option('--period <time>', 'the time that each count covers', parseNumber)
    .option('--workers <count>', 'the threads for the starts', parseNumber)
    .option('--order <order>', 'the order, or its first guess', parseOrder)
    .option('--from <time>', 'the start of the run (default: 0)', parseNumber)
    .option(
      '--until <time>',
      "the trajectory's horizon (default: the end of the data)",
      parseNumber,
    )
    .addHelpText('after', EXAMPLES);
  addTableFlags(command);
  addOverrideFlags(command);
  addMethodFlags(command, DETERMINISTIC_METHODS);
  addFigureOutputFlags(command, Object.keys(FORMATS), ['fit', 'residuals', 'profiles']);
  command.action(async (source: string, path: string, given: Flags) => {
    const { write, flags } = openFigureOutput(given, FORMATS);
    if (source === '-' && path === '-') {
      const message = 'Standard input can hold the model or the data, not both. Name a file.';
      throw new EpifracError('invalid-option', message);
    }
    const model = await loadModel(source);
    const [table, options] = await loadTable(path, libraryOptions(flags));
    const result = await fit(model, table, { ...options, onProgress: progressBar('fitting') });
    printWarnings(result.warnings);
    await write(result);
  });
}
