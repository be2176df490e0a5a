// F, V and K written out, for models that are small enough.
import { solveMMatrix } from '../algebra/eliminate.js';
import { dot, pick, range, submatrix, type Matrix, type Vector } from '../algebra/matrix.js';
import { irreducibleBlocks, toDense } from '../algebra/sparse.js';
import { refuse } from '../refusal.js';
import { TOO_LARGE, type Generation } from './next-generation.js';
import { generationMatrix } from './perron.js';

export interface DenseGeneration {
  /** The compartments of the rows and columns. */
  readonly infected: Vector;
  readonly F: number[][];
  readonly V: number[][];
  /** F V⁻¹ */
  readonly K: number[][];
  readonly r0: number;
}

export function denseGeneration(generation: Generation): DenseGeneration {
  const { infected, lu, r0 } = generation;
  const [F, V] = [generation.F, generation.V].map((a) => a.map((row) => toDense(row, a.length)));
  const K = generationMatrix(generation.F, lu, range(F.length));
  if (!K.every((row) => row.every(Number.isFinite))) refuse(TOO_LARGE);
  return { infected, F, V, K, r0 };
}

/**
 * The cases of each type that one such case causes, directly or through other types only:
 * K_ii + K_io (I − K_oo)⁻¹ K_oi. It is infinite if those others sustain the infection alone.
 */
export function typeReproduction(K: Matrix): number[] {
  const numbers = K.map((row, i) => row[i]);
  for (const block of irreducibleBlocks(K)) {
    for (const i of block) {
      const others = block.filter((j) => j !== i);
      const escape = others.map((j) => others.map((k) => Number(j === k) - K[j][k]));
      const chains = solveMMatrix(escape, submatrix(K, others, [i]));
      numbers[i] += chains ? dot(pick(K[i], others), chains.flat()) : Infinity;
    }
  }
  return numbers;
}
