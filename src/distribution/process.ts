// A jump process on whole numbers: a model's own chain, or the grid of its Fokker–Planck equation.
import { checkLimit } from '../limits.js';
import { choose } from '../model/expression/build.js';
import { ONE, ZERO, type Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Jumps } from '../engine/chain.js';
import { compileRoutine } from '../compiler/program.js';
import { CHAIN_LIMITS } from './limits.js';
import { separate } from './rates.js';

export interface Process extends Jumps {
  /** Whether the jumps are between the nodes of a grid, and not the model's flows. */
  readonly isGrid: boolean;
  /** The counts of the initial state. */
  readonly start: Float64Array;
  /** Whether a rate changes with the time other than by jumps at the model's breakpoints. */
  readonly variesContinuously: boolean;
  /** Each compartment's values in some states, whose counts follow one another. */
  valuesOf(counts: Float64Array): Float64Array[];
  /** What to do about too many states. */
  readonly remedy: string;
}

/** Compiles jumps whose expanded rates depend on the counts called `variables`. */
export function compileJumps(
  scenario: Scenario,
  variables: readonly string[],
  changes: Jumps['changes'],
  rates: readonly Expr[],
): Jumps & Pick<Process, 'variesContinuously'> {
  const parts = separate(rates, scenario, new Set(variables));
  const layout = {
    variables: new Map(variables.map((name, i) => [name, i])),
    scheduled: new Set(scenario.schedules.keys()),
    zeroOverZero: scenario.system.zeroOverZero,
  };
  const compile = (key: 'weight' | 'factor'): Jumps['weights'] =>
    compileRoutine(
      parts.map((part) => part[key]),
      layout,
    );
  return {
    scenario,
    width: variables.length,
    changes,
    weights: compile('weight'),
    factors: compile('factor'),
    varies: parts.some((part) => part.hasTime),
    perState: parts.some((part) => part.perState),
    variesContinuously: parts.some((part) => part.variesContinuously),
  };
}

/** The Markov chain of a model's flows. It stops in the states where `moving` is 0. */
export function chainOf(scenario: Scenario, moving: Expr = ONE): Process {
  const { compartments, expand, flows = [] } = scenario.system;
  const width = compartments.length;
  const remedy = 'Use a smaller population or fewer compartments, or sample it with "ensemble".';
  checkLimit(flows.length * width, CHAIN_LIMITS.changes, 'flows times compartments', remedy);
  const changes = flows.map(({ change }) => compartments.map((_, j) => change.get(j) ?? 0));
  // A flow whose amounts all come out as 0 is no jump.
  const rates = flows
    .map(({ change, rate }) => (change.size > 0 ? expand(rate) : ZERO))
    .map((rate) => (moving === ONE ? rate : choose(moving, rate, ZERO)));
  return {
    ...compileJumps(scenario, compartments, changes, rates),
    start: scenario.initial,
    isGrid: false,
    valuesOf: (counts) =>
      compartments.map((_, j) =>
        new Float64Array(counts.length / width).map((_, i) => counts[i * width + j]),
      ),
    remedy,
  };
}
