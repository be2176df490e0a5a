// The names that the formulas add to the model's own.
import { evaluate } from '../../model/expression/evaluate.js';
import { latexName, typesetNode } from '../../model/expression/latex.js';
import { printExpression } from '../../model/expression/print.js';
import { named } from '../../model/expression/simplify.js';
import { termExpr, valueOf, type Term } from '../../model/expression/terms.js';
import { fold, namesIn, substitute, symbol, type Expr } from '../../model/expression/tree.js';
import type { Typeset } from '../../model/expression/typeset.js';
import type { Formula, Subterm } from './result.js';
import { isPlainSum, nameRepeats } from './repeats.js';

/** After the parameters in a product, and before the compartments. */
export const SUBTERM_RANK = 1e4;

export class Notation {
  /** The letter of the sums of rates. */
  readonly rateLetter: string;
  /** That of the slopes at an equilibrium. */
  readonly slopeLetter: string;
  private readonly own: ReadonlySet<string>;
  /** The symbols that are in use. */
  private readonly taken: string[];
  private readonly definitions = new Map<string, Expr>();
  private readonly symbols = new Map<string, string>();
  /** The model's definitions in compartments. LaTeX uses their names, and text writes them out. */
  private readonly shorthands = new Map<string, Expr>();
  private readonly pending: [formula: object, expr: Expr][] = [];

  constructor(names: Iterable<string>) {
    this.own = new Set(names);
    this.taken = [...this.own].map(latexName);
    this.rateLetter = this.letter('k h m');
    this.slopeLetter = this.letter('g q s');
  }

  /** The first of some letters that nothing uses yet, with or without a subscript. */
  letter(choices: string): string {
    const isFree = (letter: string): boolean =>
      !this.taken.some((latex) => latex.split('_')[0] === latexName(letter));
    let letter = `${choices} d e g p r s u v w z`.split(' ').find(isFree) ?? 'aa';
    while (!isFree(letter)) letter += 'a';
    this.taken.push(latexName(letter));
    return letter;
  }

  isFree(name: string): boolean {
    return !this.taken.includes(latexName(name));
  }

  /** A name that the model does not have, which prints as `latex`. */
  reserve(wish: string, latex: string): string {
    let name = wish;
    while (this.own.has(name) || this.symbols.has(name)) name += '_';
    this.symbols.set(name, latex);
    return name;
  }

  readonly symbolOf = (name: string): string => this.symbols.get(name) ?? latexName(name);

  define(name: string, term: Term, rank = SUBTERM_RANK + this.definitions.size): Term {
    this.definitions.set(name, termExpr(term));
    return named(name, valueOf(term), rank);
  }

  definitionOf(name: string): Expr | undefined {
    return this.definitions.get(name);
  }

  /** Defines the next of a series that `finish` numbers. */
  number(letter: string, term: Term): Term {
    return this.define(`${letter}${this.definitions.size}`, term);
  }

  shorthand(name: string, term: Term, rank: number): Term {
    this.shorthands.set(name, termExpr(term));
    return named(name, valueOf(term), rank);
  }

  /** Evaluates formulas, given the values of the model's own names. */
  evaluator(own: (name: string) => number): (expr: Expr) => number {
    const done = new Map<Expr, number>();
    const valueOfName = (name: string): number => {
      const expr = this.definitions.get(name) ?? this.shorthands.get(name);
      return expr ? value(expr) : own(name);
    };
    const value = (expr: Expr): number => evaluate(expr, valueOfName, {}, done);
    return value;
  }

  /** Its text is filled in by `finish`, when all the formulas are known. */
  formula<T extends object>(expr: Expr, more = {} as T): Formula & T {
    const formula = { text: '', latex: '', ...more };
    this.pending.push([formula, expr]);
    return formula;
  }

  /** The definitions that some expressions need, each after those that it uses. */
  private needed(exprs: readonly Expr[]): string[] {
    const [order, reached] = [new Set<string>(), new Set<string>()];
    const visit = (seen: Set<string>, roots: readonly Expr[]): void => {
      for (const { name } of namesIn(roots)) {
        const own = this.definitions.get(name);
        if (!own || seen.has(name)) continue;
        visit(seen, [own]);
        seen.add(name);
      }
    };
    visit(reached, exprs);
    visit(order, [...this.definitions.keys()].filter((name) => reached.has(name)).map(symbol));
    return [...order];
  }

  /**
   * Names what is repeated, numbers the names without gaps, and writes all the formulas.
   * @param kept Names that are given even if no formula uses them.
   */
  finish(isConstant: (name: string) => boolean, kept: readonly string[]): Record<string, Subterm> {
    const { definitions, pending, rateLetter } = this;
    const outputs = (): Expr[] => [...pending.map(([, expr]) => expr), ...kept.map(symbol)];
    const [used, sumLetter] = [this.needed(outputs()), this.letter('A B Q G H')];
    const rewritten = nameRepeats(
      [...pending.map(([, expr]) => expr), ...used.map((name) => definitions.get(name) as Expr)],
      [...pending.map(() => undefined), ...used],
      (name) => isConstant(name) || definitions.has(name),
      (expr) => {
        const name = `${isPlainSum(expr) && namesIn(expr).every(({ name }) => isConstant(name)) ? rateLetter : sumLetter}${definitions.size}`;
        definitions.set(name, expr);
        return name;
      },
    );
    pending.forEach((entry, k) => (entry[1] = rewritten.exprs[k]));
    rewritten.definitions.forEach((expr, name) => definitions.set(name, expr));

    const names = this.needed(outputs());
    const numbered = new Map<string, Expr>();
    for (const letter of [rateLetter, sumLetter, this.slopeLetter]) {
      const series = names.filter((name) => name.replace(/\d+$/, '') === letter);
      series.forEach((name, k) => numbered.set(name, symbol(`${letter}${k + 1}`)));
    }
    const write = (given: Expr): Formula => {
      const expr = substitute(given, (name) => numbered.get(name));
      return {
        text: printExpression(substitute(expr, (name) => this.shorthands.get(name))),
        latex: fold<Typeset>(expr, (node, args) => typesetNode(node, args, this.symbolOf)).text,
      };
    };
    for (const [formula, expr] of pending) Object.assign(formula, write(expr));
    return Object.fromEntries(
      names.map((name) => {
        const own = write(symbol(name));
        return [own.text, { symbol: own.latex, ...write(definitions.get(name) as Expr) }];
      }),
    );
  }
}
