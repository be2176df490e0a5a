/** Every error code, and whether it blames the input or the computation. */
export const ERROR_KINDS = {
  syntax: 'input',
  'invalid-model': 'input',
  'unknown-key': 'input',
  'unknown-name': 'input',
  'duplicate-name': 'input',
  'circular-definition': 'input',
  'unknown-option': 'input',
  'invalid-option': 'input',
  unsupported: 'input',
  'limit-exceeded': 'input',
  'invalid-data': 'input',
  'ambiguous-data': 'input',
  file: 'input',
  'not-finite': 'computation',
  'step-too-small': 'computation',
  'step-too-large': 'computation',
  'too-many-steps': 'computation',
  'no-convergence': 'computation',
  'negative-rate': 'computation',
  'out-of-memory': 'computation',
  'worker-failed': 'computation',
  cancelled: 'computation',
} as const;

/** The stable identifier of a kind of error. docs/errors.md describes each one. */
export type ErrorCode = keyof typeof ERROR_KINDS;

/** The keys that lead to a value, such as `['flows', 1, 'rate']`. */
export type Path = readonly (string | number)[];

/** Where an error lies, as far as that is known. */
export interface ErrorPlace {
  /** The keys that lead to the offending value in a model or in the options. */
  readonly path?: Path;
  /** The position within an expression, from 0. */
  readonly offset?: number;
  /** The line in a file, from 1. */
  readonly line?: number;
  /** The column in a file, from 1. */
  readonly column?: number;
  /** The model time at which a run failed. */
  readonly time?: number;
}

/** What the library throws for bad input and for a computation that fails. */
export class EpifracError extends Error {
  override readonly name: string = 'EpifracError';
  readonly code: ErrorCode;
  readonly place: ErrorPlace;

  constructor(code: ErrorCode, message: string, place: ErrorPlace = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }
}
