// What an ensemble runs and records. Every thread works it out from the same options.
import type { SamplerPlan } from '../engine/samplers.js';
import { systemOf } from '../model/define.js';
import { sumAll } from '../model/expression/build.js';
import { apply, symbol, ZERO, type Expr } from '../model/expression/tree.js';
import type { Input } from '../model/input.js';
import { everyGroup, readSeries, Series } from '../model/series.js';
import type { ModelSpec } from '../model/spec.js';
import { infectedOf, writtenOf } from '../model/system.js';
import { Problem } from '../simulate/problem.js';
import { prepareSampling } from '../simulate/sample.js';
import type { Experiment } from '../simulate/sampling-diagnosis.js';
import { readTimeline } from '../simulate/times.js';
import { readMethod } from './options.js';
import { peaksOf, type Peaks } from './peaks.js';

export interface Design extends Peaks {
  readonly experiment: Experiment & SamplerPlan;
  readonly names: readonly string[];
  /** The compartments that are empty at extinction, and the rows of the output that tell. */
  readonly infected: readonly string[];
  readonly extinctionRows: readonly number[];
}

export function readDesign(model: ModelSpec, options: Input): Design {
  const system = systemOf(model);
  const [{ compartments }, written] = [system, writtenOf(system)];
  const infected = infectedOf(written).map((i) => written.compartments[i]);
  const input = options.get('series');
  const formulas = input.optional(readSeries) ?? everyGroup(system);
  const names = formulas ? [...formulas.keys()] : compartments;
  const { times } = readTimeline(options, system, names.length);
  // One more row tells extinction, whichever series are asked for.
  const positive = (i: number): Expr => apply('max', ZERO, symbol(compartments[i]));
  const expr = system.strata && sumAll(infectedOf(system).map(positive));
  const survivors = { text: `max(0, ${infected.join(', ')})`, input, expr };
  const series = formulas && new Series(system, [...formulas.values(), survivors]);
  const problem = new Problem(system, options, { method: readMethod(options, system), series });
  return {
    experiment: prepareSampling(problem.task(problem.scenario(), times), problem.plan),
    names,
    ...peaksOf(system, series, names.length),
    infected,
    extinctionRows: series ? [names.length] : infectedOf(system),
  };
}
