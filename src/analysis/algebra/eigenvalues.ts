import { qrEigenvalues, type Complex } from './qr.js';
import { largest, submatrix, type Matrix } from './matrix.js';
import { irreducibleBlocks } from './sparse.js';

export interface Root extends Complex {
  /** How far rounding may have moved it. */
  readonly error: number;
}

/** Rescales the variables by powers of two until each row is about as large as its column. */
function balance(a: number[][]): number[][] {
  for (let sweep = 0, changed = true; changed && sweep < 100; sweep++) {
    changed = false;
    a.forEach((row, i) => {
      let [across, down] = [0, 0];
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        across += Math.abs(row[j]);
        down += Math.abs(a[j][i]);
      }
      const factor = 2 ** Math.trunc((Math.log2(across) - Math.log2(down)) / 2);
      if (factor === 1 || !(factor > 0 && factor < Infinity)) return;
      changed = true;
      for (let j = 0; j < a.length; j++) {
        row[j] /= factor;
        a[j][i] *= factor;
      }
    });
  }
  return a;
}

/** The eigenvalues of a finite matrix that has no triangular form. */
export function blockEigenvalues(block: number[][]): Root[] {
  if (block.length === 1) return [{ re: block[0][0], im: 0, error: 0 }];
  const scale = 2 ** Math.ceil(Math.log2(largest(balance(block).map(largest)) || 1));
  const error = 4 * Number.EPSILON * scale;
  const roots = qrEigenvalues(block.map((row) => row.map((value) => value / scale)));
  return roots.map(({ re, im }) => ({ re: re * scale, im: im * scale, error }));
}

/**
 * The eigenvalues of a finite matrix. Each diagonal block is taken alone, so that a chain of equal
 * stages gives its repeated eigenvalue exactly, and a slow block is not swamped by a fast one.
 */
export const eigenvalues = (a: Matrix): Root[] =>
  irreducibleBlocks(a).flatMap((block) => blockEigenvalues(submatrix(a, block)));

export const spectralRadius = (a: Matrix): number =>
  largest(eigenvalues(a).map(({ re, im }) => Math.hypot(re, im)));
