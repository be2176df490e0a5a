import { OPERATORS } from './operators.js';
import { FLOWS, LABEL } from './parse.js';
import { fold, type Expr } from './tree.js';
import { BINDING, type Typeset as Printed } from './typeset.js';

/** What the parser puts before a label, a stratum or a flow's name. */
const MARK = new RegExp(`^(${LABEL}|${FLOWS})`);

const wrap = ({ text, binding }: Printed, least: number): string =>
  binding < least ? `(${text})` : text;

function printNode(node: Expr, args: Printed[]): Printed {
  if (node.op === 'name') return { text: node.name.replace(MARK, ''), binding: BINDING.atom };
  if (node.op === 'number') {
    return { text: String(node.value), binding: node.value < 0 ? BINDING.sign : BINDING.atom };
  }
  const [[a, b], { op }, { binding }] = [args, node, OPERATORS[node.op]];
  if (op === 'pick') return { text: `${wrap(a, BINDING.atom)}[${b.text}]`, binding: BINDING.atom };
  if (binding === undefined) {
    return { text: `${op}(${args.map((arg) => arg.text).join(', ')})`, binding: BINDING.atom };
  }
  if (op === 'neg') {
    // -(a * b) equals (-a) * b, so a product needs no brackets after the sign.
    const text = `-${wrap(a, BINDING.product)}`;
    return { text, binding: a.binding === BINDING.product ? BINDING.product : binding };
  }
  if (op === '!') return { text: `!${wrap(a, binding)}`, binding };
  if (op === '^') return { text: `${wrap(a, BINDING.atom)}^${wrap(b, binding)}`, binding };
  // A comparison of a comparison would read as a chain.
  const left = binding === BINDING.comparison ? binding + 1 : binding;
  return { text: `${wrap(a, left)} ${op} ${wrap(b, binding + 1)}`, binding };
}

/** Writes an expression in the model language, with only the brackets that it needs. */
export function printExpression(expr: Expr): string {
  return fold(expr, printNode).text;
}
