// Writes index notation as LaTeX, and as text.
import { latexLabel, latexName, withSubscripts } from '../expression/latex-text.js';
import { typesetNode } from '../expression/latex.js';
import { printNode } from '../expression/print.js';
import { fold, type Expr } from '../expression/tree.js';
import { atom, BINDING, operand, relation, type Typeset } from '../expression/typeset.js';
import type { Axis } from '../strata/axes.js';
import type { Strata } from '../strata/stratify.js';
import {
  isDelta,
  isSubscripted,
  isSummation,
  type Delta,
  type Index,
  type Subscript,
} from './tree.js';

/** Without d, e, o, q and t, which a report uses or a reader would mistake. */
const LETTERS = [...'ijklmnpruvwxyzabcfghs'];

/** `isOpen` if it ends in a Σ, which would take in a further factor. */
type Written = Typeset & { readonly isOpen?: boolean };

/** Folds a tree with brackets around each Σ whose reach would be in doubt. */
const write = (root: Expr, form: (node: Expr, args: Typeset[]) => Typeset): Typeset =>
  fold<Written>(root, (node, args) => {
    const isLast = (k: number): boolean => node.op === 'neg' || (node.op === '*' && k === 1);
    const isSafe = (k: number): boolean => isLast(k) || ['+', '-', 'sum'].includes(node.op);
    const parts = args.map((it, k) =>
      it.isOpen && !isSafe(k) ? { ...it, binding: BINDING.sum } : it,
    );
    const isOpen = node.op === 'sum' || args.some((it, k) => it.isOpen && isLast(k));
    return { ...form(node, parts), isOpen };
  });

export class Notation {
  /**
   * The two indices of each stratum: its initial and the next letter, unless they are part of a name's
   * symbol, or labels. A prime is too faint in a subscript, so only a third index has one.
   */
  readonly letters = new Map<Axis, readonly [first: string, second: string]>();
  /** Whether δ is free for Kronecker's. If not, a test stands in Iverson's brackets. */
  readonly hasDelta: boolean;

  constructor({ written, arrays }: Strata) {
    const names = [
      ...written.compartments,
      ...written.parameters.keys(),
      ...written.definitions.keys(),
    ];
    const symbols = names.map(latexName);
    const taken = new Set([
      ...symbols,
      ...symbols.flatMap((it) => it.match(/\\?[a-z]+/gi) ?? []),
      ...arrays.strata.flatMap(({ labels }) => labels),
    ]);
    this.hasDelta = !taken.has('\\delta');
    const take = (isWanted: (letter: string) => boolean): string => {
      let letter = [...LETTERS.filter(isWanted).sort(), ...LETTERS].find((it) => !taken.has(it));
      for (let n = 1; !letter; n++) if (!taken.has(latexName(`i${n}`))) letter = `i${n}`;
      taken.add(latexName(letter));
      return letter;
    };
    arrays.strata
      .map(({ name }) => take((it) => it === name[0].toLowerCase()))
      .forEach((first, k) => this.letters.set(arrays.strata[k], [first, take((it) => it > first)]));
  }

  /** For math mode. */
  latex(expr: Expr): string {
    return operand(
      write(expr, (node, args) => {
        if (isDelta(node)) return this.latexDelta(node);
        if (isSubscripted(node))
          return atom(
            withSubscripts(latexName(node.name), node.subscripts.map(this.latexSubscript)),
          );
        if (!isSummation(node)) return typesetNode(node, args);
        const except = node.except ? ` \\ne ${this.latexSubscript(node.except)}` : '';
        const [range, [term]] = [node.over.map(this.latexSubscript).join(','), args];
        const least = term.text.startsWith('-') ? BINDING.atom : BINDING.product;
        return {
          text: `\\sum_{${range}${except}} ${operand(term, least)}`,
          binding: BINDING.power,
        };
      }),
    );
  }

  /** Like the model language, with each subscript in square brackets: `Σ[b] C[a][b] * I[b]`. */
  text(expr: Expr): string {
    const brackets = (all: readonly Subscript[]): string =>
      all.map((it) => `[${this.textSubscript(it)}]`).join('');
    return write(expr, (node, args) => {
      if (isSubscripted(node)) return atom(node.name + brackets(node.subscripts));
      // Nothing is computed from this, so a * (b * c) may lose its brackets.
      if (node.op === '*' && args[1].binding === BINDING.product && !args[1].text.startsWith('-'))
        return printNode(node, [args[0], atom(args[1].text)]);
      if (!isSummation(node)) return printNode(node, args);
      const [{ text, binding }] = args;
      const term = binding < BINDING.product ? `(${text})` : text;
      return { text: `∑${brackets(node.over)}\u2009${term}`, binding: BINDING.power };
    }).text;
  }

  readonly latexSubscript = (it: Subscript): string =>
    'place' in it
      ? latexLabel(it.stratum.labels[it.place])
      : this.index(it, latexName, "'") + (it.shift ? `${it.shift > 0 ? '+' : ''}${it.shift}` : '');

  private textSubscript(it: Subscript): string {
    if ('place' in it) return it.stratum.labels[it.place];
    return this.index(it, String, '′');
  }

  private index(
    { stratum, depth }: Index,
    print: (letter: string) => string,
    prime: string,
  ): string {
    const [first, second] = this.letters.get(stratum) as readonly string[];
    return depth === 0 ? print(first) : print(second) + prime.repeat(depth - 1);
  }

  private latexDelta({ subscripts, equal }: Delta): Typeset {
    const [a, b] = subscripts.map(this.latexSubscript);
    if (!this.hasDelta) return relation(equal ? '=' : '\\ne')(atom(a), atom(b));
    const text = `\\delta_{${a},${b}}`;
    return equal ? atom(text) : { text: `1 - ${text}`, binding: BINDING.sum };
  }
}
