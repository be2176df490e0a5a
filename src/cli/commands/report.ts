import type { Command } from 'commander';
import type { Order } from '../../model/spec.js';
import type { Report } from '../../report/document.js';
import {
  addOrdersFlag,
  addOverrideFlags,
  addTimeFlags,
  libraryOptions,
  parseNumber,
} from '../flags.js';
import type { OutputFlags, RunFlags } from '../flags.js';
import { parseTime } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { addOutputFlags, openOutput, type Formats } from '../output.js';
import { printWarnings, progressBar } from '../terminal.js';

type Flags = RunFlags & OutputFlags & { readonly order?: readonly Order[]; readonly at?: number };

// These load on demand, so that the other commands do not wait for KaTeX.
const FORMATS: Formats<Report> = {
  html: async (report) => (await import('../../report/html.js')).reportHtml(report),
  latex: async (report) => (await import('../../report/latex.js')).reportLatex(report),
};

const EXAMPLES = `
Examples:
  epifrac report seir --out report.html
  epifrac report mseicr --set rho=2 --order 0.5,0.75,0.9 --out report.html
  epifrac report seir --out report.tex`;

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('write the equations, the analysis and a simulation as one page, or as LaTeX')
    .argument('<model>', MODEL_HELP)
    .option('--at <time>', 'analyse rates that depend on the time at this time', parseTime)
    .option('--season <period>', 'the period of seasonal rates, for their R0', parseNumber)
    .option('--symbolic', 'derive the analysis in symbols (default: up to 12 compartments)')
    .option('--no-symbolic', 'leave that out')
    .addHelpText('after', EXAMPLES);
  addOrdersFlag(command);
  addOverrideFlags(command);
  addTimeFlags(command);
  addOutputFlags(command, Object.keys(FORMATS));
  command.action(async (source: string, flags: Flags) => {
    const write = openOutput(flags, FORMATS);
    const model = await loadModel(source);
    const { buildReport } = await import('../../report/report.js');
    const { order: orders, ...options } = libraryOptions(flags);
    const report = buildReport(model, { ...options, orders, onProgress: progressBar('computing') });
    printWarnings(report.warnings);
    await write(report);
  });
}
