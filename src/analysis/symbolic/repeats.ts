// Gives names to the sums that would make formulas long.
import { multiply } from '../../model/expression/build.js';
import { printNode } from '../../model/expression/print.js';
import { apply, argsOf, fold, symbol, type Expr } from '../../model/expression/tree.js';
import type { Typeset } from '../../model/expression/typeset.js';

/** About the symbols that fit on a line. */
const LINE = 18;
/** A shorter sum reads more easily than its name. */
const SHORTEST = 3;

const isSum = ({ op }: Expr): boolean => op === '+' || op === '-';

/** Whether it only adds names and numbers. */
export const isPlainSum = (expr: Expr): boolean =>
  fold<boolean>(
    expr,
    (node, args) => (node.op === '+' || args.length === 0) && args.every(Boolean),
  );

interface Measured extends Typeset {
  /** Its number of symbols. */
  readonly length: number;
  readonly canBeNamed: boolean;
}

interface Candidate {
  readonly expr: Expr;
  readonly length: number;
  count: number;
  /** Whether it is a part of a formula that fits no line. */
  crowds: boolean;
}

/** The shorter a sum, the more often it must come. A plain sum of rates gets a name most readily. */
function isWorthNaming({ expr, length, count, crowds }: Candidate): boolean {
  if (crowds || (length > SHORTEST + 1 && count > 1)) return true;
  return count > (isPlainSum(expr) ? 2 : length > SHORTEST ? 3 : Infinity);
}

/**
 * Names sums, the longest first, while one is repeated or makes a formula too long for a line.
 * @param owners The name that an expression defines, if any.
 * @param mayHold Whether a named sum may hold a name.
 */
export function nameRepeats(
  given: readonly Expr[],
  owners: readonly (string | undefined)[],
  mayHold: (name: string) => boolean,
  nameOf: (expr: Expr) => string,
): { exprs: Expr[]; definitions: Map<string, Expr> } {
  let exprs = [...given];
  const names = [...owners];
  const measured = new Map<Expr, Measured>();
  const measure = (expr: Expr): Measured =>
    fold<Measured>(
      expr,
      (node, args) => ({
        ...printNode(node, args),
        length: args.reduce((total, { length }) => total + length, 0) || 1,
        canBeNamed: node.op === 'name' ? mayHold(node.name) : args.every((it) => it.canBeNamed),
      }),
      measured,
    );
  /** The sums in an expression, apart from the first terms of a longer one. */
  const sumsIn = (expr: Expr, isStart = false): Expr[] => [
    ...(isSum(expr) && !isStart ? [expr] : []),
    ...argsOf(expr).flatMap((arg, k) => sumsIn(arg, k === 0 && isSum(expr))),
  ];
  for (;;) {
    const candidates = new Map<string, Candidate>();
    for (const root of new Map(exprs.map((expr) => [measure(expr).text, expr])).values()) {
      for (const expr of root.op === '>' ? [] : sumsIn(root)) {
        const { text, length, canBeNamed } = measure(expr);
        if (!canBeNamed || length < SHORTEST) continue;
        const candidate = candidates.get(text) ?? { expr, length, count: 0, crowds: false };
        candidates.set(text, candidate);
        if (expr === root) continue;
        candidate.count++;
        candidate.crowds ||=
          measure(root).length > Math.max(LINE, length + 2) &&
          length > (isSum(root) ? LINE : LINE / 3);
      }
    }
    const [best] = [...candidates.values()]
      .filter(isWorthNaming)
      .sort((a, b) => b.length - a.length);
    if (!best) break;
    const { text } = measure(best.expr);
    let own = exprs.findIndex((expr, k) => names[k] && measure(expr).text === text);
    if (own < 0) own = Math.min(exprs.push(best.expr), names.push(nameOf(best.expr))) - 1;
    const replace = (expr: Expr, isStart = false): Expr => {
      if (!('args' in expr) || !measure(expr).text.includes(text)) return expr;
      if (!isStart && measure(expr).text === text) return symbol(names[own] as string);
      const args = expr.args.map((arg, k) => replace(arg, k === 0 && isSum(expr)));
      const [a, b] = args;
      // A sum may stand beside a fraction, but its name goes above the line.
      if (expr.op === '*' && a.op === '/' && b.op === 'name')
        return apply('/', multiply(a.args[0], b), a.args[1]);
      return { op: expr.op, args };
    };
    exprs = exprs.map((expr, k) => (k === own ? expr : replace(expr)));
  }
  return {
    exprs,
    definitions: new Map(names.flatMap((name, k) => (name ? [[name, exprs[k]] as const] : []))),
  };
}
