// What an ensemble runs and records. Every thread works it out from the same options.
import type { SamplerPlan } from '../engine/samplers.js';
import { systemOf } from '../model/define.js';
import type { Input } from '../model/input.js';
import { readSeries, Series } from '../model/series.js';
import type { ModelSpec } from '../model/spec.js';
import { infectedOf } from '../model/system.js';
import { Problem } from '../simulate/problem.js';
import { prepareSampling } from '../simulate/sample.js';
import type { Experiment } from '../simulate/sampling-diagnosis.js';
import { readTimeline } from '../simulate/times.js';
import { readMethod } from './options.js';

export interface Design {
  readonly experiment: Experiment & SamplerPlan;
  /** The series, and for each the compartment that it is, or −1. */
  readonly names: readonly string[];
  readonly sources: readonly number[];
  /** The compartments that are empty at extinction, and the rows of the output that tell. */
  readonly infected: readonly string[];
  readonly extinctionRows: readonly number[];
}

export function readDesign(model: ModelSpec, options: Input): Design {
  const system = systemOf(model);
  const { compartments } = system;
  const infected = infectedOf(system).map((i) => compartments[i]);
  const input = options.get('series');
  const formulas = input.optional(readSeries);
  const names = formulas ? [...formulas.keys()] : compartments;
  const { times } = readTimeline(options, system, names.length);
  // One more row tells extinction, whichever series are asked for.
  const survivors = { text: `max(0, ${infected.join(', ')})`, input };
  const series = formulas && new Series(system, [...formulas.values(), survivors]);
  const problem = new Problem(system, options, { method: readMethod(options, system), series });
  const sourceOf = (i: number): number => {
    const expr = series && system.expand(series.exprs[i]);
    return !expr ? i : expr.op === 'name' ? compartments.indexOf(expr.name) : -1;
  };
  return {
    experiment: prepareSampling(problem.task(problem.scenario(), times), problem.plan),
    names,
    sources: names.map((_, i) => sourceOf(i)),
    infected,
    extinctionRows: series ? [names.length] : infectedOf(system),
  };
}
