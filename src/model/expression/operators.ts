// Everything about each operation of the model language, in one row.
import { coreMath } from '../../wasm/main.js';
import { add, choose, divide, multiply, negate, power, subtract } from './build.js';
import * as range from './intervals.js';
import { apply, isLiteral, literal, ONE, ZERO, type Expr, type Operator } from './tree.js';
import * as form from './typeset.js';
import { asVector, product, transpose } from './vectors.js';

/** `slope * change`, where the slope may be infinite, as that of sqrt is at 0. */
export type Chain = (slope: Expr, change: Expr) => Expr;

/** Where an operation jumps or bends: as its position passes 0, or any whole number. */
export interface Switch {
  position(...args: Expr[]): Expr;
  readonly whole?: boolean;
  /** Whether it only bends. */
  readonly continuous?: boolean;
  /** The operation on the side that `mode`, a stand-in for the position, is on. */
  frozen(mode: Expr, ...args: Expr[]): Expr;
}

export interface Row {
  /** For a function: its number of arguments. A variadic one takes more, a pair at a time. */
  readonly arity?: number;
  readonly variadic?: boolean;
  /** For a sign: how tightly it binds. */
  readonly binding?: number;
  /** Without these two it is the core's function of the same name, from assembly/math/elementary.ts. */
  readonly value?: (...args: number[]) => number;
  /** The WebAssembly instructions that follow its arguments, or a formula in other operations. */
  readonly code?: string | ((...args: Expr[]) => Expr);
  /** Its change, from those of its arguments. Without this it is a step, which is flat between its jumps. */
  readonly derivative?: (changes: Expr[], args: readonly Expr[], node: Expr, chain: Chain) => Expr;
  readonly range: (op: Operator, ...args: range.Range[]) => range.Range;
  readonly latex: form.Form;
  readonly switch?: Switch;
  /** Between its switches, it is linear in all its arguments together, in each alone, or in the first. */
  readonly linear?: 'all' | 'each' | 'first';
  /** How many of its first arguments count only as 0 or not. */
  readonly conditions?: number;
  /** Whether it is 0 where its first argument is. */
  readonly keepsZero?: boolean;
  /** Whether it is smooth on all numbers. */
  readonly entire?: boolean;
}

const { BINDING } = form;
const { rising, falling } = range;

const square = (x: Expr): Expr => multiply(x, x);
const isTrue = (x: Expr): Expr => apply('!=', x, ZERO);

/** A smooth function of one argument. `slope` gets the argument and the function's value. */
const smooth = (
  latex: string,
  slope: (x: Expr, y: Expr) => Expr,
  bound: Row['range'],
  traits: Pick<Row, 'keepsZero' | 'entire'> = {},
): Row => ({
  arity: 1,
  derivative: ([dx], [x], y, chain) => (traits.entire ? multiply : chain)(slope(x, y), dx),
  range: bound,
  latex: form.named(latex),
  ...traits,
});

const ODD = { keepsZero: true, entire: true };

const comparison = (
  op: Operator,
  instruction: string,
  latex: string,
  test: (a: number, b: number) => boolean,
): Row => ({
  binding: BINDING.comparison,
  value: (a, b) => Number(test(a, b)),
  code: `${instruction} u32ToF64`,
  range: range.comparison,
  latex: form.relation(latex),
  switch: { position: subtract, frozen: (mode) => apply(op, mode, ZERO) },
});

/** At a tie, the derivative is that of the first argument. */
const extremum = (op: 'min' | 'max', first: Operator): Row => ({
  arity: 2,
  variadic: true,
  value: Math[op],
  code: op,
  derivative: ([da, db], [a, b]) => choose(apply(first, a, b), da, db),
  range: rising,
  latex: form.named(`\\${op}`),
  switch: {
    position: subtract,
    continuous: true,
    frozen: (mode, a, b) => apply('if', apply(first, mode, ZERO), a, b),
  },
  linear: 'all',
});

const rounding = (op: 'floor' | 'ceil'): Row => ({
  arity: 1,
  value: Math[op],
  code: op,
  range: rising,
  latex: form.fenced(`\\l${op} `, `\\r${op}`),
  switch: { position: (x) => x, whole: true, frozen: (mode) => apply(op, mode) },
});

const connective = (of: 'min' | 'max', binding: number, latex: string): Row => ({
  binding,
  value: (a, b) => Math[of](Number(a !== 0), Number(b !== 0)),
  code: (a, b) => apply(of, isTrue(a), isTrue(b)),
  range: (_, a, b) => rising(of, range.truth(a), range.truth(b)),
  latex: form.connective(latex, binding),
  conditions: 2,
});

/** A rising function of the numbers from 0 up. */
const fromZero = (latex: form.Form, derivative: Row['derivative']): Row => ({
  arity: 1,
  derivative,
  range: (op, x) => rising(op, range.within(x, 0)),
  latex,
});

const arcSlope = (x: Expr): Expr => divide(ONE, apply('sqrt', subtract(ONE, square(x))));
const natural = (latex: string): Row => fromZero(form.named(latex), ([dx], [x]) => divide(dx, x));

/** What is replaced before anything is computed: by a counter, or by the cells of the groups. */
const replaced = (latex: form.Form, arity?: number): Row => ({
  arity,
  code: '',
  range: rising,
  latex,
});

/** A class, so that the rows' names can be a type that the rows themselves use. */
class Operators {
  readonly '+': Row = {
    binding: BINDING.sum,
    value: (a, b) => a + b,
    code: 'add',
    derivative: ([da, db]) => add(da, db),
    range: rising,
    latex: form.sum('+'),
    linear: 'all',
  };
  readonly '-': Row = {
    binding: BINDING.sum,
    value: (a, b) => a - b,
    code: 'sub',
    derivative: ([da, db]) => subtract(da, db),
    range: range.difference,
    latex: form.sum('-'),
    linear: 'all',
  };
  readonly '*': Row = {
    binding: BINDING.product,
    value: (a, b) => a * b,
    code: 'mul',
    derivative: ([da, db], [a, b]) => add(multiply(da, b), multiply(a, db)),
    range: range.corners,
    latex: form.product,
    linear: 'each',
    keepsZero: true,
  };
  readonly '/': Row = {
    binding: BINDING.product,
    value: (a, b) => a / b,
    code: 'div',
    derivative: ([da, db], [, b], node) => divide(subtract(da, multiply(node, db)), b),
    range: range.quotient,
    latex: form.fraction,
    linear: 'first',
    keepsZero: true,
  };
  readonly '^': Row = {
    binding: BINDING.power,
    value: (a, b) => coreMath().pow(a, b),
    code: 'pow',
    derivative: ([da, db], [a, b], node, chain) =>
      add(
        chain(multiply(b, power(a, subtract(b, ONE))), da),
        // a^b log(a) tends to 0 with a^b, where the product itself is NaN.
        chain(choose(node, multiply(node, apply('log', a)), ZERO), db),
      ),
    range: range.power,
    latex: form.power,
    keepsZero: true,
  };
  readonly neg: Row = {
    binding: BINDING.sign,
    value: (a) => -a,
    code: 'neg',
    derivative: ([da]) => negate(da),
    range: falling,
    latex: form.negation,
    linear: 'all',
    keepsZero: true,
  };
  readonly '<': Row = comparison('<', 'lt', '<', (a, b) => a < b);
  readonly '<=': Row = comparison('<=', 'le', '\\le', (a, b) => a <= b);
  readonly '>': Row = comparison('>', 'gt', '>', (a, b) => a > b);
  readonly '>=': Row = comparison('>=', 'ge', '\\ge', (a, b) => a >= b);
  readonly '==': Row = comparison('==', 'eq', '=', (a, b) => a === b);
  readonly '!=': Row = comparison('!=', 'ne', '\\ne', (a, b) => a !== b);
  readonly '&&': Row = connective('min', BINDING.and, '\\land');
  readonly '||': Row = connective('max', BINDING.or, '\\lor');
  readonly '!': Row = {
    binding: BINDING.sign,
    value: (a) => Number(a === 0),
    code: (a) => apply('==', a, ZERO),
    range: (op, a) => falling(op, range.truth(a)),
    latex: form.denial,
    conditions: 1,
  };
  readonly if: Row = {
    arity: 3,
    value: (a, b, c) => (a !== 0 ? b : c),
    code: 'select',
    derivative: ([, db, dc], [a]) => choose(a, db, dc),
    range: range.choice,
    latex: form.cases,
    linear: 'all',
    conditions: 1,
  };
  readonly min: Row = extremum('min', '<=');
  readonly max: Row = extremum('max', '>=');
  readonly mod: Row = {
    arity: 2,
    value: (a, b) => a - b * Math.floor(a / b),
    code: (a, b) => apply('-', a, apply('*', b, apply('floor', apply('/', a, b)))),
    derivative: ([da, db], [a, b]) => subtract(da, multiply(apply('floor', apply('/', a, b)), db)),
    range: range.remainder,
    latex: form.remainder,
    switch: {
      position: divide,
      whole: true,
      frozen: (mode, a, b) => apply('-', a, apply('*', b, apply('floor', mode))),
    },
    linear: 'first',
  };
  readonly abs: Row = {
    arity: 1,
    value: Math.abs,
    code: 'abs',
    derivative: ([dx], [x]) => choose(apply('<', x, ZERO), negate(dx), dx),
    range: range.valley,
    latex: form.fenced('|', '|'),
    switch: {
      position: (x) => x,
      continuous: true,
      frozen: (mode, x) => apply('if', apply('<', mode, ZERO), apply('neg', x), x),
    },
    linear: 'all',
    keepsZero: true,
  };
  readonly floor: Row = rounding('floor');
  readonly ceil: Row = rounding('ceil');
  readonly sqrt: Row = {
    ...fromZero(form.root, ([dx], _, y, chain) => chain(divide(literal(0.5), y), dx)),
    value: Math.sqrt,
    code: 'sqrt',
    keepsZero: true,
  };
  readonly exp: Row = smooth('\\exp', (_, y) => y, rising, { entire: true });
  readonly log: Row = natural('\\log');
  readonly ln: Row = { ...natural('\\ln'), value: (x) => coreMath().log(x), code: 'log' };
  readonly log10: Row = fromZero(form.named('\\log_{10}'), ([dx], [x]) =>
    divide(dx, multiply(x, apply('log', literal(10)))),
  );
  readonly sin: Row = smooth('\\sin', (x) => apply('cos', x), range.wave, ODD);
  readonly cos: Row = smooth('\\cos', (x) => negate(apply('sin', x)), range.wave, { entire: true });
  readonly tan: Row = smooth('\\tan', (_, y) => add(ONE, square(y)), range.tangent, {
    keepsZero: true,
  });
  readonly asin: Row = smooth('\\arcsin', arcSlope, (op, x) => rising(op, range.within(x, -1, 1)), {
    keepsZero: true,
  });
  readonly acos: Row = smooth(
    '\\arccos',
    (x) => negate(arcSlope(x)),
    (op, x) => falling(op, range.within(x, -1, 1)),
  );
  readonly atan: Row = smooth(
    '\\arctan',
    (x) => divide(ONE, add(ONE, power(x, literal(2)))),
    rising,
    ODD,
  );
  readonly sinh: Row = smooth('\\sinh', (x) => apply('cosh', x), rising, ODD);
  readonly cosh: Row = smooth('\\cosh', (x) => apply('sinh', x), range.valley, { entire: true });
  readonly tanh: Row = smooth('\\tanh', (_, y) => subtract(ONE, square(y)), rising, ODD);
  readonly gammaFunction: Row = smooth(
    '\\Gamma',
    (x, y) => multiply(y, apply('polygamma', ZERO, x)),
    range.gamma,
  );
  // The derivatives of Γ need this, which has no `arity` since a model cannot write it.
  readonly polygamma: Row = {
    derivative: ([, dx], [n, x]) => multiply(apply('polygamma', add(n, ONE), x), dx),
    range: range.corners,
    latex: form.named('\\psi'),
  };
  readonly incidence: Row = replaced(form.named('\\operatorname{incidence}'), 1);
  readonly sum: Row = replaced(form.named('\\operatorname{sum}'), 1);
  readonly mix: Row = replaced(form.named('\\operatorname{mix}'), 2);
  readonly pick: Row = replaced(form.subscript);
  // A `mix` by a matrix that is data becomes `entry(i, product(matrix, x₀, x₁, …))`. The entries of such
  // a matrix are 0 or more, and a change of it stands for a relative change of them all.
  readonly product: Row = {
    value: product,
    code: 'multiply',
    derivative: ([scale, ...changes], [matrix, ...x]) =>
      apply('product', matrix, ...changes.map((dx, j) => add(dx, multiply(scale, x[j])))),
    range: rising,
    latex: form.named('\\operatorname{product}'),
    linear: 'all',
    conditions: 1,
  };
  readonly transpose: Row = {
    value: transpose,
    derivative: ([scale]) => scale,
    range: rising,
    latex: form.named('\\operatorname{transpose}'),
  };
  readonly entry: Row = {
    value: (place, vector) => asVector(vector)[place],
    code: 'entry',
    derivative: ([, change], [place, vector], node) =>
      vector.op !== 'product' || isLiteral(change, 0)
        ? multiply(node, change)
        : apply('entry', place, change),
    range: rising,
    latex: (place, vector) => form.subscript(vector, place),
    linear: 'all',
    conditions: 1,
  };
}

export const OPERATORS = /* @__PURE__ */ new Operators();

/** The names that a model can call. */
export const FUNCTIONS: readonly string[] = /* @__PURE__ */ Object.keys(OPERATORS).filter(
  (op) => OPERATORS[op as Operator].arity,
);
