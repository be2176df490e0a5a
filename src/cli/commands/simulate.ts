import type { Command } from 'commander';
import { csvChunks, type Column } from '../../io/csv.js';
import type { Order } from '../../model/spec.js';
import { METHOD_NAMES } from '../../simulate/methods.js';
import type { Simulation } from '../../simulate/result.js';
import { simulate } from '../../simulate/simulate.js';
import { addMethodFlags, addOverrideFlags, addTimeFlags, libraryOptions } from '../flags.js';
import { parseAssignments, parseNumbers, parseSeed } from '../flags.js';
import type { OutputFlags, RunFlags } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { addOutputFlags, json, openOutput, type Formats } from '../output.js';
import { printNote, printWarnings, progressBar } from '../terminal.js';

type Flags = RunFlags & OutputFlags & { readonly order?: readonly Order[] };

/** Several runs follow one another, with their order in a first column. */
function* csv(runs: readonly Simulation[]): Generator<string> {
  for (const [i, { t, series, order }] of runs.entries()) {
    const columns: Column[] = [['t', t], ...Object.entries(series)];
    if (runs.length > 1) columns.unshift(['order', t.map(() => order as number)]);
    const chunks = csvChunks(columns);
    if (i > 0) chunks.next();
    yield* chunks;
  }
}

const FORMATS: Formats<readonly Simulation[]> = {
  csv,
  json: (runs) => json(runs.length > 1 ? runs : runs[0]),
};

const parseOrders = (text: string): Order[] =>
  text.includes('=') ? [parseAssignments(text)] : parseNumbers(text);

const EXAMPLES = `
Examples:
  epifrac simulate sir --set beta=0.4 --init I=5
  epifrac simulate mseicr --order 0.5,0.75,0.9 --out orders.csv
  epifrac simulate mseicr --method gl --step 0.0005`;

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('run a model once, or once for each of several orders')
    .argument('<model>', MODEL_HELP)
    .option('--order <orders>', '0.8; or 0.5,0.9 to compare; or S=0.9,I=0.7 to mix', parseOrders)
    .addHelpText('after', EXAMPLES);
  addOverrideFlags(command);
  addTimeFlags(command);
  addMethodFlags(command, METHOD_NAMES);
  command.option('--seed <seed>', 'the seed of a stochastic method', parseSeed);
  addOutputFlags(command, FORMATS);
  command.action(async (source: string, flags: Flags) => {
    const write = openOutput(flags, FORMATS);
    const model = await loadModel(source);
    const orders = flags.order ?? [undefined];
    const runs = orders.map((order) => {
      const label = orders.length > 1 ? `order ${order as number}: ` : '';
      const onProgress = progressBar(`${label}simulating`);
      const run = simulate(model, { ...libraryOptions(flags), order, onProgress });
      printWarnings(run.warnings.map((warning) => label + warning));
      if (flags.seed === undefined && run.stats.seed !== undefined)
        printNote(`seed: ${run.stats.seed}`);
      return run;
    });
    await write(runs);
  });
}
