// Compiles expressions to a module that shares the core's memory.
import { ZERO, type Expr } from '../model/expression/tree.js';
import { assemble, Bytes, OP, SIMD, TYPE, type FunctionBody } from './binary.js';
import { Emitter, GLOBAL, IMPORTS } from './emit.js';
import { Graph, type Layout, type Node } from './graph.js';
import { Loops } from './loops.js';
import { Storage } from './storage.js';

const { i32, f64 } = TYPE;

/** Up to this many nodes, straight-line code is faster than loops, and quick to compile. */
const LONGEST_STRAIGHT = 2000;

/** A compiled module. It holds no parameter's value, so it serves every run of its model. */
export interface Program {
  readonly module: WebAssembly.Module;
  /** The parameters that it reads, in the order of their slots. */
  readonly parameters: readonly string[];
  /** The slots for those and for all else that it keeps, and what they start as if that is not 0. */
  readonly slots: number;
  readonly image?: Float64Array;
}

/** Only loops can multiply by a matrix. With `hoists`, constant nodes are not looked into. */
function needsLoops(results: readonly Node[], hoists: boolean): boolean {
  const nodes = new Set(results);
  for (const { op, args, constant } of nodes) {
    if (nodes.size > LONGEST_STRAIGHT || op === 'product') return true;
    if (!(constant && hoists)) for (const arg of args) nodes.add(arg);
  }
  return false;
}

/** `prepare(constants, discrete)` notes both addresses, and computes what depends on the parameters alone. */
function emitPrepare(graph: Graph, storage: Storage): FunctionBody {
  const code = new Bytes().put(OP.localGet, 0, OP.globalSet, GLOBAL.constants);
  code.put(OP.localGet, 1, OP.globalSet, GLOBAL.discrete);
  const frame = { time: NaN, variables: NaN, constants: 0, row: 1, firstFree: 2 };
  const nodes = [...storage.hoisted.keys()];
  const emitter = needsLoops(nodes, false)
    ? new Loops(code, graph, frame, storage, false)
    : new Emitter(code, graph, frame, nodes);
  if (emitter instanceof Loops) emitter.emit(nodes, 0, [...storage.hoisted.values()]);
  else {
    for (const [node, slot] of storage.hoisted) {
      code.put(OP.localGet, 0);
      emitter.push(node);
      code.put(OP.f64Store).slot(slot);
    }
  }
  const locals = [[emitter.localCount, f64] as const];
  return { name: 'prepare', params: [i32, i32], results: [], locals, code };
}

/**
 * `run(t, x, out)`. Straight-line code stores the outputs in pairs, as the core loads them: a processor
 * cannot forward two single stores to one wide load, and would stall at every step.
 */
function emitRun(graph: Graph, outputs: readonly Node[], storage: Storage): FunctionBody {
  const out = 2;
  const frame = { time: 0, variables: 1, constants: 3, row: 4, firstFree: 5 };
  const code = new Bytes().put(OP.globalGet, GLOBAL.constants, OP.localSet, frame.constants);
  const emitter = needsLoops(outputs, true)
    ? new Loops(code, graph, frame, storage, true)
    : new Emitter(code, graph, frame, outputs, storage);
  if (emitter instanceof Loops) emitter.emit(outputs, out);
  else {
    for (let i = 0; i < outputs.length; i += 2) {
      code.put(OP.localGet, out);
      emitter.push(outputs[i]);
      code.put(...SIMD.splat);
      emitter.push(outputs[i + 1]);
      code.put(...SIMD.replaceLane, 1, ...SIMD.store).slot(i);
    }
  }
  const locals = [[2, i32] as const, [emitter.localCount, f64] as const];
  return { name: 'run', params: [f64, i32, i32], results: [], locals, code };
}

/** Completes a module from functions that were emitted with this storage. */
export function finishProgram(
  graph: Graph,
  storage: Storage,
  functions: readonly FunctionBody[],
): Program {
  const module = assemble(IMPORTS, [emitPrepare(graph, storage), ...functions]);
  return { module, parameters: graph.parameters, slots: storage.size, image: storage.image };
}

export const routineName = (index: number): string => `run${index || ''}`;

/** A program with a function for each list of expanded expressions. The core knows each as a `Routine`. */
export function compileRoutines(routines: readonly (readonly Expr[])[], layout: Layout): Program {
  const graph = new Graph(layout);
  const results = routines.map((outputs) =>
    (outputs.length % 2 === 0 ? outputs : [...outputs, ZERO]).map((expr) => graph.add(expr)),
  );
  const storage = new Storage(graph.parameters.length);
  const functions = results.map((nodes, i) => ({
    ...emitRun(graph, nodes, storage),
    name: routineName(i),
  }));
  return finishProgram(graph, storage, functions);
}

/** A program of one routine, `run`. */
export function compileRoutine(outputs: readonly Expr[], layout: Layout): Program {
  return compileRoutines([outputs], layout);
}
