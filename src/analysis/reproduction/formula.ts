// R0 in symbols: the spectral radius of F V⁻¹, where its form allows one.
import { sum } from '../../sum.js';
import { evaluate } from '../../model/expression/evaluate.js';
import { latexExpression, latexName } from '../../model/expression/latex.js';
import { printExpression } from '../../model/expression/print.js';
import { commonFactor, joinedSum, opaque, sumOf } from '../../model/expression/simplify.js';
import {
  constant,
  product,
  raise,
  scaled,
  termExpr,
  type Term,
} from '../../model/expression/terms.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import {
  pick,
  range,
  pseudoRandom,
  submatrix,
  type Matrix,
  type Vector,
} from '../algebra/matrix.js';
import { irreducibleBlocks } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { refuse } from '../refusal.js';
import type { R0Formula } from '../result.js';
import type { DenseGeneration } from './dense-generation.js';
import { NO_FORMULA, short, symbolicSlopes, valuesAt } from './symbolic-slopes.js';

/** The most products that the elimination may form. */
const MOST_PRODUCTS = 3_000;

const isPresent = ({ coefficient }: Term): boolean => coefficient !== 0;

/** F V⁻¹, for just the types in which new infections appear. The others add only zero eigenvalues. */
export function symbolicGeneration(F: Term[][], V: Term[][]): Term[][] {
  const size = V.length;
  const types = range(size).filter((i) => F[i].some(isPresent));
  const rows = V.map((row, i) => [...row, ...types.map((type) => constant(Number(type === i)))]);
  let products = 0;
  const times = (...terms: Term[]): Term =>
    ++products > MOST_PRODUCTS ? refuse(NO_FORMULA) : product(...terms);
  // With the types last, a loop such as relapse ends up in one divisor, as it does by hand.
  const left = [...range(size).filter((i) => !types.includes(i)), ...types];
  const sides = types.map((_, j) => size + j);
  while (left.length > 0) {
    const k = left.shift() as number;
    const pivot = rows[k];
    if (!isPresent(pivot[k])) refuse(NO_FORMULA);
    for (const [i, row] of rows.entries()) {
      if (i === k || !isPresent(row[k])) continue;
      const factor = scaled(-1, product(row[k], raise(pivot[k], -1)));
      for (const j of [...left, ...sides]) {
        if (isPresent(pivot[j]))
          row[j] = short((j === i ? joinedSum : sumOf)(row[j], times(factor, pivot[j])));
      }
    }
  }
  const entry = (i: number, column: number): Term => {
    const stages = range(size).filter((k) => isPresent(F[i][k]) && isPresent(rows[k][column]));
    return short(
      sumOf(...stages.map((k) => times(F[i][k], rows[k][column], raise(rows[k][k], -1)))),
    );
  };
  return types.map((i) => sides.map((column) => entry(i, column)));
}

const pairsOf = (size: number): number[][] =>
  range(size).flatMap((i) => range(i).map((j) => [j, i]));
const traceOf = (K: Term[][]): Term => short(sumOf(...K.map((row, i) => row[i])));

/** With rank two, the radius solves λ² − trace λ − q = 0, where q = Σ K_ij K_ji − K_ii K_jj over i < j. */
function quadraticRadius(given: Term[][]): Term {
  const pairs = pairsOf(given.length);
  const loopsOf = (K: Term[][]): Term[] => pairs.map(([i, j]) => product(K[i][j], K[j][i]));
  if (!isPresent(traceOf(given))) return opaque('sqrt', short(sumOf(...loopsOf(given))));
  const common = commonFactor(given.flat().filter(isPresent), false);
  const K = given.map((row) => row.map((entry) => product(entry, raise(common, -1))));
  const [spread, cross] =
    K.length === 2
      ? [sumOf(K[0][0], scaled(-1, K[1][1])), loopsOf(K)[0]]
      : [
          traceOf(K),
          sumOf(...loopsOf(K), ...pairs.map(([i, j]) => scaled(-1, product(K[i][i], K[j][j])))),
        ];
  if (!isPresent(spread)) return product(common, sumOf(K[0][0], opaque('sqrt', short(cross))));
  const square = opaque('^', scaled(Math.sign(spread.coefficient), spread), constant(2));
  const root = opaque('sqrt', opaque('+', square, scaled(4, short(cross))));
  return product(constant(0.5), common, opaque('+', traceOf(K), root));
}

/** How the spectral radius of an irreducible matrix follows from its entries. Refuses if it does not. */
function formOf(K: Matrix, tolerance: number): 'trace' | 'cycle' | 'quadratic' {
  const radius = spectralRadius(K);
  const fits = (value: number): boolean => Math.abs(value - radius) <= tolerance * radius;
  const trace = sum(K.map((row, i) => row[i]));
  if (K.length === 1 || fits(trace)) return 'trace';
  const q = sum(pairsOf(K.length).map(([i, j]) => K[i][j] * K[j][i] - K[i][i] * K[j][j]));
  if (K.length === 2 || fits((trace + Math.sqrt(trace ** 2 + 4 * q)) / 2)) return 'quadratic';
  return K.every((row) => row.filter(Boolean).length === 1) ? 'cycle' : refuse(NO_FORMULA);
}

/** The spectral radius of an irreducible matrix. `sample` is its value at arbitrary parameters. */
function symbolicRadius(K: Term[][], sample: Matrix): Term {
  const form = formOf(sample, 1e-13);
  if (form !== 'cycle') return form === 'trace' ? traceOf(K) : quadraticRadius(K);
  const cycle = short(product(...K.flat().filter(isPresent)));
  return opaque('^', cycle, opaque('/', constant(1), constant(K.length)));
}

/** The spectral radius of K. `sampleOf` gives an entry's value at arbitrary parameters. */
export function radiusOf(K: Term[][], sampleOf: (term: Term) => number): Term {
  const radii = irreducibleBlocks(K.map((row) => row.map(({ coefficient }) => coefficient)))
    .map((block) => block.map((i) => pick(K[i], block)))
    .filter((block) => block[0].some(isPresent))
    .map((block) =>
      symbolicRadius(
        block,
        block.map((row) => row.map(sampleOf)),
      ),
    );
  const distinct = [...new Map(radii.map((it) => [printExpression(termExpr(it)), it])).values()];
  return distinct.length > 0 ? distinct.reduce((a, b) => opaque('max', a, b)) : constant(0);
}

/** Refuses if there is no short formula. What it gives has been checked against the number. */
export function r0Formula(dynamics: Dynamics, x: Vector, generation: DenseGeneration): R0Formula {
  const { infected, r0 } = generation;
  const matrices = [...(dynamics.system.strata?.matrices.keys() ?? [])];
  if (matrices.some((name) => dynamics.structure.used.has(name))) refuse(NO_FORMULA);
  // The numbers can rule a formula out before any work on symbols.
  for (const block of irreducibleBlocks(generation.K)) formOf(submatrix(generation.K, block), 1e-9);
  const { F, V } = symbolicSlopes(dynamics, x, infected);
  const K = symbolicGeneration(F, V);
  const valueOf = valuesAt(dynamics, x);
  const { compartments, parameters, usesOrder } = dynamics.system;
  // Near the given values, but clear of coincidences among them, such as two equal rates or a 0.
  const arbitrary = new Map(
    [...parameters.keys(), ...compartments, ...(usesOrder ? ['order'] : [])].map((name, i) => [
      name,
      (valueOf(name) || 0.01) * (1 - 0.1 * pseudoRandom(i, 0)),
    ]),
  );
  const sampleOf = (term: Term): number => {
    const value = evaluate(termExpr(term), (name) => arbitrary.get(name) as number);
    return Number.isFinite(value) ? value : refuse(NO_FORMULA);
  };
  const expr = termExpr(radiusOf(K, sampleOf));
  if (!(Math.abs(evaluate(expr, valueOf) - r0) <= 1e-10 * r0)) refuse(NO_FORMULA);
  const starred = (name: string): string =>
    latexName(name) + (compartments.includes(name) ? '^{*}' : '');
  return { text: printExpression(expr), latex: latexExpression(expr, starred) };
}
