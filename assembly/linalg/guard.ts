// Bounds checks for a core that is built with assertions. A pointer does not know its length, so each
// block lies between guard zones, and an access that finds the guard's pattern has left its block.

/** A NaN that no arithmetic makes. Its halves are equal, for the sake of 32-bit accesses. */
const PATTERN: u32 = 0x7ff6a4d1;
const GUARD_BYTES: usize = 256;

/** Where the guard after the newest block starts. Its last word holds the same of the block before. */
let newest: usize = 0;

let allocating = false;

/** After a trap: whether it came from a block that did not fit in memory. */
export function isAllocating(): bool {
  return allocating;
}

function allocateBytes(bytes: usize, block: usize = 0): usize {
  allocating = true;
  const start = block == 0 ? heap.alloc(bytes) : heap.realloc(block, bytes);
  allocating = false;
  return start;
}

function fillGuard(start: usize): void {
  for (let at = start; at < start + GUARD_BYTES; at += 4) store<u32>(at, PATTERN);
}

/** Bytes that are aligned for SIMD. With assertions they start as NaN, to expose a read before a write. */
export function allocateBlock(bytes: usize): usize {
  if (ASC_NO_ASSERT) return allocateBytes(bytes);
  const start = allocateBytes(bytes + 2 * GUARD_BYTES) + GUARD_BYTES;
  fillGuard(start - GUARD_BYTES);
  memory.fill(start, 0xff, bytes);
  fillGuard(start + bytes);
  store<usize>(start + bytes + GUARD_BYTES - 4, newest);
  newest = start + bytes;
  return start;
}

/** A longer block with the contents of one. The newest block grows in place. */
export function growBlock(block: usize, used: usize, bytes: usize): usize {
  if (ASC_NO_ASSERT) return allocateBytes(bytes, block);
  const grown = allocateBlock((bytes + 7) & ~7);
  memory.copy(grown, block, used);
  return grown;
}

/** Frees every block. Compiled models check no access, so their overruns show only here. */
export function freeBlocks(): void {
  if (!ASC_NO_ASSERT) {
    for (; newest != 0; newest = load<usize>(newest + GUARD_BYTES - 4)) {
      assert(load<u32>(newest) == PATTERN, 'write past the end of a block');
    }
  }
  heap.reset();
}

function isGuard(address: usize): bool {
  const word = address & ~7;
  return load<u32>(word) == PATTERN && load<u32>(word + 4) == PATTERN;
}

/** The address of an access of so many bytes. */
export function checked(address: usize, bytes: usize): usize {
  if (!ASC_NO_ASSERT) {
    assert(address >= 1024 && !isGuard(address) && !isGuard(address + bytes - 1), 'out of bounds');
  }
  return address;
}
