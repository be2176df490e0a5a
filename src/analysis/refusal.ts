// Where a model has no right answer, the part that finds this out throws the explanation.
import { EpifracError } from '../errors.js';

export function refuse(explanation: string): never {
  throw new EpifracError('unsupported', explanation);
}

/** What `work` gives. If it refuses, this gives null and adds the explanation to `reasons`. */
export function attempt<T>(work: () => T, reasons: string[] = []): T | null {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EpifracError) || error.code !== 'unsupported') throw error;
    reasons.push(error.message);
    return null;
  }
}
