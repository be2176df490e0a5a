// The forms in which operations are written in LaTeX.

/** How tightly each form binds. An operand that binds less tightly than its place needs brackets. */
export const BINDING = {
  or: 1,
  and: 2,
  comparison: 3,
  sum: 4,
  product: 5,
  sign: 6,
  power: 7,
  atom: 8,
} as const;

export interface Typeset {
  readonly text: string;
  readonly binding: number;
}

export type Form = (...args: Typeset[]) => Typeset;

const brackets = (text: string): string => `\\left(${text}\\right)`;
export const atom = (text: string): Typeset => ({ text, binding: BINDING.atom });

/** A condition that is used as a number goes in Iverson's square brackets. */
export function operand({ text, binding }: Typeset, least: number = BINDING.sum): string {
  if (binding <= BINDING.comparison) return `\\left[${text}\\right]`;
  return binding < least ? brackets(text) : text;
}

/** A number that is used as a condition is compared with 0. */
function condition({ text, binding }: Typeset, least: number = BINDING.or): string {
  if (binding > BINDING.comparison) return `${text} \\ne 0`;
  return binding < least ? brackets(text) : text;
}

/** An operand after a sign or a factor, where a minus sign of its own needs brackets. */
const later = (part: Typeset, least: number): string =>
  operand(part, part.text.startsWith('-') ? BINDING.atom : least);

export const sum =
  (sign: '+' | '-'): Form =>
  (a, b) => ({
    text: `${operand(a)} ${sign} ${later(b, sign === '+' ? BINDING.sum : BINDING.product)}`,
    binding: BINDING.sum,
  });

export const product: Form = (a, b) => {
  const right = later(b, BINDING.product);
  const sign = /^\d/.test(right) || (/\d$/.test(a.text) && right.startsWith('\\frac'));
  const text = `${operand(a, BINDING.product)}${sign ? ' \\cdot ' : ' \\, '}${right}`;
  return { text, binding: BINDING.product };
};

export const fraction: Form = (a, b) => ({
  text: `\\frac{${operand(a)}}{${operand(b)}}`,
  binding: BINDING.power,
});

export const negation: Form = (a) => ({
  text: `-${later(a, BINDING.product)}`,
  binding: BINDING.product,
});

export const power: Form = (a, b) => {
  const base = operand(a, BINDING.atom);
  const text = `${base.includes('^') ? `{${base}}` : base}^{${operand(b)}}`;
  return { text, binding: BINDING.power };
};

export const subscript: Form = (a, b) => atom(`{${operand(a, BINDING.atom)}}_{${b.text}}`);

export const root: Form = (a) => ({ text: `\\sqrt{${operand(a)}}`, binding: BINDING.power });

export const remainder: Form = (a, b) =>
  atom(brackets(`${operand(a, BINDING.product)} \\bmod ${later(b, BINDING.power)}`));

export const cases: Form = (a, b, c) => {
  const rows = `${operand(b)} & \\text{if } ${condition(a)} \\\\ {${operand(c)}} & \\text{otherwise}`;
  return { text: `\\begin{cases} ${rows} \\end{cases}`, binding: BINDING.sum };
};

export const relation =
  (sign: string): Form =>
  (a, b) => ({ text: `${operand(a)} ${sign} ${operand(b)}`, binding: BINDING.comparison });

export const connective =
  (sign: string, binding: number): Form =>
  (a, b) => ({ text: `${condition(a, binding)} ${sign} ${condition(b, binding)}`, binding });

export const denial: Form = (a) => ({
  text: `\\lnot ${brackets(condition(a))}`,
  binding: BINDING.comparison,
});

export const fenced =
  (left: string, right: string): Form =>
  (a) =>
    atom(`\\left${left}${operand(a)}\\right${right}`);

export const named =
  (command: string): Form =>
  (...args) => ({
    text: `${command}${brackets(args.map((arg) => operand(arg)).join(', '))}`,
    binding: BINDING.power,
  });
