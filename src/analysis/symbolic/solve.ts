// Solves rational equations by substitution, for as long as one of them is linear in an unknown. A
// numerical solution guides it: of an equation's factors, the one that counts is the one that is 0 there.
import { sum } from '../../sum.js';
import { refuse } from '../refusal.js';
import { maskOf, variablesOf, type Monomial } from './polynomial.js';
import { lone, type Algebra, type Factor, type Rational } from './rational.js';
import type { Writer } from './writer.js';

export interface Solution {
  /** Of each unknown. They may use the one that is left. */
  readonly values: Map<Monomial, Rational>;
  /** What the unknown that is left makes 0. */
  readonly remainder?: Rational;
}

/**
 * @param equations Each is 0 at the solution. With `left`, the last is used only when no other serves.
 * @param guide The unknowns, with their values.
 * @param left An unknown that is not solved for.
 */
export function solve(
  { algebra, writer }: { algebra: Algebra; writer: Writer },
  equations: readonly Rational[],
  guide: ReadonlyMap<Monomial, number>,
  left?: Monomial,
): Solution {
  const unknowns = new Set([...guide.keys()].filter((it) => it !== left));
  const maskOfAll = (variables: Iterable<Monomial>): bigint =>
    [...variables].reduce((mask, it) => mask | maskOf(it), 0n);
  const anyUnknown = maskOfAll(guide.keys());
  const vanishing = ({ factors }: Rational): Factor | undefined => {
    let [best, least] = [undefined as Factor | undefined, 1e-6];
    for (const [factor, exponent] of factors) {
      if (exponent < 0 || !(factor.support & anyUnknown)) continue;
      const terms = writer.values(factor, guide);
      const residual = Math.abs(sum(terms)) / sum(terms.map(Math.abs));
      if (residual < least) [best, least] = [factor, residual];
    }
    return best;
  };
  let rows = equations.map(vanishing);
  const steps: [Monomial, Rational][] = [];
  while (unknowns.size > 0) {
    const mask = maskOfAll(unknowns);
    const pivots = rows.flatMap((row, r) => {
      if (!row) return [];
      const products = row.polynomial.filter(([m]) => m & mask && !unknowns.has(m & mask)).length;
      const base = 1e3 * products + (left && r === rows.length - 1 ? 1e6 : 0);
      return variablesOf(row.support & mask)
        .filter((it) => (row.support & maskOf(it)) === it)
        .map((it) => {
          const others = rows.filter((other) => other && other.support & maskOf(it)).length - 1;
          return { row, variable: it, cost: base + others * Math.sqrt(row.polynomial.length - 1) };
        });
    });
    if (pivots.length === 0) refuse('its equations are not linear in any one compartment');
    const { row, variable } = pivots.reduce((a, b) => (b.cost < a.cost ? b : a));
    const value = algebra.root(lone(row), variable) as Rational;
    steps.unshift([variable, value]);
    unknowns.delete(variable);
    rows = rows.map((other) => {
      if (!other || other === row) return undefined;
      return other.support & maskOf(variable)
        ? vanishing(algebra.substitute(lone(other), variable, value))
        : other;
    });
  }
  const values = new Map<Monomial, Rational>();
  for (const [variable, value] of steps)
    values.set(
      variable,
      [...values].reduce((x, [other, own]) => algebra.substitute(x, other, own), value),
    );
  const remainder = rows.find(Boolean);
  return { values, remainder: remainder && lone(remainder) };
}
