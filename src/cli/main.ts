import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { EpifracError, ERROR_KINDS } from '../errors.js';
import { addAnalyze } from './commands/analyze.js';
import { addDistribution } from './commands/distribution.js';
import { addEnsemble } from './commands/ensemble.js';
import { addFit } from './commands/fit.js';
import { addModels } from './commands/models.js';
import { addPlayground } from './commands/playground.js';
import { addReport } from './commands/report.js';
import { addSimulate } from './commands/simulate.js';
import { addSweep } from './commands/sweep.js';
import { clearProgress, printError } from './terminal.js';

const COMMANDS = [
  addModels,
  addSimulate,
  addAnalyze,
  addEnsemble,
  addDistribution,
  addFit,
  addSweep,
  addReport,
  addPlayground,
];

const EXIT = { success: 0, computation: 1, input: 2 } as const;

function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('epifrac/package.json') as { version: string };
  const program = new Command('epifrac')
    .description('Simulate, analyse and fit compartmental epidemic models, at any order up to 1.')
    .version(version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs a command line and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return EXIT.success;
  } catch (error) {
    clearProgress();
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.input;
    if (!(error instanceof EpifracError)) throw error;
    printError(error);
    return EXIT[ERROR_KINDS[error.code]];
  }
}
