import { latexName } from './latex-text.js';
import { OPERATORS } from './operators.js';
import { fold, type Expr } from './tree.js';
import { atom, BINDING, operand, type Typeset } from './typeset.js';

export { escapeLatex, latexName, respellLetters } from './latex-text.js';

/** A number for math mode, with a power of ten in place of `e`. */
export function latexNumber(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? '\\infty' : '-\\infty';
  const [digits, exponent] = String(value).split('e');
  if (exponent === undefined) return digits;
  return `${digits === '1' ? '' : `${digits} \\times `}10^{${Number(exponent)}}`;
}

export function typesetNode(node: Expr, args: Typeset[], nameOf = latexName): Typeset {
  if (node.op === 'name') return atom(nameOf(node.name));
  if (node.op !== 'number') return OPERATORS[node.op].latex(...args);
  const text = latexNumber(node.value);
  return /^[\d.]+$/.test(text) ? atom(text) : { text, binding: BINDING.product };
}

/** Writes an expression for LaTeX's math mode. `nameOf` may decorate names, as with a star. */
export function latexExpression(expr: Expr, nameOf: (name: string) => string = latexName): string {
  return operand(fold<Typeset>(expr, (node, args) => typesetNode(node, args, nameOf)));
}
