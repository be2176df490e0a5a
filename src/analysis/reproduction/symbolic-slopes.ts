// F and V in symbols.
import { differentiate } from '../../model/expression/differentiate.js';
import { evaluate } from '../../model/expression/evaluate.js';
import { named, opaque, sumOf } from '../../model/expression/simplify.js';
import {
  constant,
  lengthOf,
  product,
  raise,
  scaled,
  type Term,
} from '../../model/expression/terms.js';
import {
  COMPARISONS,
  fold,
  literal,
  namesIn,
  type Expr,
  type Operation,
} from '../../model/expression/tree.js';
import type { Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATION } from '../dynamics/linearise.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { refuse } from '../refusal.js';

export const NO_FORMULA = 'R0 has no short formula in this model.';

/** Gives up on a formula before it takes long to build. */
export const short = (term: Term): Term =>
  lengthOf([term]) > ANALYSIS_LIMITS.formula ? refuse(NO_FORMULA) : term;

/** The value of a parameter, of the time, or of a compartment in the state `x`. */
export function valuesAt(
  { system, scenario, time }: Dynamics,
  x: Vector,
): (name: string) => number {
  const state = new Map(system.compartments.map((name, i) => [name, x[i]]));
  return (name) => state.get(name) ?? scenario.values.get(name) ?? time;
}

const isNumber = (term: Term, value: number): boolean =>
  term.factors.length === 0 && term.coefficient === value;

/** Null stands for what is undefined, as 1/0 is. It is harmless in a product with 0. */
export function operateOn(op: Operation['op'], args: readonly (Term | null)[]): Term | null {
  const [a, b] = args;
  const vanishing = op === '*' ? args : op === '/' ? [a] : [];
  if (vanishing.some((term) => term?.coefficient === 0)) return constant(0);
  // The model language cannot write ψ, the slope of log Γ.
  if (!a || args.includes(null) || op === 'polygamma') return null;
  if (op === 'neg') return scaled(-1, a);
  if (b) {
    if (op === '+' || op === '-') return sumOf(a, scaled(op === '+' ? 1 : -1, b));
    if (op === '*') return product(a, b);
    if (op === '/') return isNumber(b, 0) ? null : product(a, raise(b, -1));
    if (op === '^' && isNumber(b, Math.round(b.coefficient))) {
      return isNumber(a, 0) && b.coefficient < 0 ? null : product(raise(a, b.coefficient));
    }
  }
  const call = opaque(op, ...(args as Term[]));
  const { value } = call.factors[0][0];
  if (!Number.isFinite(value)) return null;
  const isPlain =
    (args as Term[]).every(({ factors }) => factors.length === 0) || (isNumber(a, 0) && op === '^');
  return isPlain && Number.isInteger(value) ? constant(value) : call;
}

/** Makes each choice that depends on the state as it is made for the first few cases. */
export function branchesAt(dynamics: Dynamics, x: Vector): (expr: Expr) => Expr {
  const { system } = dynamics;
  const states = new Set(system.compartments);
  const perturbed = valuesAt(
    dynamics,
    x.map((value, i) => (dynamics.structure.isInfected(i) ? PERTURBATION : value)),
  );
  const [chosen, numbers] = [new Map<Expr, Expr>(), new Map<Expr, number>()];
  const numberOf = (expr: Expr): number => evaluate(expr, perturbed, system, numbers);
  const usesState = (expr: Expr): boolean => namesIn(expr).some(({ name }) => states.has(name));
  const visit = (node: Expr, args: Expr[]): Expr => {
    if (!('args' in node)) return node;
    const [{ op }, [first]] = [node, node.args];
    if (op === 'if' && usesState(first)) return args[numberOf(first) ? 1 : 2];
    if (COMPARISONS.includes(op) && usesState(node)) return literal(numberOf(node));
    if ((op === 'min' || op === 'max') && usesState(node))
      return args[Number(numberOf(node) !== numberOf(first))];
    return args.every((arg, k) => arg === node.args[k]) ? node : { op, args };
  };
  return (expr) => fold(expr, visit, chosen);
}

/** Reads expressions at the disease-free state, where the `empty` compartments drop out. */
function reader(dynamics: Dynamics, x: Vector, empty: Vector): (expr: Expr) => Term | null {
  const { compartments, parameters } = dynamics.system;
  const ranks = new Map(
    ['order', ...parameters.keys(), ...compartments].map((name, i) => [name, i]),
  );
  const zeros = new Set(empty.map((i) => compartments[i]));
  const [valueOf, branches] = [valuesAt(dynamics, x), branchesAt(dynamics, x)];
  const terms = new Map<Expr, Term | null>();
  const visit = (node: Expr, args: (Term | null)[]): Term | null => {
    if (node.op === 'number') return constant(node.value);
    if (node.op === 'name') {
      const { name } = node;
      if (name === 't') return constant(dynamics.time);
      return zeros.has(name) ? constant(0) : named(name, valueOf(name), ranks.get(name) as number);
    }
    if (node.op === 'if' && args[0]?.factors.length === 0) return args[args[0].coefficient ? 1 : 2];
    const term = operateOn(node.op, args);
    return term && short(term);
  };
  return (expr) => fold(dynamics.system.isArithmetic ? expr : branches(expr), visit, terms);
}

/** Reads with those compartments at 0 that stay empty without infection, whatever the parameters. */
function diseaseFreeReader(dynamics: Dynamics, x: Vector): (expr: Expr) => Term | null {
  const { healthy, equations } = dynamics.structure;
  for (let empty = healthy.filter((i) => x[i] === 0); ;) {
    const read = reader(dynamics, x, [...dynamics.system.infected, ...empty]);
    const staying = empty.filter((i) => read(equations[i])?.coefficient === 0);
    if (staying.length === empty.length) return read;
    empty = staying;
  }
}

export function symbolicSlopes(
  dynamics: Dynamics,
  x: Vector,
  infected: Vector,
): { F: Term[][]; V: Term[][] } {
  const { system, structure } = dynamics;
  const read = diseaseFreeReader(dynamics, x);
  const derivatives = infected.map(() => new Map<Expr, Expr>());
  const slopes = (expr: Expr): Term[] =>
    infected.map(
      (j, k) =>
        read(differentiate(expr, system.compartments[j], derivatives[k])) ?? refuse(NO_FORMULA),
    );
  const F = infected.map((i) => slopes(structure.newInfections![system.infected.indexOf(i)]));
  const V = infected.map((i, row) =>
    slopes(structure.equations[i]).map((slope, k) => sumOf(F[row][k], scaled(-1, slope))),
  );
  return { F, V };
}
