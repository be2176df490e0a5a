import { checkLimit } from '../../limits.js';
import { FEWER_LINKS } from '../limits.js';
import { eigenvalues } from './eigenvalues.js';
import { largest, zeros } from './matrix.js';
import { SparseLU } from './sparse-lu.js';
import { scaledDifference, sparseBlock, stronglyConnected, toDense } from './sparse.js';
import type { SparseMatrix } from './sparse.js';

/** The largest block whose eigenvalues are computed. */
const LARGEST_BLOCK = 600;

/** The matrix with the sizes of its entries off the diagonal. No mode grows faster than its fastest. */
const majorant = (a: SparseMatrix): SparseMatrix =>
  a.map(({ indices, values }, i) => ({
    indices,
    values: values.map((value, k) => (indices[k] === i ? value : Math.abs(value))),
  }));

function blockGrows(block: SparseMatrix, margin: number): boolean {
  const bound = majorant(block);
  const identity = block.map((_, i) => ({ indices: [i], values: [1] }));
  if (SparseLU.ofMMatrix(scaledDifference(margin, identity, bound))) return false;
  if (block.every(({ values }, i) => values.every((x, k) => x === bound[i].values[k]))) return true;
  const what = 'uninfected compartments that hold back one another in an analysis';
  checkLimit(block.length, LARGEST_BLOCK, what, FEWER_LINKS);
  return eigenvalues(block.map((row) => toDense(row, block.length))).some(({ re }) => re > margin);
}

/** Whether an eigenvalue has a real part that is clearly positive. */
export function hasGrowth(a: SparseMatrix): boolean {
  const size = largest(a.map(({ values }) => largest(values)));
  // Where no entry outweighs the diagonal of its column, Gershgorin's discs settle it.
  const edges = zeros(a.length);
  for (const { indices, values } of majorant(a)) indices.forEach((j, k) => (edges[j] += values[k]));
  if (!Number.isFinite(size) || edges.every((edge) => edge <= 1e-9 * size)) return false;
  const links = a.map(({ indices, values }) => indices.filter((_, k) => values[k] !== 0));
  return stronglyConnected(links).some((block) => blockGrows(sparseBlock(a, block), 1e-9 * size));
}
