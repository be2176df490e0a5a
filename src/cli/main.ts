import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { EpifracError, ERROR_KINDS } from '../errors.js';
import { clearProgress, printError } from './terminal.js';

/** The names of some commands, and what adds them. A command line loads only the one that it names. */
const COMMANDS: readonly (readonly [string[], () => Promise<(program: Command) => void>])[] = [
  [['models'], async () => (await import('./commands/models.js')).addModels],
  [['simulate'], async () => (await import('./commands/simulate.js')).addSimulate],
  [['analyze'], async () => (await import('./commands/analyze.js')).addAnalyze],
  [['ensemble', 'merge'], async () => (await import('./commands/ensemble.js')).addEnsemble],
  [
    ['distribution', 'persistence'],
    async () => (await import('./commands/distribution.js')).addDistribution,
  ],
  [['data'], async () => (await import('./commands/data.js')).addData],
  [['fit'], async () => (await import('./commands/fit.js')).addFit],
  [['sweep'], async () => (await import('./commands/sweep.js')).addSweep],
  [['report'], async () => (await import('./commands/report.js')).addReport],
  [['playground'], async () => (await import('./commands/playground.js')).addPlayground],
];

const EXIT = { success: 0, computation: 1, input: 2 } as const;

async function createProgram(name: string | undefined): Promise<Command> {
  const { version } = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  ) as { version: string };
  const program = new Command('epifrac')
    .description('Simulate, analyse and fit compartmental epidemic models, at any order up to 1.')
    .version(version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const named = COMMANDS.filter(([names]) => names.includes(name ?? ''));
  for (const [, load] of named.length > 0 ? named : COMMANDS) (await load())(program);
  return program;
}

/** Runs a command line and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: 'user' });
    return EXIT.success;
  } catch (error) {
    clearProgress();
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.input;
    if (!(error instanceof EpifracError)) throw error;
    printError(error);
    return EXIT[ERROR_KINDS[error.code]];
  }
}
