import { latexName } from './latex-text.js';
import { BINDING } from './print.js';
import { fold, type Expr } from './tree.js';

export { escapeLatex, latexName } from './latex-text.js';

interface Typeset {
  readonly text: string;
  readonly binding: number;
}

const RELATIONS = { '<': '<', '<=': '\\le', '>': '>', '>=': '\\ge', '==': '=', '!=': '\\ne' };

/** A number for math mode, with a power of ten in place of `e`. */
export function latexNumber(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? '\\infty' : '-\\infty';
  const [digits, exponent] = String(value).split('e');
  if (exponent === undefined) return digits;
  return `${digits === '1' ? '' : `${digits} \\times `}10^{${Number(exponent)}}`;
}

const brackets = (text: string): string => `\\left(${text}\\right)`;
const atom = (text: string): Typeset => ({ text, binding: BINDING.atom });

/** A comparison that is used as a number goes in Iverson's square brackets. */
function operand({ text, binding }: Typeset, least: number = BINDING.sum): string {
  if (binding === BINDING.comparison) return `\\left[${text}\\right]`;
  return binding < least ? brackets(text) : text;
}

/** An operand after a sign or a factor, where a minus sign of its own needs brackets. */
const later = (part: Typeset, least: number): string =>
  operand(part, part.text.startsWith('-') ? BINDING.atom : least);

function product(a: Typeset, b: Typeset): Typeset {
  const right = later(b, BINDING.product);
  const sign = /^\d/.test(right) || (/\d$/.test(a.text) && right.startsWith('\\frac'));
  const text = `${operand(a, BINDING.product)}${sign ? ' \\cdot ' : ' \\, '}${right}`;
  return { text, binding: BINDING.product };
}

function typeset(node: Expr, args: Typeset[], nameOf: (name: string) => string): Typeset {
  const [a, b, c] = args;
  switch (node.op) {
    case 'number': {
      const text = latexNumber(node.value);
      return /^[\d.]+$/.test(text) ? atom(text) : { text, binding: BINDING.product };
    }
    case 'name':
      return atom(nameOf(node.name));
    case '+':
    case '-': {
      const right = later(b, node.op === '+' ? BINDING.sum : BINDING.product);
      return { text: `${operand(a)} ${node.op} ${right}`, binding: BINDING.sum };
    }
    case '*':
      return product(a, b);
    case '/':
      return { text: `\\frac{${operand(a)}}{${operand(b)}}`, binding: BINDING.power };
    case 'neg':
      return { text: `-${later(a, BINDING.product)}`, binding: BINDING.product };
    case '^': {
      const base = operand(a, BINDING.atom);
      const text = `${base.includes('^') ? `{${base}}` : base}^{${operand(b)}}`;
      return { text, binding: BINDING.power };
    }
    case 'if': {
      const test = a.binding === BINDING.comparison ? a.text : `${a.text} \\ne 0`;
      const rows = `${operand(b)} & \\text{if } ${test} \\\\ {${operand(c)}} & \\text{otherwise}`;
      return { text: `\\begin{cases} ${rows} \\end{cases}`, binding: BINDING.sum };
    }
    case 'mod':
      return atom(brackets(`${operand(a, BINDING.product)} \\bmod ${later(b, BINDING.power)}`));
    case 'sqrt':
      return { text: `\\sqrt{${operand(a)}}`, binding: BINDING.power };
    case 'abs':
      return atom(`\\left|${operand(a)}\\right|`);
    case 'floor':
      return atom(`\\left\\lfloor ${operand(a)}\\right\\rfloor`);
    default: {
      if (node.op in RELATIONS) {
        const relation = RELATIONS[node.op as keyof typeof RELATIONS];
        return { text: `${operand(a)} ${relation} ${operand(b)}`, binding: BINDING.comparison };
      }
      const list = args.map((arg) => operand(arg)).join(', ');
      return { text: `\\${node.op}${brackets(list)}`, binding: BINDING.power };
    }
  }
}

/** Writes an expression for LaTeX's math mode. `nameOf` may decorate names, as with a star. */
export function latexExpression(expr: Expr, nameOf: (name: string) => string = latexName): string {
  return operand(fold<Typeset>(expr, (node, args) => typeset(node, args, nameOf)));
}
