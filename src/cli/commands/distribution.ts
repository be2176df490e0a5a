import type { Command } from 'commander';
import { timeColumns } from '../../csv/layouts.js';
import { distribution } from '../../distribution/distribution.js';
import { DISTRIBUTION_METHODS, type DistributionOptions } from '../../distribution/options.js';
import { persistence } from '../../distribution/persistence.js';
import type { Distribution, MeanTime, Persistence } from '../../distribution/result.js';
import { csvChunks, stackedCsv, type Column } from '../../csv/write.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addOverrideFlags, addTimeFlags, libraryOptions } from '../flags.js';
import { parseAssignments, parseNumber, parseOrder } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { askedFormat, json, type Formats } from '../output.js';
import { printWarnings, progressBar } from '../terminal.js';
import { textTable } from '../text-table.js';

type Flags = DistributionOptions & OverrideFlags & OutputFlags & FigureFlags;

function summaryCsv(result: Distribution): Iterable<string> {
  const { t, mean, sd, extinct, lost } = result;
  const moments = Object.keys(mean).flatMap((name): Column[] => [
    [`${name}_mean`, mean[name]],
    [`${name}_sd`, sd[name]],
  ]);
  return csvChunks([...timeColumns(result, t), ...moments, ['extinct', extinct], ['lost', lost]]);
}

/** A row for each state at each time. */
function probabilitiesCsv(result: Distribution): Iterable<string> {
  const { t, states, probabilities } = result;
  const times = timeColumns(result, t);
  return stackedCsv(probabilities, (p, k) => [
    ...times.map(([name, cells]): Column => [name, new Array(p.length).fill(cells[k])]),
    ...Object.entries(states),
    ['probability', p],
  ]);
}

/** Ten digits, also of a time that is too large for a number. */
function showTime({ meanTime, log10MeanTime }: MeanTime, unit = ''): string {
  if (log10MeanTime === Infinity) return 'infinite';
  const exponent = Math.floor(log10MeanTime);
  const digits =
    meanTime < Infinity
      ? meanTime.toPrecision(10)
      : `${(10 ** (log10MeanTime - exponent)).toFixed(6)}e+${exponent}`;
  return unit ? `${digits} (unit: ${unit})` : digits;
}

function persistenceText(result: Persistence): string {
  const { quasiStationary, timeUnit } = result;
  const { mean, sd } = quasiStationary;
  const times = [
    ['from the initial state', showTime(result, timeUnit)],
    ['from the quasi-stationary distribution', showTime(quasiStationary, timeUnit)],
  ];
  const moments = Object.keys(mean).map((name) => [
    name,
    ...[mean, sd].map((x) => x[name].toPrecision(10)),
  ]);
  return [
    'Mean time to extinction\n',
    textTable(times, '  '),
    '\nQuasi-stationary distribution\n',
    textTable([['', 'mean', 'sd'], ...moments], '  '),
  ].join('');
}

const PERSISTENCE_FORMATS: Formats<Persistence> = {
  text: persistenceText,
  csv: ({ quasiStationary: { states, probabilities } }) =>
    csvChunks([...Object.entries(states), ['probability', probabilities]]),
  json,
};

const EXAMPLES = `
Examples:
  epifrac distribution sis
  epifrac distribution sis --method dtmc --step 0.01
  epifrac distribution sir --init S=99 --times 20,160 --probabilities`;

function addChainCommand(program: Command, name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .argument('<model>', MODEL_HELP)
    .option('--order <order>', '1, for a model whose own order is lower', parseOrder)
    .option(
      '--max-counts <name=count>',
      'truncate a compartment; may be repeated',
      parseAssignments,
    );
  addOverrideFlags(command);
  return command;
}

function addPersistence(program: Command): void {
  const description = 'compute the mean time to extinction and the quasi-stationary distribution';
  const command = addChainCommand(program, 'persistence', description);
  addFigureOutputFlags(command, Object.keys(PERSISTENCE_FORMATS), ['quasi-stationary']);
  command.action(async (source: string, given: Flags) => {
    const { write, flags } = openFigureOutput(given, PERSISTENCE_FORMATS);
    const model = await loadModel(source);
    const result = persistence(model, {
      ...libraryOptions(flags),
      onProgress: progressBar('solving'),
    });
    printWarnings(result.warnings);
    await write(result);
  });
}

/** Adds `distribution`, and `persistence` beside it. */
export function addDistribution(program: Command): void {
  const description = "compute the exact distribution of a model's Markov chain over time";
  const command = addChainCommand(program, 'distribution', description).addHelpText(
    'after',
    EXAMPLES,
  );
  addTimeFlags(command);
  command
    .option('--method <name>', DISTRIBUTION_METHODS.join(', '))
    .option('--step <size>', 'the step of dtmc', parseNumber)
    .option('--cell-width <size>', 'the spacing of the grid of fokker-planck', parseNumber)
    .option('--max-lost <probability>', 'what truncation may lose (default: 1e-9)', parseNumber)
    .option('--probabilities', "write every state's probability (default for json and svg)")
    .option('--no-probabilities', 'write only the summaries (default for csv)');
  addFigureOutputFlags(
    command,
    ['csv', 'json'],
    ['heatmap', 'panels', 'lines', 'extinction', 'final'],
  );
  command.action(async (source: string, given: Flags) => {
    const csv = given.probabilities ? probabilitiesCsv : summaryCsv;
    const { write, flags } = openFigureOutput(given, { csv, json });
    const probabilities = flags.probabilities ?? ['json', 'svg'].includes(askedFormat(flags));
    const options = { ...libraryOptions(flags), probabilities, onProgress: progressBar('solving') };
    const result = distribution(await loadModel(source), options);
    printWarnings(result.warnings);
    await write(result);
  });
  addPersistence(program);
}
