import { COMPARISONS, fold, type Expr } from './tree.js';

/** How tightly each form binds. An operand that binds less tightly than its place needs brackets. */
export const BINDING = { comparison: 1, sum: 2, product: 3, sign: 4, power: 5, atom: 6 } as const;

interface Printed {
  readonly text: string;
  readonly binding: number;
}

const wrap = ({ text, binding }: Printed, least: number): string =>
  binding < least ? `(${text})` : text;

function printNode(node: Expr, args: Printed[]): Printed {
  const [a, b] = args;
  const infix = (binding: number, left = binding): Printed => ({
    text: `${wrap(a, left)} ${node.op} ${wrap(b, binding + 1)}`,
    binding,
  });
  switch (node.op) {
    case 'number':
      return { text: String(node.value), binding: node.value < 0 ? BINDING.sign : BINDING.atom };
    case 'name':
      return { text: node.name, binding: BINDING.atom };
    case '+':
    case '-':
      return infix(BINDING.sum);
    case '*':
    case '/':
      return infix(BINDING.product);
    case 'neg': {
      // -(a * b) equals (-a) * b, so a product needs no brackets after the sign.
      const binding = a.binding === BINDING.product ? BINDING.product : BINDING.sign;
      return { text: `-${wrap(a, BINDING.product)}`, binding };
    }
    case '^':
      return { text: `${wrap(a, BINDING.atom)}^${wrap(b, BINDING.power)}`, binding: BINDING.power };
    default:
      if (COMPARISONS.includes(node.op)) return infix(BINDING.comparison, BINDING.sum);
      return {
        text: `${node.op}(${args.map((arg) => arg.text).join(', ')})`,
        binding: BINDING.atom,
      };
  }
}

/** Writes an expression in the model language, with only the brackets that it needs. */
export function printExpression(expr: Expr): string {
  return fold(expr, printNode).text;
}
