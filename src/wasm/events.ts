// Compiles the events of a small model, as `Events` in assembly/stochastic/direct.ts describes them,
// so that the state stays in registers. A routine for the rates with a table of changes took twice
// as long.
import type { Expr } from '../model/expression/tree.js';
import type { Flow } from '../model/system.js';
import { Bytes, OP, TYPE } from './binary.js';
import { Emitter } from './emit.js';
import { blockSums } from './flow-rates.js';
import { Graph, type Layout, type Node } from './graph.js';
import { finishProgram, type Program } from './program.js';

const { i32, f64, none } = TYPE;

// The parameters, and then the locals. The compartments follow from COUNTS on.
const [DUE, STATE, PEAKS, CLOCK, DRAW, CONSTANTS, TIME, NEXT, LEVEL, UNIT, COUNTS] =
  Array(11).keys();

class EventCode extends Bytes {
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
      this.get(COUNTS + i);
      if (Math.abs(amount) === 1) this.get(UNIT).put(amount > 0 ? OP.add : OP.sub);
      else this.constant(amount).put(OP.add);
      this.set(COUNTS + i);
      if (amount < 0) continue;
      this.get(COUNTS + i)
        .load(PEAKS, i)
        .put(OP.gt, OP.if, none);
      this.store(PEAKS, i, COUNTS + i)
        .store(PEAKS, size + i, TIME)
        .put(OP.end);
    }
    return this;
  }
}

export function compileEvents(
  flows: readonly Flow[],
  rates: readonly Expr[],
  layout: Layout,
): Program {
  const graph = new Graph(layout);
  const hoisted = new Map<Node, number>();
  const [sum, total, ...running] = blockSums(rates).map((expr) => graph.add(expr));
  const thresholds = running.slice(0, -1);
  const { size } = layout.variables;
  const code = new EventCode();
  const firstFree = COUNTS + size;
  const frame = { time: TIME, variables: COUNTS, inLocals: true, constants: CONSTANTS, firstFree };
  const emitter = new Emitter(code, graph, frame, [sum, total, total, sum, ...thresholds], hoisted);

  code.put(OP.globalGet, 0).set(CONSTANTS).load(CLOCK, 0).set(TIME);
  // An engine builds a constant anew at each use, but keeps a value from memory in a register.
  code.load(CLOCK, 2).set(UNIT);
  for (let i = 0; i < size; i++) code.load(STATE, i).set(COUNTS + i);
  code.put(OP.block, none, OP.loop, none).constant(NaN).set(NEXT);

  // Leave if a rate is bad, or if the next event comes after the output that is due.
  emitter.push(sum);
  emitter.push(total);
  code.put(OP.sub).constant(0).put(OP.ne, OP.branchIf, 1).get(TIME).load(DRAW, 0);
  emitter.push(total);
  code.put(OP.div, OP.add).set(NEXT).get(NEXT, DUE).put(OP.gt, OP.branchIf, 1).get(NEXT).set(TIME);

  emitter.push(sum);
  code.load(DRAW, 1).put(OP.mul).set(LEVEL).get(DRAW).put(OP.i32Const, 16, OP.i32Add).set(DRAW);
  thresholds.forEach((threshold, j) => {
    emitter.push(threshold);
    code.get(LEVEL).put(OP.gt, OP.if, none).fire(flows[j], size).put(OP.branch, 1, OP.end);
  });
  code.fire(flows[thresholds.length], size).put(OP.branch, 0, OP.end, OP.end);

  for (let i = 0; i < size; i++) code.store(STATE, i, COUNTS + i);
  code.store(CLOCK, 0, TIME).store(CLOCK, 1, NEXT).get(DRAW);

  const locals = [[1, i32] as const, [firstFree - TIME + emitter.localCount, f64] as const];
  const params = [f64, i32, i32, i32, i32];
  return finishProgram(graph, hoisted, [{ name: 'run', params, results: [i32], locals, code }]);
}
