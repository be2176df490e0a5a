// Compiles the flows of a small model to the function that `Jump` in assembly/stochastic/direct.ts
// describes. A routine for the rates, with a table of the changes, takes a third longer.
import type { Expr } from '../model/expression/tree.js';
import type { Flow } from '../model/system.js';
import { Bytes, OP, TYPE } from './binary.js';
import { Emitter, GLOBAL } from './emit.js';
import { blockSums } from './flow-rates.js';
import { Graph, type Layout } from './graph.js';
import { finishProgram, type Program } from './program.js';
import { Storage } from './storage.js';

const { i32, f64, none } = TYPE;

// The parameters, and then the locals. The compartments follow from COUNTS on.
const [TIME, LEVEL, STATE, PEAKS, SUMS, CONSTANTS, COUNTS] = Array(7).keys();

class JumpCode extends Bytes {
  get(...locals: number[]): this {
    for (const local of locals) this.put(OP.localGet).index(local);
    return this;
  }

  set(local: number): this {
    return this.put(OP.localSet).index(local);
  }

  load(address: number, slot: number): this {
    return this.get(address).put(OP.f64Load).slot(slot);
  }

  store(address: number, slot: number, local: number): this {
    return this.get(address, local).put(OP.f64Store).slot(slot);
  }

  /** Applies a flow's changes, and notes each new peak and its time. */
  fire({ change }: Flow, size: number): this {
    for (const [i, amount] of change) {
      const count = COUNTS + i;
      this.get(count).constant(amount).put(OP.add).set(count).store(STATE, i, count);
      if (amount < 0) continue;
      this.get(count).load(PEAKS, i).put(OP.gt, OP.if, none);
      this.store(PEAKS, i, count);
      this.store(PEAKS, size + i, TIME).put(OP.end);
    }
    return this;
  }
}

export function compileJump(
  flows: readonly Flow[],
  rates: readonly Expr[],
  layout: Layout,
): Program {
  const graph = new Graph(layout);
  const [sum, size, ...running] = blockSums(rates).map((expr) => graph.add(expr));
  const storage = new Storage(graph.parameters.length);
  const compartments = layout.variables.size;
  const code = new JumpCode();
  const firstFree = COUNTS + compartments;
  const load = (i: number): unknown => code.get(COUNTS + i);
  const frame = { time: TIME, variables: STATE, load, constants: CONSTANTS, firstFree };
  const emitter = new Emitter(code, graph, frame, [...running, size, sum], storage);

  code.put(OP.globalGet, GLOBAL.constants).set(CONSTANTS);
  for (let i = 0; i < compartments; i++) code.load(STATE, i).set(COUNTS + i);
  code.put(OP.block, none);
  flows.forEach((flow, j) => {
    code
      .load(SUMS, j + 1)
      .get(LEVEL)
      .put(OP.gt, OP.if, none);
    code.fire(flow, compartments).put(OP.branch, 1, OP.end);
  });
  code.put(OP.end);
  [size, ...running].forEach((node, slot) => {
    code.get(SUMS);
    emitter.push(node);
    code.put(OP.f64Store).slot(slot);
  });
  emitter.push(sum);

  const locals = [[1, i32] as const, [compartments + emitter.localCount, f64] as const];
  const params = [f64, f64, i32, i32, i32];
  return finishProgram(graph, storage, [{ name: 'run', params, results: [f64], locals, code }]);
}
