// Expressions as a list of operations, for reverse-mode differentiation: one pass back through the list
// gives the slope of a weighted sum of them in every name.
import { slopeIn } from '../../model/expression/differentiate.js';
import { evaluate, operate, type Arithmetic } from '../../model/expression/evaluate.js';
import { apply, fold, literal, type Expr, type Operator } from '../../model/expression/tree.js';
import { asVector } from '../../model/expression/vectors.js';
import { pick, zeros, type Vector } from '../algebra/matrix.js';

/** By name. What is missing is 0. */
export type Slopes = Map<string, number>;

export type Gradient = (weights: Vector) => Slopes;

export class Tape {
  /** Each comes after its arguments. */
  readonly nodes: Expr[] = [];
  readonly args: Vector[] = [];
  /** The places of the expressions, and of the names, among the nodes. */
  readonly roots: Vector;
  readonly names = new Map<string, number>();

  constructor(
    exprs: readonly Expr[],
    private readonly rules: Arithmetic,
  ) {
    const { nodes, names } = this;
    const visit = (node: Expr, args: number[]): number => {
      if (node.op === 'name') {
        if (names.has(node.name)) return names.get(node.name) as number;
        names.set(node.name, nodes.length);
      }
      this.args.push(args);
      return nodes.push(node) - 1;
    };
    const done = new Map<Expr, number>();
    this.roots = exprs.map((expr) => fold(expr, visit, done));
  }

  /**
   * A function that gives the slopes of Σ weight · expression at these values, by name. That in a matrix
   * is for a relative change of it all.
   */
  gradientAt(valueOf: (name: string) => number): Gradient {
    const values = this.valuesAt(valueOf);
    const partials: (Vector | undefined)[] = this.nodes.map(() => undefined);
    return (weights) => this.reverse(values, partials, weights);
  }

  /** `partials` keeps the slopes of each operation in its arguments, for the next pass. */
  private reverse(values: Vector, partials: (Vector | undefined)[], weights: Vector): Slopes {
    const { nodes } = this;
    const last = weights.reduce(
      (most, weight, k) => (weight === 0 ? most : Math.max(most, this.roots[k])),
      -1,
    );
    const adjoints = zeros(last + 1);
    const vectors = new Map<number, Float64Array>();
    weights.forEach((weight, k) => weight !== 0 && (adjoints[this.roots[k]] += weight));
    for (let n = last; n >= 0; n--) {
      const adjoint = adjoints[n];
      const args = this.args[n];
      if (vectors.size > 0 && vectors.has(n))
        passThroughProduct(vectors.get(n)!, args, values, adjoints);
      if (adjoint === 0 || args.length === 0) continue;
      const { op } = nodes[n];
      if (op !== 'entry') {
        const slopes = (partials[n] ??= args.map((_, k) =>
          this.slope(op as Operator, args, k, values),
        ));
        // A slope of 0 passes nothing on, even of an infinite adjoint.
        for (let k = 0; k < args.length; k++)
          if (slopes[k] !== 0) adjoints[args[k]] += slopes[k] * adjoint;
      } else if (nodes[args[1]].op === 'name') adjoints[args[1]] += adjoint * values[n];
      else {
        const { length } = asVector(values[args[1]]);
        if (!vectors.has(args[1])) vectors.set(args[1], new Float64Array(length));
        vectors.get(args[1])![values[args[0]]] += adjoint;
      }
    }
    const slopes = new Map<string, number>();
    this.names.forEach(
      (n, name) => n <= last && adjoints[n] !== 0 && slopes.set(name, adjoints[n]),
    );
    return slopes;
  }

  private valuesAt(valueOf: (name: string) => number): Vector {
    const values: number[] = [];
    this.nodes.forEach((node, n) => {
      if (node.op === 'number') values.push(node.value);
      else if (node.op === 'name') values.push(valueOf(node.name));
      else values.push(operate(node.op, pick(values, this.args[n]), this.rules));
    });
    return values;
  }

  /** The slope of an operation in its k-th argument. The commonest need no look at the operators' table. */
  private slope(op: Operator, args: Vector, k: number, values: Vector): number {
    if (op === '+' || op === '-') return op === '-' && k === 1 ? -1 : 1;
    if (op === '*') return values[args[1 - k]];
    if (op === '/') {
      const [a, b] = [values[args[0]], values[args[1]]];
      return a === 0 && b === 0 && this.rules.zeroOverZero ? 0 : k === 0 ? 1 / b : -a / b / b;
    }
    const node = apply(op, ...args.map((arg) => literal(values[arg])));
    return evaluate(slopeIn(node, k), () => NaN, this.rules);
  }
}

/** For y = M x, the adjoint of x is Mᵀ times that of y. */
function passThroughProduct(
  adjoint: Float64Array,
  [matrix, ...x]: Vector,
  values: Vector,
  adjoints: number[],
): void {
  const entries = asVector(values[matrix]);
  x.forEach((arg, j) => {
    let total = 0;
    for (let i = 0; i < adjoint.length; i++) total += entries[j * adjoint.length + i] * adjoint[i];
    adjoints[arg] += total;
    adjoints[matrix] += total * values[arg];
  });
}
