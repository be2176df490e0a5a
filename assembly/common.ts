// What both modules of the core export: memory, mathematics and the times at which rates jump.
import { freeBlocks } from './linalg/guard';
import { Vector } from './linalg/vector';

export { isAllocating } from './linalg/guard';
export { multiply, transpose } from './linalg/mixing';
export * from './math/elementary';
export { createBreakpoints, findShortPiece, findSteepStep } from './run/breakpoints';
export { createEnclosure } from './run/enclosure';
export { schedule } from './run/schedule';

/** Frees everything that was allocated. */
export function reset(): void {
  freeBlocks();
}

export function allocate(length: i32): Vector {
  return Vector.zeros(length);
}
