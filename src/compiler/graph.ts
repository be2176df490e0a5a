import { checkLimit, LIMITS } from '../limits.js';
import { OPERATORS } from '../model/expression/operators.js';
import { COMPARISONS, fold, type Expr, type Operator } from '../model/expression/tree.js';

/** Where the names of expressions are found at run time. */
export interface Layout {
  /** Each variable's place in the vector that a routine is called with. */
  readonly variables: ReadonlyMap<string, number>;
  /** The place in the run's discrete state of each parameter that events set, and of each mode. */
  readonly discrete?: ReadonlyMap<string, number>;
  /** The parameters that are schedules. Every other name but `t` is a constant parameter. */
  readonly scheduled: ReadonlySet<string>;
  readonly zeroOverZero: boolean;
}

/** A layout with further variables, from the place `first` on. */
export function withVariables(layout: Layout, names: readonly string[], first: number): Layout {
  const further = names.map((name, i) => [name, first + i] as const);
  return { ...layout, variables: new Map([...layout.variables, ...further]) };
}

/** A length in whole pairs, as the core lays out its vectors. */
export const padded = (length: number): number => length + (length % 2);

/** One value of a computation. Equal subexpressions are the same node. */
export interface Node {
  readonly id: number;
  readonly op:
    Operator | 'number' | 'time' | 'variable' | 'discrete' | 'parameter' | 'schedule' | 'select';
  readonly args: readonly Node[];
  /** A number's value, the place of what a name stands for, or that of a `select` in COMPARISONS. */
  readonly value: number;
  /** Whether it stays the same throughout a run. */
  readonly constant: boolean;
}

const VARYING: readonly string[] = ['time', 'variable', 'discrete'];

/** The largest whole power that is multiplied out. */
const LARGEST_PRODUCT = 4;

const NO_ARGS: readonly Node[] = [];
const bits = new DataView(new ArrayBuffer(8));

function hashOf({ op, args, value }: Omit<Node, 'id' | 'constant'>): number {
  bits.setFloat64(0, value);
  const mixed = (hash: number, word: number): number =>
    Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
  let hash = mixed(mixed(op.charCodeAt(0) + 256 * op.length, bits.getInt32(0)), bits.getInt32(4));
  for (const { id } of args) hash = mixed(hash, id);
  return mixed(hash, 0) >>> 8;
}

/** Turns expressions into nodes. */
export class Graph {
  /** The parameters that are used, by their places. */
  readonly parameters: string[] = [];
  private readonly places = new Map<string, number>();
  /** By their ids. Each comes after its arguments. */
  readonly nodes: Node[] = [];
  /** A hash table of ids, plus 1. Keys of text would take most of the memory that a large model needs. */
  private buckets = new Int32Array(256);
  private readonly done = new Map<Expr, Node>();

  constructor(readonly layout: Layout) {}

  /** The node of an expression whose definitions are expanded. */
  add(expr: Expr): Node {
    return fold<Node>(
      expr,
      (node, args) => {
        if (node.op === 'number') return this.intern('number', NO_ARGS, node.value);
        if (node.op === 'name') return this.named(node.name);
        const { code } = OPERATORS[node.op];
        if (typeof code === 'function') return this.add(code(...node.args));
        if (node.op === 'if') return this.select(args[0], args[1], args[2]);
        return node.op === '^' ? this.power(args[0], args[1]) : this.intern(node.op, args);
      },
      this.done,
    );
  }

  private named(name: string): Node {
    if (name === 't') return this.intern('time', NO_ARGS);
    const variable = this.layout.variables.get(name);
    if (variable !== undefined) return this.intern('variable', NO_ARGS, variable);
    const discrete = this.layout.discrete?.get(name);
    if (discrete !== undefined) return this.intern('discrete', NO_ARGS, discrete);
    if (!this.places.has(name)) this.places.set(name, this.parameters.push(name) - 1);
    const parameter = this.intern('parameter', NO_ARGS, this.places.get(name));
    if (!this.layout.scheduled.has(name)) return parameter;
    return this.intern('schedule', [parameter, this.intern('time', NO_ARGS)]);
  }

  /** A choice that makes its own comparison, of its last two arguments, and so needs no 0 or 1. */
  private select(condition: Node, a: Node, b: Node): Node {
    const comparison = COMPARISONS.indexOf(condition.op);
    if (comparison >= 0) return this.intern('select', [a, b, ...condition.args], comparison);
    return this.select(this.intern('!=', [condition, this.intern('number', NO_ARGS, 0)]), a, b);
  }

  private power(base: Node, exponent: Node): Node {
    const n = exponent.op === 'number' ? exponent.value : NaN;
    if (!Number.isInteger(n) || n < 1 || n > LARGEST_PRODUCT)
      return this.intern('^', [base, exponent]);
    let product = base;
    for (let k = 1; k < n; k++) product = this.intern('*', [product, base]);
    return product;
  }

  private intern(op: Node['op'], args: readonly Node[], value = 0): Node {
    const { nodes } = this;
    const constant = !VARYING.includes(op) && args.every((arg) => arg.constant);
    const node = { id: nodes.length, op, args, value, constant };
    const found = this.find(node);
    if (found !== node) return found;
    checkLimit(
      nodes.push(node),
      LIMITS.operations,
      'operations in a model',
      'Merge groups or terms.',
    );
    if (2 * nodes.length > this.buckets.length) {
      this.buckets = new Int32Array(4 * this.buckets.length);
      for (const each of nodes) this.find(each);
    }
    return node;
  }

  /** The equal of a node in the table. If there is none, it enters the node. */
  private find(node: Node): Node {
    const { buckets, nodes } = this;
    const { op, args, value } = node;
    for (let at = hashOf(node); ; at++) {
      at &= buckets.length - 1;
      if (buckets[at] === 0) {
        buckets[at] = node.id + 1;
        return node;
      }
      const other = nodes[buckets[at] - 1];
      const isAlike =
        other.op === op && Object.is(other.value, value) && other.args.length === args.length;
      if (isAlike && other.args.every((arg, k) => arg === args[k])) return other;
    }
  }
}
