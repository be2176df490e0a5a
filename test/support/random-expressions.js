import fc from 'fast-check';
import { coreMath } from '../../src/wasm/main.ts';

// The core's functions, so that values can be compared to the last bit. Another test compares them with Math's.
const core = coreMath();
const NAMES = 'sin cos tan asin acos atan sinh cosh tanh exp log log10 gammaFunction'.split(' ');

const SMOOTH = {
  unary: {
    '-': (a) => -a,
    ...Object.fromEntries(NAMES.map((name) => [name, core[name]])),
    ln: core.log,
    sqrt: Math.sqrt,
    abs: Math.abs,
  },
  infix: {
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => a / b,
    '^': (a, b) => core.pow(a, b),
  },
  binary: { min: Math.min, max: Math.max, mod: (a, b) => a - b * Math.floor(a / b) },
};

const STEPS = {
  '<': (a, b) => +(a < b),
  '<=': (a, b) => +(a <= b),
  '>': (a, b) => +(a > b),
  '>=': (a, b) => +(a >= b),
  '==': (a, b) => +(a === b),
  '!=': (a, b) => +(a !== b),
  '&&': (a, b) => +(a !== 0 && b !== 0),
  '||': (a, b) => +(a !== 0 || b !== 0),
};

const oneOf = (table) => fc.constantFrom(...Object.entries(table));

/** Fully bracketed text in x, y, p and t, with a JavaScript closure that computes the same. */
export const randomExpression = fc.letrec((tie) => {
  const sub = tie('expression');
  const leaf = fc.oneof(
    fc
      .constantFrom('x', 'y', 'p', 't', 'x', 'y')
      .map((name) => ({ text: name, at: (v) => v[name] })),
    fc
      .constantFrom(0, 1, 2, 3, 0.5, 1.25, 7)
      .map((value) => ({ text: String(value), at: () => value })),
  );
  const infix = (table) =>
    fc.tuple(oneOf(table), sub, sub).map(([[op, f], a, b]) => ({
      text: `(${a.text} ${op} ${b.text})`,
      at: (v) => f(a.at(v), b.at(v)),
    }));
  const call = (table, ...args) =>
    fc.tuple(oneOf(table), ...args).map(([[name, f], ...parts]) => ({
      text: `(${name}(${parts.map((part) => part.text).join(', ')}))`,
      at: (v) => f(...parts.map((part) => part.at(v))),
    }));
  return {
    expression: fc.oneof(
      { maxDepth: 5, depthSize: 'xlarge' },
      { arbitrary: leaf, weight: 2 },
      { arbitrary: infix(SMOOTH.infix), weight: 6 },
      {
        arbitrary: call(
          { ...SMOOTH.unary, floor: Math.floor, ceil: Math.ceil, '!': (a) => +(a === 0) },
          sub,
        ),
        weight: 3,
      },
      call(SMOOTH.binary, sub, sub),
      infix(STEPS),
      call({ if: (c, a, b) => (c !== 0 ? a : b) }, sub, sub, sub),
    ),
  };
}).expression;

/** Values at which no two of the simple subexpressions tie. */
export const POINT = { x: 0.7310585, y: 1.6180339, p: 2.2360679, t: 0.4142135 };
