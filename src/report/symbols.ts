// A model's names and formulas for math mode. With strata they have indices.
import { latexExpression, latexName } from '../model/expression/latex.js';
import type { Expr } from '../model/expression/tree.js';
import { Notation } from '../model/indexed/notation.js';
import { IndexScope } from '../model/indexed/scope.js';
import { baseOf } from '../model/strata/axes.js';
import type { System } from '../model/system.js';

export class Symbols {
  readonly indexed?: { readonly notation: Notation; readonly scope: IndexScope };

  constructor({ strata }: System) {
    this.indexed = strata && {
      notation: new Notation(strata),
      scope: new IndexScope(strata.arrays),
    };
  }

  /** A name, which may pick groups. */
  name(text: string): string {
    const { indexed } = this;
    return indexed?.notation.latex(indexed.scope.over(text).name(baseOf(text))) ?? latexName(text);
  }

  /** The formula for `owner`, in its indices; or else in an index for each stratum that it varies by. */
  formula(expr: Expr, owner?: string): string {
    if (!this.indexed) return latexExpression(expr);
    const { notation, scope } = this.indexed;
    const within = owner === undefined ? scope.bind(scope.axesOf(expr))[0] : scope.over(owner);
    return notation.latex(within.index(expr));
  }
}
