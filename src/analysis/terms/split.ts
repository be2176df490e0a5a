// Reads an equation as a person would: as the rates of the flows that it was made from.
import { divide, multiply, negate } from '../../model/expression/build.js';
import { apply, isLiteral, ONE, ZERO, type Expr } from '../../model/expression/tree.js';
import { isClose, OVER_GROUPS, type Fingerprints } from './fingerprints.js';

/** A longer bracket, such as a sum over many groups, stays whole. */
const LONGEST_BRACKET = 16;
const MOST_PRODUCTS = 1_024;
const DEEPEST = 40;

/** An expression with its sign in it. Terms add up to what they were split from. */
export interface Term {
  readonly expr: Expr;
  readonly isGain: boolean;
}

const opposite = ({ expr, isGain }: Term): Term => ({ expr: negate(expr), isGain: !isGain });

/** The operands of a chain of + and −, or of × and ÷, and whether each is subtracted or divides. */
function operandsOf(expr: Expr, joins: readonly string[]): [Expr, boolean][] {
  const operands: [Expr, boolean][] = [];
  for (const pending: [Expr, boolean][] = [[expr, false]]; pending.length > 0;) {
    const [node, isInverse] = pending.pop()!;
    if (!('args' in node) || !joins.includes(node.op) || (isInverse && joins.includes('/')))
      operands.push([node, isInverse]);
    else if (node.op === 'neg') pending.push([node.args[0], !isInverse]);
    else
      pending.push([node.args[1], isInverse !== (node.op !== joins[0])], [node.args[0], isInverse]);
  }
  return operands;
}

/** What is written between the + and − of a sum, with its sign. */
export const summandsOf = (expr: Expr): Expr[] =>
  operandsOf(expr, ['+', '-', 'neg']).map(([node, isLoss]) => (isLoss ? negate(node) : node));

export class Splitter {
  private readonly known = new Map<Expr, Term[]>();

  /**
   * @param own The compartment whose equation it is.
   * @param isThorough Whether to open every bracket, and the parameters that follow others.
   */
  constructor(
    private readonly prints: Fingerprints,
    private readonly own: string,
    private readonly isThorough = false,
  ) {}

  split(expr: Expr, depth = 0): Term[] {
    if (isLiteral(expr, 0)) return [];
    let terms = this.known.get(expr);
    if (!terms) {
      terms = depth > DEEPEST ? [{ expr, isGain: true }] : this.open(expr, depth + 1);
      if (terms.length === 1) terms = [{ expr, isGain: terms[0].isGain }];
      this.known.set(expr, terms);
    }
    return terms;
  }

  private open(expr: Expr, depth: number): Term[] {
    const { prints } = this;
    if (expr.op === 'number') return [{ expr, isGain: expr.value > 0 }];
    if (expr.op === 'name') {
      const isOpen = this.isThorough || prints.written.definitions.has(expr.name);
      const formula = isOpen && prints.formulas.get(expr.name);
      return formula
        ? this.split(formula, depth)
        : [{ expr, isGain: !prints.isNegative(expr.name) }];
    }
    const { op, args } = expr;
    const inside = (place: number, others: readonly Expr[]): Term[] =>
      this.split(args[place], depth).map(({ expr, isGain }) => ({
        expr: apply(op, ...others.with(place, expr)),
        isGain,
      }));
    if (op === 'neg') return this.split(args[0], depth).map(opposite);
    if (op === '+' || op === '-') return summandsOf(expr).flatMap((it) => this.split(it, depth));
    if (op === '*' || op === '/') return this.multiplyOut(expr, depth);
    if (op === 'if') return [1, 2].flatMap((place) => inside(place, [args[0], ZERO, ZERO]));
    return OVER_GROUPS.includes(op) ? inside(Number(op === 'mix'), args) : [{ expr, isGain: true }];
  }

  private multiplyOut(product: Expr, depth: number): Term[] {
    const operands = operandsOf(product, ['*', '/']);
    let terms: Term[] = [{ expr: ONE, isGain: true }];
    operands.forEach(([factor, divides], place) => {
      let parts = divides ? [] : this.split(factor, depth);
      const isLong = parts.length > LONGEST_BRACKET || parts.length * terms.length > MOST_PRODUCTS;
      if (!isLong) parts = this.withoutOpposites(parts);
      const [gains, losses] = [true, false].map((side) => parts.filter((it) => it.isGain === side));
      const others = (): Expr[] => operands.flatMap(([it, by], k) => (by || k === place ? [] : it));
      const isMixed = gains.length > 0 && losses.length > 0 && !this.isThorough;
      if (divides || isLong || (isMixed && !this.isNetRate(gains, losses, others())))
        parts = [{ expr: factor, isGain: gains.length > 0 || losses.length === 0 }];
      terms = terms.flatMap((term) =>
        parts.map(({ expr, isGain }) => ({
          expr: (divides ? divide : multiply)(term.expr, expr),
          isGain: term.isGain === isGain,
        })),
      );
    });
    return terms;
  }

  /** N − I − R is S, if N is their sum. */
  private withoutOpposites(terms: Term[]): Term[] {
    if (terms.every(({ isGain }) => isGain)) return terms;
    const kept: Term[] = [];
    for (const term of terms) {
      const value = this.prints.value(term.expr);
      const place = kept.findIndex(({ expr }) => isClose(-value, this.prints.value(expr)));
      if (place < 0) kept.push(term);
      else kept.splice(place, 1);
    }
    return kept;
  }

  /**
   * Whether a difference is one of rates, as in (β S − γ) I and σ (E − I). In (1 − ε) β S I and
   * β (N − I − R) I it is what is left of a whole, and the product is one rate.
   */
  private isNetRate(gains: Term[], losses: Term[], others: Expr[]): boolean {
    const varies = (expr: Expr): boolean => !isClose(1, this.prints.shape(expr));
    const isOwn = (expr: Expr): boolean =>
      expr.op === 'neg' ? isOwn(expr.args[0]) : expr.op === 'name' && expr.name === this.own;
    if (others.some((it) => varies(it) && !isOwn(it))) return false;
    if (gains.some(({ expr }) => varies(expr))) return true;
    if (gains.some(({ expr }) => isLiteral(expr, 1))) return false;
    return others.every(isOwn) || !losses.every(({ expr }) => varies(expr));
  }
}
