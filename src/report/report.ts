import { analyze } from '../analysis/analyze.js';
import type { Analysis } from '../analysis/result.js';
import { R0 } from '../analysis/symbolic/working.js';
import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import { readOrder } from '../model/order.js';
import { OVERRIDE_OPTIONS, readScenario } from '../model/scenario.js';
import type { Model, Order, Time } from '../model/spec.js';
import { writtenOf } from '../model/system.js';
import type { SimulateOptions } from '../simulate/options.js';
import type { Simulation } from '../simulate/result.js';
import { simulate } from '../simulate/simulate.js';
import { bullets, digits, math, orReason, paragraph, type Block, type Report } from './document.js';
import { REPORT_LIMITS } from './limits.js';
import { equilibriumSection } from './sections/equilibria.js';
import { eventSection } from './sections/events.js';
import { modelSection } from './sections/model.js';
import { parameterSection } from './sections/parameters.js';
import { reproductionSections } from './sections/reproduction.js';
import { sdeSection } from './sections/sde.js';
import { simulationSection } from './sections/simulation.js';
import { SymbolicBlocks } from './sections/symbolic.js';
import { Symbols } from './symbols.js';

export interface ReportOptions extends Omit<SimulateOptions, 'order'> {
  /** A run for each. The analysis is at the highest, where stability is hardest to keep. */
  readonly orders?: readonly Order[];
  /** For the analysis of rates that depend on the time. */
  readonly at?: Time;
  readonly season?: number;
  /** By default, where the Jacobian is small enough to print. */
  readonly symbolic?: boolean;
}

function summary({ r0, equilibria }: Analysis): Block[] {
  const counts = new Map<string, number>();
  for (const { kind, stability } of equilibria) {
    const key = `${stability === 'inconclusive' ? 'undecided' : stability}${kind === 'other' ? '' : ` ${kind}`}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const found = [...counts].map(([key, count]) => `${count} ${key}`).join(', ');
  const parts = [
    ...(r0 === null ? [] : [math(`${R0} = ${digits(r0)}`), '. ']),
    ...(found ? [`Equilibria: ${found}.`] : []),
  ];
  return parts.length > 0 ? [paragraph(...parts)] : [];
}

function runAll(
  model: Model,
  orders: readonly (Order | undefined)[],
  options: SimulateOptions,
): (Simulation | string)[] {
  if ((options.until ?? options.times ?? model.until) === undefined) {
    return ['There is no simulation, since there is no horizon. Give "until".'];
  }
  return orders.map((order) => {
    const run = orReason(() => simulate(model, { ...options, order }));
    return typeof run === 'string'
      ? `The run${orders.length > 1 ? ` at order ${order as number}` : ''} failed. ${run}`
      : run;
  });
}

/**
 * Analyses and runs a model. A part that cannot be computed gives way to the reason.
 * @throws EpifracError for bad input.
 */
export function buildReport(model: Model, options: ReportOptions = {}): Report {
  const { orders = [undefined], at, season, symbolic: wanted, ...runOptions } = options;
  const { parameters, initial, onProgress } = runOptions;
  const system = systemOf(model);
  const written = writtenOf(system);
  const symbols = new Symbols(system);
  const resolved = orders.map((order) =>
    readOrder(
      Input.options({ order }, ['order']).get('order'),
      written.compartments,
      written.order,
    ),
  );
  const highest = resolved.reduce((a, b) => (b[0] > a[0] ? b : a));
  const inputs = { parameters, initial, order: highest };
  const scenario = readScenario(system, Input.options(inputs, [...OVERRIDE_OPTIONS, 'order']));

  const runs = runAll(model, orders, runOptions);
  const symbolic =
    wanted ?? (season === undefined && system.compartments.length <= REPORT_LIMITS.matrix);
  const found = orReason(() => analyze(model, { ...inputs, at, season, symbolic, onProgress }));
  const analysis = typeof found === 'string' ? undefined : found;
  const warnings = [
    ...new Set([
      ...(system.usesOrder && orders.length > 1
        ? [
            `The model uses "order" in its expressions. The parameters and the analysis are those at order ${highest[0]}, and each run has its own.`,
          ]
        : []),
      ...(analysis?.warnings ?? [`There is no analysis. ${found as string}`]),
      ...runs.flatMap((run) => (typeof run === 'string' ? [run] : run.warnings)),
    ]),
  ];
  // Without equilibria, a warning already says why.
  const formulas =
    analysis?.symbolic && analysis.equilibria.length > 0
      ? new SymbolicBlocks(analysis.symbolic)
      : undefined;
  const notes = [...(analysis?.notes ?? []), ...(formulas?.notes ?? [])];
  return {
    title: model.name || 'Compartmental model',
    lead: [
      ...(model.description ? [paragraph(model.description)] : []),
      ...(analysis ? summary(analysis) : []),
      ...bullets(warnings),
    ],
    sections: [
      modelSection(model, scenario, resolved, symbols),
      parameterSection(model, scenario, runOptions, symbols),
      ...eventSection(model, written, symbols),
      ...(analysis ? reproductionSections(analysis, system.usesOrder, formulas) : []),
      ...(analysis ? equilibriumSection(analysis, system.usesOrder, formulas) : []),
      simulationSection(
        runs,
        written.infected.map((i) => written.compartments[i]),
      ),
      ...sdeSection(model, scenario, symbols),
      ...(notes.length > 0 ? [{ title: 'Notes', blocks: bullets(notes) }] : []),
    ],
    warnings,
  };
}
