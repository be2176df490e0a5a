// Compiles expressions to a module that shares the core's memory.
import { ZERO, type Expr } from '../model/expression/tree.js';
import { assemble, Bytes, OP, SIMD, TYPE, type FunctionBody } from './binary.js';
import { Emitter, GLOBAL, IMPORTS } from './emit.js';
import { Graph, type Layout, type Node } from './graph.js';

const { i32, f64 } = TYPE;

/** A compiled module. It holds no parameter's value, so it serves every run of its model. */
export interface Program {
  readonly module: WebAssembly.Module;
  /** The parameters that it reads, in the order of their slots. */
  readonly parameters: readonly string[];
  /** The slots for those and for the constants that it computes from them. */
  readonly slots: number;
}

/** `prepare(constants, discrete)` notes both addresses, and computes what depends on the parameters alone. */
function emitPrepare(graph: Graph, hoisted: ReadonlyMap<Node, number>): FunctionBody {
  const code = new Bytes().put(OP.localGet, 0, OP.globalSet, GLOBAL.constants);
  code.put(OP.localGet, 1, OP.globalSet, GLOBAL.discrete);
  const frame = { time: NaN, variables: NaN, constants: 0, firstFree: 2 };
  const emitter = new Emitter(code, graph, frame, [...hoisted.keys()]);
  for (const [node, slot] of hoisted) {
    code.put(OP.localGet, 0);
    emitter.push(node);
    code.put(OP.f64Store).slot(slot);
  }
  return {
    name: 'prepare',
    params: [i32, i32],
    results: [],
    locals: [[emitter.localCount, f64]],
    code,
  };
}

/**
 * `run(t, x, out)` stores the outputs in pairs, as the core loads them: a processor cannot forward
 * two single stores to one wide load, and would stall at every step.
 */
function emitRun(graph: Graph, outputs: readonly Node[], hoisted: Map<Node, number>): FunctionBody {
  const out = 2;
  const frame = { time: 0, variables: 1, constants: 3, firstFree: 4 };
  const code = new Bytes().put(OP.globalGet, GLOBAL.constants, OP.localSet, frame.constants);
  const emitter = new Emitter(code, graph, frame, outputs, hoisted);
  for (let i = 0; i < outputs.length; i += 2) {
    code.put(OP.localGet, out);
    emitter.push(outputs[i]);
    code.put(...SIMD.splat);
    emitter.push(outputs[i + 1]);
    code.put(...SIMD.replaceLane, 1, ...SIMD.store).slot(i);
  }
  const locals = [[1, i32] as const, [emitter.localCount, f64] as const];
  return { name: 'run', params: [f64, i32, i32], results: [], locals, code };
}

/** Completes a module from functions that were emitted with the `hoisted` constants. */
export function finishProgram(
  graph: Graph,
  hoisted: ReadonlyMap<Node, number>,
  functions: readonly FunctionBody[],
): Program {
  const module = assemble(IMPORTS, [emitPrepare(graph, hoisted), ...functions]);
  return { module, parameters: graph.parameters, slots: graph.parameters.length + hoisted.size };
}

export const routineName = (index: number): string => `run${index || ''}`;

/** A program with a function for each list of expanded expressions. The core knows each as a `Routine`. */
export function compileRoutines(routines: readonly (readonly Expr[])[], layout: Layout): Program {
  const graph = new Graph(layout);
  const hoisted = new Map<Node, number>();
  // The slots of hoisted constants follow those of all the routines' parameters.
  const results = routines.map((outputs) =>
    (outputs.length % 2 === 0 ? outputs : [...outputs, ZERO]).map((expr) => graph.add(expr)),
  );
  const functions = results.map((nodes, i) => ({
    ...emitRun(graph, nodes, hoisted),
    name: routineName(i),
  }));
  return finishProgram(graph, hoisted, functions);
}

/** A program of one routine, `run`. */
export function compileRoutine(outputs: readonly Expr[], layout: Layout): Program {
  return compileRoutines([outputs], layout);
}
