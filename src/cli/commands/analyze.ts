import { Option, type Command } from 'commander';
import { analyze, bifurcation, threshold } from '../../analysis/index.js';
import type { Analysis, AnalyzeOptions, Bifurcation, Threshold } from '../../analysis/index.js';
import { EpifracError } from '../../errors.js';
import { csvChunks, type Column } from '../../csv/write.js';
import type { Model, Order } from '../../model/spec.js';
import { analysisReport, bifurcationReport, thresholdReport } from '../analysis-report.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addOverrideFlags, libraryOptions, parseNumber, parseOrder } from '../flags.js';
import type { OutputFlags, OverrideFlags } from '../flags.js';
import { parseTime } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, type Formats } from '../output.js';
import { printWarnings, progressBar } from '../terminal.js';

interface Flags extends OverrideFlags, OutputFlags, FigureFlags {
  readonly order?: Order;
  readonly at?: number;
  readonly season?: number;
  readonly symbolic?: boolean;
  readonly threshold?: string;
  readonly bifurcation?: string;
  readonly min?: number;
  readonly max?: number;
  readonly target?: number;
}

/** One row for each point of each branch. */
function branchesCsv({ parameter, branches }: Bifurcation): Iterable<string> {
  const column = <T>(
    read: (branch: Bifurcation['branches'][number], index: number) => Iterable<T>,
  ): T[] => branches.flatMap((branch, index) => [...read(branch, index)]);
  const names = Object.keys(branches[0]?.series ?? {});
  return csvChunks([
    ['branch', column(({ values }, index) => values.map(() => index + 1))],
    [parameter, column(({ values }) => values)],
    ['stability', column(({ stability }) => stability)],
    ...names.map((name): Column => [name, column(({ series }) => series[name])]),
  ]);
}

const ANALYSIS: Formats<Analysis> = { text: analysisReport, json };
const THRESHOLD: Formats<Threshold> = { text: thresholdReport, json };
const BIFURCATION: Formats<Bifurcation> = { text: bifurcationReport, json, csv: branchesCsv };

const EXAMPLES = `
Examples:
  epifrac analyze mseicr --set rho=2
  epifrac analyze seiv --symbolic
  epifrac analyze seicr --threshold u1
  epifrac analyze mseicr --bifurcation rho --max 2 --out branches.csv`;

async function run(source: string, given: Flags): Promise<void> {
  const { threshold: solved, bifurcation: varied, ...flags } = given;
  const deliver = async <T extends Analysis | Threshold | Bifurcation>(
    formats: Formats<T>,
    compute: (model: Model, options: AnalyzeOptions) => T,
  ): Promise<void> => {
    const { write, flags: rest } = openFigureOutput(flags, formats);
    const options = { ...libraryOptions(rest), onProgress: progressBar('analysing') };
    const result = compute(await loadModel(source), options);
    printWarnings(result.warnings);
    await write(result);
  };
  if (solved !== undefined)
    return deliver(THRESHOLD, (model, options) =>
      threshold(model, { ...options, parameter: solved }),
    );
  const stray = (varied === undefined ? ['target', 'min', 'max'] : ['target']).find(
    (flag) => flag in flags,
  );
  if (stray) {
    const needed = stray === 'target' ? '--threshold' : '--threshold or --bifurcation';
    throw new EpifracError(
      'invalid-option',
      `--${stray} has no effect here. Give it with ${needed}.`,
    );
  }
  if (varied === undefined) return deliver(ANALYSIS, analyze);
  return deliver(BIFURCATION, (model, options) =>
    bifurcation(model, { ...options, parameter: varied }),
  );
}

export function addAnalyze(program: Command): void {
  const solve = new Option('--threshold <parameter>', 'find the value at which R0 is 1');
  const symbolic = new Option(
    '--symbolic',
    'also derive the equilibria, R0 and stability in symbols',
  );
  const command = program
    .command('analyze')
    .description('find R0, the equilibria and their stability')
    .argument('<model>', MODEL_HELP)
    .option(
      '--order <order>',
      'the order at which to judge stability: 0.8, or S=0.9,I=0.7',
      parseOrder,
    )
    .option('--at <time>', 'hold rates that depend on the time at this time', parseTime)
    .option('--season <period>', 'the period of seasonal rates, for their R0', parseNumber)
    .addOption(symbolic.conflicts(['threshold', 'bifurcation']))
    .addOption(solve.conflicts(['bifurcation', 'order']))
    .option('--target <r0>', 'the R0 that --threshold looks for (default: 1)', parseNumber)
    .option('--bifurcation <parameter>', 'follow the equilibria along a parameter; may write csv')
    .option('--min <value>', "the start of the parameter's range (default: the model's)", parseTime)
    .option('--max <value>', "the end of the parameter's range (default: the model's)", parseTime)
    .addHelpText('after', EXAMPLES);
  addOverrideFlags(command);
  addFigureOutputFlags(command, Object.keys(ANALYSIS), ['summary', 'eigenvalues', 'sensitivity']);
  command.action(run);
}
