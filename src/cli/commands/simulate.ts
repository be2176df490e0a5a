import type { Command } from 'commander';
import type { Order } from '../../model/spec.js';
import { runsCsv } from '../../csv/layouts.js';
import { METHOD_NAMES } from '../../simulate/methods.js';
import type { Simulation } from '../../simulate/result.js';
import { simulate } from '../../simulate/simulate.js';
import { addFigureOutputFlags, openFigureOutput, type FigureFlags } from '../figure.js';
import { addMethodFlags, addOverrideFlags, addTimeFlags, libraryOptions } from '../flags.js';
import { addOrdersFlag, parseSeed } from '../flags.js';
import type { OutputFlags, RunFlags } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { json, type Formats } from '../output.js';
import { addSeriesFlag, checkSeriesNames, type SeriesFlag } from '../series.js';
import { printEvents, printNote, printWarnings, progressBar } from '../terminal.js';

type Flags = RunFlags &
  OutputFlags &
  FigureFlags &
  SeriesFlag & { readonly order?: readonly Order[] };

const FORMATS: Formats<readonly Simulation[]> = {
  csv: runsCsv,
  json: (runs) => json(runs.length > 1 ? runs : runs[0]),
};

const EXAMPLES = `
Examples:
  epifrac simulate sir --set beta=0.4 --init I=5
  epifrac simulate sir --series 'cases=incidence(infection),Rt' --points 161
  epifrac simulate mseicr --order 0.5,0.75,0.9 --out orders.svg
  epifrac simulate mseicr --method gl --step 0.0005
  epifrac simulate seiv-age --init 'I[15-49]=5' --set 'born=[0.5,0.5]' --series 'I,I[0-4]'`;

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('run a model once, or once for each of several orders')
    .argument('<model>', MODEL_HELP)
    .addHelpText('after', EXAMPLES);
  addOrdersFlag(command);
  addOverrideFlags(command);
  addTimeFlags(command);
  addSeriesFlag(command);
  addMethodFlags(command, METHOD_NAMES);
  command.option('--seed <seed>', 'the seed of a stochastic method', parseSeed);
  addFigureOutputFlags(
    command,
    Object.keys(FORMATS),
    ['lines', 'panels', 'phase', 'heatmap'],
    true,
  );
  command.action(async (source: string, given: Flags) => {
    const { write, flags } = openFigureOutput(given, FORMATS);
    const orders = flags.order ?? [undefined];
    const model = await loadModel(source);
    checkSeriesNames(
      flags,
      ['t', orders.length > 1 ? 'order' : [], model.start ? 'date' : []].flat(),
    );
    const runs = orders.map((order) => {
      const label = orders.length > 1 ? `order ${order as number}: ` : '';
      const onProgress = progressBar(`${label}simulating`);
      const run = simulate(model, { ...libraryOptions(flags), order, onProgress });
      printEvents(run, label);
      printWarnings(run.warnings.map((warning) => label + warning));
      if (flags.seed === undefined && run.stats.seed !== undefined)
        printNote(`seed: ${run.stats.seed}`);
      return run;
    });
    await write(runs);
  });
}
