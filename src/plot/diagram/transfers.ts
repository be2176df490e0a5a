// Reads flows out of equations. The arrows of a compartment always add up to its equation.
import { checkLimit } from '../../limits.js';
import { fold, namesIn, type Expr } from '../../model/expression/tree.js';
import { isSchedule } from '../../model/schedule.js';
import type { System } from '../../model/system.js';
import { sum } from '../../sum.js';
import { PLOT_LIMITS } from '../limits.js';
import {
  byState,
  collected,
  groupExpression,
  isShareOf,
  keyOf,
  multiplyOut,
  scaled,
  stateKeyOf,
  type Polynomial,
} from './polynomial.js';

/** A rate between compartments. Without `from` it comes from outside, and without `to` it leaves. */
export interface Transfer {
  readonly from?: number;
  readonly to?: number;
  readonly rate: Expr;
}

/** A term of an equation, without its sign. */
interface Term {
  readonly owner: number;
  readonly rate: Expr;
  readonly terms: Polynomial;
}

/** A constant that is a short sum, such as k = mu + sigma, is looked into. */
const LONGEST_SUM = 8;

function signedTerms(equation: Expr): [Expr, number][] {
  const found: [Expr, number][] = [];
  const pending: [Expr, number][] = [[equation, 1]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, sign] = next;
    if (node.op === 'neg') pending.push([node.args[0], -sign]);
    else if (node.op === '+' || node.op === '-')
      pending.push([node.args[1], node.op === '+' ? sign : -sign], [node.args[0], sign]);
    else found.push(withoutSign(node, sign));
  }
  return found;
}

/** -a * b parses as (-a) * b, with its sign at the far left of the product. */
export function withoutSign(term: Expr, sign: number): [Expr, number] {
  const spine: Extract<Expr, { args: unknown }>[] = [];
  let first = term;
  for (; first.op === '*' || first.op === '/'; first = first.args[0]) spine.push(first);
  const bare: Expr | undefined =
    first.op === 'neg'
      ? first.args[0]
      : first.op === 'number' && first.value < 0
        ? { op: 'number', value: -first.value }
        : undefined;
  if (!bare) return [term, sign];
  return [
    spine.reduceRight<Expr>((left, { op, args }) => ({ op, args: [left, args[1]] }), bare),
    -sign,
  ];
}

const split = (owner: number, terms: Polynomial): Term[] =>
  byState(terms).map((group) => ({ owner, rate: groupExpression(group), terms: group }));

function checkSize(equations: readonly Expr[]): void {
  const sizes = equations.map((equation) =>
    fold<number>(equation, (_, args) => args.reduce((a, b) => a + b, 1)),
  );
  const remedy = 'Name parts of them under "definitions", or fewer compartments in "show".';
  checkLimit(Math.max(...sizes), PLOT_LIMITS.equation, 'symbols in an equation to draw', remedy);
  checkLimit(sum(sizes), PLOT_LIMITS.equations, 'symbols in the equations to draw', remedy);
}

function gainsAndLosses(
  system: System,
  shown: readonly number[],
): { gains: Term[]; losses: Term[] } {
  const moving = new Set(system.compartments);
  const known = new Map<string, Polynomial>();
  for (const [name, expr] of [...system.parameters, ...system.definitions]) {
    if (isSchedule(expr)) continue;
    if (namesIn(expr).some((used) => moving.has(used.name))) moving.add(name);
    else if (expr.op === '+') {
      const terms = multiplyOut(expr, moving, known);
      if (
        terms.length <= LONGEST_SUM &&
        terms.every(({ factors }) => factors.length <= LONGEST_SUM)
      )
        known.set(name, terms);
    }
  }
  const [gains, losses]: Term[][] = [[], []];
  shown.forEach((owner) => {
    for (const [rate, sign] of signedTerms(system.equations[owner])) {
      const terms = collected(multiplyOut(rate, moving, known));
      const groups = byState(terms);
      const signs = groups.map(([first]) => Math.sign(first.coefficient));
      // A term such as (beta * S - gamma) * I is a gain and a loss.
      if (signs.includes(-1)) {
        groups.forEach((group, k) =>
          (sign * signs[k] > 0 ? gains : losses).push(...split(owner, scaled(group, signs[k]))),
        );
      } else if (terms.length > 0) (sign > 0 ? gains : losses).push({ owner, rate, terms });
    }
  });
  return { gains, losses };
}

/** What is left of `lost` after `gains`, or nothing if they would take what is not there. */
function remainder(lost: Polynomial, gains: readonly Term[]): Polynomial | undefined {
  const signs = new Map(lost.map((term) => [keyOf(term), Math.sign(term.coefficient)]));
  const left = collected([...lost, ...gains.flatMap(({ terms }) => scaled(terms, -1))]);
  return left.every((term) => signs.get(keyOf(term)) === Math.sign(term.coefficient))
    ? left
    : undefined;
}

/** The transfers in the equations of the `shown` compartments. */
export function transfersOf(system: System, shown: readonly number[]): Transfer[] {
  checkSize(shown.map((i) => system.equations[i]));
  const { gains, losses } = gainsAndLosses(system, shown);
  const own = system.compartments.map((_, i) => losses.filter(({ owner }) => owner === i));
  const left = own.map((terms) => collected(terms.flatMap((term) => term.terms)));
  const transfers: Transfer[] = [];

  /** Pairs gains with losses, and returns the gains that found none. */
  const match = (candidates: readonly Term[]): Term[] => {
    const open = new Set(candidates);
    shown.forEach((from) => {
      const states = new Set(left[from].map(stateKeyOf).filter(Boolean));
      const shares = [...open].filter(
        ({ owner, terms }) =>
          owner !== from &&
          terms.every(
            (term) =>
              states.has(stateKeyOf(term)) && left[from].some((lost) => isShareOf(term, lost)),
          ),
      );
      // p σ E and (1 − p) σ E cancel σ E only together.
      const alike = [...new Set(shares.map(({ terms }) => stateKeyOf(terms[0])))].map((key) =>
        shares.filter(({ terms }) => stateKeyOf(terms[0]) === key),
      );
      for (const batch of [...alike, ...shares.map((gain) => [gain])]) {
        const rest = batch.every((gain) => open.has(gain)) && remainder(left[from], batch);
        if (!rest) continue;
        left[from] = rest;
        for (const gain of batch)
          if (open.delete(gain)) transfers.push({ from, to: gain.owner, rate: gain.rate });
      }
    });
    return [...open];
  };

  // A gain such as gamma * (I + A) has two sources, so what finds no source whole is tried in parts.
  const parts = new Map(match(gains).map((gain) => [gain, split(gain.owner, gain.terms)]));
  const unmatched = new Set(match([...parts.values()].flat()));
  for (const [gain, pieces] of parts) {
    const rest = pieces.filter((piece) => unmatched.has(piece));
    for (const { owner, rate } of rest.length === pieces.length ? [gain] : rest)
      transfers.push({ to: owner, rate });
  }
  own.forEach((terms, from) => {
    for (const term of terms) {
      const rest = remainder(left[from], [term]);
      if (rest) transfers.push({ from, rate: term.rate });
      left[from] = rest ?? left[from];
    }
    for (const { rate } of split(from, left[from])) transfers.push({ from, rate });
  });
  return transfers;
}
