import type { Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Pointer } from './core.js';
import { withMachine } from './machine.js';
import { compileRoutine, loadProgram } from './program.js';
import { cached } from './routines.js';

type Run = (time: number, state: Pointer, out: Pointer) => void;

/** The values of expressions at a run's outputs. `key` names the expressions, for the cache. */
export function observe(
  scenario: Scenario,
  key: string,
  exprs: readonly Expr[],
  times: Float64Array,
  series: readonly Float64Array[],
): Float64Array[] {
  const { expand } = scenario.system;
  const program = cached(scenario, key, (layout) => compileRoutine(exprs.map(expand), layout));
  return withMachine((machine) => {
    const run = loadProgram(machine, program, scenario).run as Run;
    const [input, output] = [machine.allocate(series.length), machine.allocate(exprs.length)];
    // A routine allocates nothing, so these views stay valid.
    const [state, values] = [
      machine.view(input, series.length),
      machine.view(output, exprs.length),
    ];
    const results = exprs.map(() => new Float64Array(times.length));
    for (let k = 0; k < times.length; k++) {
      for (let i = 0; i < state.length; i++) state[i] = series[i][k];
      run(times[k], input, output);
      for (let i = 0; i < values.length; i++) results[i][k] = values[i];
    }
    return results;
  });
}
