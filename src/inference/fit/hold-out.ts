import type { Input } from '../../model/input.js';
import type { Dataset } from './data.js';

/** The data that is fitted, with the whole that it was cut from. */
export const holdOut = (whole: Dataset, _count: Input): Dataset & { readonly whole: Dataset } => ({
  ...whole,
  whole,
});
