// Calls compiled expressions from JavaScript, for work that is not a run.
import { withVariables } from '../compiler/graph.js';
import { compileRoutine, type Program } from '../compiler/program.js';
import { cached } from '../compiler/routines.js';
import type { Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Pointer } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';
import { withMachine } from '../wasm/main.js';
import { loadProgram } from './link.js';

/** Compiled expressions. Their input is the compartments, followed by any further variables. */
export interface Formulas {
  readonly program: Program;
  readonly inputs: number;
  readonly outputs: number;
}

interface Link {
  scenario?: Scenario;
  run?: (t: number, input: Pointer, output: Pointer) => void;
  readonly input: Pointer;
  readonly output: Pointer;
  views?: readonly [input: Float64Array, output: Float64Array];
}

/** Compiles what `build` gives, once for each model and `key`. */
export function compileFormulas(
  scenario: Scenario,
  key: string,
  build: () => { outputs: readonly Expr[]; further?: readonly string[] },
): Formulas {
  return cached(scenario, key, (layout) => {
    const { outputs, further = [] } = build();
    const { size } = layout.variables;
    const program = compileRoutine(outputs, withVariables(layout, further, size));
    return { program, inputs: size + further.length, outputs: outputs.length };
  });
}

export class Calculator {
  private readonly links = new Map<Formulas, Link>();

  constructor(private readonly machine: Machine) {}

  /** The values of the formulas at the input that `write` fills in. The next call overwrites them. */
  run(
    formulas: Formulas,
    scenario: Scenario,
    t: number,
    write: (input: Float64Array) => void,
  ): Float64Array {
    const { machine } = this;
    const { program, inputs, outputs } = formulas;
    let link = this.links.get(formulas);
    if (!link) {
      link = { input: machine.allocate(inputs), output: machine.allocate(outputs) };
      this.links.set(formulas, link);
    }
    if (link.scenario !== scenario) {
      link.run = loadProgram(machine, program, scenario).run as Link['run'];
      link.scenario = scenario;
    }
    // A view has no length once the memory has grown.
    if (!link.views?.[0].length) {
      link.views = [machine.view(link.input, inputs), machine.view(link.output, outputs)];
    }
    const [variables, values] = link.views;
    write(variables);
    link.run?.(t, link.input, link.output);
    // A product with a matrix takes its memory at its first call.
    return values.length === outputs ? values : machine.view(link.output, outputs);
  }
}

/** Lends a calculator to synchronous work. */
export const withCalculator = <T>(work: (calculator: Calculator) => T): T =>
  withMachine((machine) => work(new Calculator(machine)));
