/** Why the core's `advance` returned, by the numbers of `Status` in assembly/run/run.ts. */
export const STATUSES = [
  'running',
  'done',
  'not-finite',
  'step-too-small',
  'no-convergence',
  'too-many-steps',
  'wants-tangent',
] as const;

export type Status = (typeof STATUSES)[number];
