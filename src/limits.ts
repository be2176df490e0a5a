import { EpifracError } from './errors.js';

/** Sizes past which work is refused before it starts. docs/limits.md lists them. */
export const LIMITS = {
  compartments: 5_000,
  parameters: 50_000,
  flows: 20_000,
  events: 10_000,
  strata: 12,
  cells: 100_000,
  cellFlows: 1_000_000,
  sampledFlows: 250_000,
  cellValues: 250_000,
  tableValues: 4_000_000,
  firings: 1_000_000,
  infectedInRt: 500,
  modelText: 5_000_000,
  tokens: 1_000_000,
  nesting: 200,
  operations: 3_000_000,
  outputValues: 50_000_000,
  fixedSteps: 10_000_000_000,
  directSteps: 2_000_000,
  directValues: 50_000_000,
} as const;

/** Refuses `count` things of a kind (`what`, a plural) when they are more than `limit`. */
export function checkLimit(count: number, limit: number, what: string, remedy: string): void {
  if (count <= limit) return;
  const show = (n: number): string => (n < 1e15 ? n.toLocaleString('en') : n.toExponential(1));
  throw new EpifracError(
    'limit-exceeded',
    `${show(count)} ${what} are more than the limit of ${show(limit)}. ${remedy}`,
  );
}
