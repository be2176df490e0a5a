import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import type { Model } from '../model/spec.js';
import type { Chain } from '../engine/chain.js';
import { withChainMachine } from '../wasm/chain.js';
import { checkRates, Explorer } from './explore.js';
import type { GeneratorOptions, TransitionOptions } from './options.js';
import { chainOf } from './process.js';
import { CHAIN_OPTIONS, readMaxCounts, readStochasticScenario } from './request.js';
import type { ChainMatrix } from './result.js';
import { Stages } from './stages.js';
import { StateTable } from './states.js';
import { stepTooLarge } from './step.js';
import { Truncation } from './truncation.js';

type Entries = Pick<ChainMatrix, 'rows' | 'columns' | 'values' | 'lost'>;

/** The entries of diagonal · I + scale · Q that are not 0, by row and then by column. */
function entriesOf(chain: Chain, order: Int32Array, diagonal: number, scale: number): Entries {
  const [{ sinks }, { starts, targets }, rates] = [chain, chain.readEdges(), chain.readRates()];
  const places = new Int32Array(order.length);
  order.forEach((state, place) => (places[state] = place));
  const room = order.length + targets.length;
  const [rows, columns, values] = [
    new Int32Array(room),
    new Int32Array(room),
    new Float64Array(room),
  ];
  const lost = new Float64Array(order.length);
  let count = 0;
  order.forEach((state, row) => {
    const sums = new Map<number, number>();
    let exit = 0;
    for (let edge = starts[sinks + state]; edge < starts[sinks + state + 1]; edge++) {
      const [target, value] = [targets[edge] - sinks, scale * rates[edge]];
      exit += value;
      if (target < 0) lost[row] += value;
      else sums.set(places[target], (sums.get(places[target]) ?? 0) + value);
    }
    // At the longest step, rounding can take the probability of no event just below 0.
    sums.set(row, diagonal > 0 ? Math.max(0, diagonal - exit) : -exit);
    for (const [column, value] of [...sums].sort(([a], [b]) => a - b)) {
      if (value !== 0) [rows[count], columns[count], values[count++]] = [row, column, value];
    }
  });
  return {
    rows: rows.slice(0, count),
    columns: columns.slice(0, count),
    values: values.slice(0, count),
    lost,
  };
}

function matrixOf<C extends string>(
  model: Model<C>,
  options: Input,
  step?: number,
): ChainMatrix<C> {
  const scenario = readStochasticScenario(model, options, step ? 'dtmc' : 'ctmc');
  const time = options.get('time').optional((it) => it.time(systemOf(model).calendar)) ?? 0;
  const { bounds } = new Truncation(scenario.initial, readMaxCounts(options, scenario));
  const stages = new Stages(options);
  const remedy =
    'Use a smaller population, or give "maxCounts" for each compartment that can grow.';
  const process = { ...chainOf(scenario), remedy };
  const matrix = withChainMachine((machine) => {
    const chain = new Explorer(process, stages).explore(machine, bounds);
    chain.setTime(time);
    checkRates(chain, process);
    if (step && step * chain.fastest > 1 + 1e-12) throw stepTooLarge(step, chain.fastest);
    const table = new StateTable(scenario.system, process.valuesOf(chain.readCounts()));
    const order = table.sorted();
    return {
      size: table.size,
      states: table.select<C>(order),
      start: order.indexOf(0),
      ...entriesOf(chain, order, step ? 1 : 0, step ?? 1),
    };
  });
  stages.finish();
  const kind = step ? 'transition-matrix' : 'generator-matrix';
  return { kind, ...matrix, name: model.name, timeUnit: model.timeUnit };
}

/**
 * The generator Q of a model's Markov chain: the rate of each jump, and on the diagonal minus their
 * sum. The row vector of probabilities obeys p′ = p Q.
 * @throws EpifracError for bad input and for too many states.
 */
export function generatorMatrix<C extends string>(
  model: Model<C>,
  options?: GeneratorOptions<NoInfer<C>>,
): ChainMatrix<C> {
  return matrixOf(model, Input.options(options, [...CHAIN_OPTIONS, 'time']));
}

/**
 * The transition matrix I + step · Q of the chain with at most one event in each step.
 * @throws EpifracError for bad input, for too many states, and for a step that is too long.
 */
export function transitionMatrix<C extends string>(
  model: Model<C>,
  options: TransitionOptions<NoInfer<C>>,
): ChainMatrix<C> {
  const input = Input.options(options, [...CHAIN_OPTIONS, 'time', 'step']);
  return matrixOf(model, input, input.get('step').positive());
}
