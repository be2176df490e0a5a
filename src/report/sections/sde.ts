// The Itô equations that a model's flows or noise give.
import { deriveSde } from '../../distribution/index.js';
import type { Scenario } from '../../model/scenario.js';
import type { Model } from '../../model/spec.js';
import type { System } from '../../model/system.js';
import { bounded, equations, math, orReason, paragraph, table } from '../document.js';
import type { Block, Equation, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import type { Symbols } from '../symbols.js';

/** The rows of an `aligned` environment, each of which starts with a differential. */
const rowsOf = (aligned: string): Equation[] =>
  aligned
    .replace(/^\\begin\{aligned\} | \\end\{aligned\}$/g, '')
    .split(/ \\\\ (?=\\mathrm\{d\})/)
    .map((row) => row.split(' &= '))
    .map(([left, right]) => ({ left, right }));

/** The noise of a stratified model, whose cells are too many for an equation each. */
function noiseInGroups({ noise, compartments }: System, symbols: Symbols): Block[] {
  if (!noise) {
    return [
      paragraph(
        'At order 1, the equations above are the drift of an Itô equation. Each flow has an independent Wiener process in each group, or for each pair of groups if it leads through a matrix. In a compartment, its coefficient is the flow’s change of that compartment times the square root of the flow’s rate.',
      ),
    ];
  }
  const rows = noise.flatMap((terms, k) =>
    [...terms].map(([i, term]) => [
      math(`W_{${k + 1}}`),
      math(symbols.name(compartments[i])),
      math(bounded(symbols.formula(term, compartments[i]))),
    ]),
  );
  return [
    paragraph(
      'At order 1, the equations above are the drift of an Itô equation with this noise. Each Wiener process drives all groups together.',
    ),
    ...table('llp', ['Process', 'Compartment', 'Coefficient'], rows),
  ];
}

export function sdeSection(model: Model, { system }: Scenario, symbols: Symbols): Section[] {
  if (!system.flows && !system.noise) return [];
  const title = 'Stochastic equations';
  if (system.strata && system.events.length === 0)
    return [{ title, blocks: noiseInGroups(system.strata.written, symbols) }];
  const sde = orReason(() => deriveSde(model, { order: 1 }));
  if (typeof sde === 'string') return [{ title, blocks: [paragraph(`They are left out. ${sde}`)] }];
  const source = system.noise
    ? 'At order 1, the model’s noise gives the Itô equations'
    : 'At order 1, an independent Wiener process for each flow gives the Itô equations';
  const processes = sde.processes.map((label, k) => [math(`W_{${k + 1}}`), label]);
  const covariance: Block[] =
    sde.compartments.length > REPORT_LIMITS.covariance
      ? []
      : [
          paragraph('The covariance of the changes, per unit of time, is'),
          ...equations([{ left: '\\mathrm{Cov}', right: sde.latex.covariance }]),
        ];
  const blocks = [
    paragraph(source),
    ...equations(rowsOf(sde.latex.equations)),
    ...(system.noise ? [] : table('lp', ['Process', 'Flow'], processes)),
    ...covariance,
  ];
  return [{ title, blocks }];
}
