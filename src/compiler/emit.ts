// Writes the instructions that compute nodes.
import { checkLimit } from '../limits.js';
import { OPERATORS } from '../model/expression/operators.js';
import { COMPARISONS, type Operator } from '../model/expression/tree.js';
import { Bytes, OP, TYPE, type Signature } from './binary.js';
import type { Graph, Node } from './graph.js';
import type { Storage } from './storage.js';

const { i32, f64 } = TYPE;

/** The instructions of an operation, by their names in OP or among the core's functions. */
function wordsOf(op: Operator): string[] {
  const { code = op } = OPERATORS[op];
  return typeof code === 'string' && code ? code.split(' ') : [];
}

/** The core's functions that compiled code may call. */
export const IMPORTS: readonly Signature[] = [
  { name: 'schedule', params: [i32, f64], results: [f64] },
  ...(Object.keys(OPERATORS) as Operator[]).flatMap((op) =>
    wordsOf(op)
      .filter((name) => !(name in OP) && op !== 'entry')
      .map((name) => ({
        name,
        params: Array<number>(OPERATORS[op].arity ?? 2).fill(f64),
        results: [f64],
      })),
  ),
];

export const encode = (word: string): number[] =>
  word in OP
    ? [OP[word as keyof typeof OP]]
    : [OP.call, IMPORTS.findIndex((it) => it.name === word)];

const INSTRUCTIONS = new Map(
  (Object.keys(OPERATORS) as Operator[]).map((op) => [op as string, wordsOf(op).flatMap(encode)]),
);

// An address is held as a count of doubles.
INSTRUCTIONS.set('entry', [OP.add, OP.f64ToU32, OP.i32Const, 3, OP.i32ShiftLeft, OP.f64Load, 3, 0]);

/** The module's globals: the addresses of the constants, and of the run's discrete state. */
export const GLOBAL = { constants: 0, discrete: 1 } as const;

// Engines refuse a function with more than 50,000 locals or 7.6 MB of code.
const MOST_LOCALS = 49_000;
const MOST_BYTES = 7_000_000;
const REMEDY = 'The model is too large to compile: merge groups or terms.';

/** The locals of the function being written. Those from `firstFree` on are doubles for the emitter. */
export interface Frame {
  readonly time: number;
  /** The address of the variables. */
  readonly variables: number;
  /** Leaves a variable on the stack, if they are not at that address. */
  readonly load?: (variable: number) => void;
  /** The address of the parameters, which the constants computed from them follow. */
  readonly constants: number;
  readonly firstFree: number;
}

/** Straight-line code for a set of results. Each node is computed once, into a local. */
export class Emitter {
  /** How many locals the code needs from `frame.firstFree` on. */
  localCount = 0;
  private readonly uses = new Map<Node, number>();
  private readonly locals = new Map<Node, number>();
  private readonly free: number[] = [];

  /**
   * @param results Every node that `push` will be given, as often as it will be.
   * @param storage Takes the constant nodes, which are then loaded. Without it they are computed in place.
   */
  constructor(
    private readonly code: Bytes,
    private readonly graph: Graph,
    private readonly frame: Frame,
    results: readonly Node[],
    private readonly storage?: Storage,
  ) {
    for (const pending = [...results]; pending.length > 0;) {
      const node = pending.pop() as Node;
      const uses = this.uses.get(node) ?? 0;
      this.uses.set(node, uses + 1);
      if (uses === 0 && !this.isLeaf(node)) pending.push(...node.args);
    }
  }

  /** Leaves the value of one of the results on the stack. */
  push(result: Node): void {
    const isReady = (node: Node): boolean => this.isLeaf(node) || this.locals.has(node);
    for (const pending = [result]; pending.length > 0;) {
      const node = pending[pending.length - 1];
      const missing = isReady(node) ? undefined : node.args.find((arg) => !isReady(arg));
      if (missing) pending.push(missing);
      else if (!isReady(pending.pop() as Node)) this.compute(node);
    }
    this.load(result);
    this.release(result);
    checkLimit(this.code.data.length, MOST_BYTES, 'bytes of code', REMEDY);
  }

  private isLeaf(node: Node): boolean {
    return node.args.length === 0 || (node.constant && this.storage !== undefined);
  }

  private load(node: Node): void {
    const { code, frame, storage } = this;
    const read = (address: number, slot: number): unknown =>
      code.put(OP.localGet, address, OP.f64Load).slot(slot);
    if (node.op === 'number') code.constant(node.value);
    else if (node.op === 'time') code.put(OP.localGet, frame.time);
    else if (node.op === 'variable' && frame.load) frame.load(node.value);
    else if (node.op === 'variable') read(frame.variables, node.value);
    else if (node.op === 'discrete')
      code.put(OP.globalGet, GLOBAL.discrete, OP.f64Load).slot(node.value);
    else if (node.op === 'parameter') read(frame.constants, node.value);
    else if (node.constant && storage) read(frame.constants, storage.hoist(node));
    else code.put(OP.localGet).index(this.locals.get(node) as number);
  }

  private release(node: Node): void {
    const uses = (this.uses.get(node) as number) - 1;
    this.uses.set(node, uses);
    if (uses === 0 && this.locals.has(node)) this.free.push(this.locals.get(node) as number);
  }

  private compute(node: Node): void {
    this.operate(node);
    for (const arg of node.args) this.release(arg);
    const local = this.free.pop() ?? this.frame.firstFree + this.localCount++;
    checkLimit(this.localCount, MOST_LOCALS, 'values in use at once', REMEDY);
    this.locals.set(node, local);
    this.code.put(OP.localSet).index(local);
  }

  private operate({ op, args, value }: Node): void {
    const { code } = this;
    const [a, b] = args;
    const write = (...parts: (Node | number)[]): void =>
      parts.forEach((part) => (typeof part === 'number' ? code.put(part) : this.load(part)));
    const compareWithZero = (node: Node, comparison: number): void => {
      this.load(node);
      code.constant(0).put(comparison);
    };
    if (op === 'select') {
      const [comparison] = INSTRUCTIONS.get(COMPARISONS[value]) as number[];
      write(...args, comparison, OP.select);
    } else if (op === 'schedule') {
      write(a, OP.f64ToU32, b, ...encode('schedule'));
    } else if (op === '/' && this.graph.layout.zeroOverZero) {
      // A branch that is almost never taken costs less than a select in the division's path.
      compareWithZero(b, OP.eq);
      code.put(OP.if, f64).constant(0);
      write(a, b, OP.div);
      compareWithZero(a, OP.eq);
      write(OP.select, OP.else, a, b, OP.div, OP.end);
    } else {
      write(...args, ...(INSTRUCTIONS.get(op) as number[]));
    }
  }
}
