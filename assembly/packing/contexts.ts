// What is known before each byte of a WebAssembly module, as hashes. All the bytes are read as
// instructions. Where that is wrong, as in the data, it only makes the predictions worse.

/** Each takes about a tenth of the time. An eighth would save less than 1% of the size. */
export const CONTEXTS: u32 = 7;

/** So many of them, the first, select weights themselves. The others do so by what last followed them. */
export const DIRECT: u32 = 4;

const HASHES = memory.data(4 * CONTEXTS, 4);

const LOCAL_GET: u32 = 0x20;
const LOCAL_TEE: u32 = 0x22;
const F64_CONST: u32 = 0x44;
const SIMD_PREFIX: u32 = 0xfd;

/** The latest bytes and opcodes, with the newest in the lowest byte. */
let bytes: u32 = 0;
let opcodes: u64 = 0;

/** Of the current instruction: a hash of its bytes, their number, and the operands still to come. */
let instruction: u32 = 0;
let position: u32 = 0;
let pending: u32 = 0;
let opcode: u32 = 0;

export const KINDS: u32 = 3;

/** Whether the next byte is an opcode, the index of a local, or another operand. */
export function kind(): u32 {
  return u32(position > 0) + u32(opcode >= LOCAL_GET && opcode <= LOCAL_TEE);
}

/** Forgets the bytes that were taken in. */
export function rewind(): void {
  opcodes = bytes = instruction = position = pending = opcode = 0;
  memory.fill(HASHES, 0, 4 * CONTEXTS);
}

/** Its high bits are the well-mixed ones. */
export function hash(a: u32, b: u32): u32 {
  return (rotl(a, 13) + b + 1) * 0x9e3779b1;
}

export function context(i: u32): u32 {
  return load<u32>(4 * i, HASHES);
}

function setContext(i: u32, a: u32, b: u32): void {
  store<u32>(HASHES + 4 * i, hash(a + (i << 12), b));
}

/** Each byte of a double counts as an operand. */
function operandsOf(code: u32): u32 {
  if (code == F64_CONST) return 8;
  if (code >= 0x28 && code <= 0x3e) return 2; // Loads and stores
  if (code >= 0x20 && code <= 0x42) return 1; // Variables and integers
  if (code >= 0x02 && code <= 0x04) return 1; // Blocks
  if (code == 0x0c || code == 0x0d || code == 0x10) return 1; // Branches and calls
  return code >= 0xfc ? 1 : 0; // Prefixes
}

/** Takes in a byte, and sets the contexts of the next. */
export function advance(byte: u32): void {
  bytes = (bytes << 8) | byte;
  instruction = hash(instruction, byte);
  if (position++ == 0) {
    opcode = byte;
    pending = operandsOf(byte);
  } else if (opcode == SIMD_PREFIX) {
    // The true opcode follows. Those below 12 are loads and stores, and from 128 on they take two bytes.
    opcode = ~byte;
    pending = byte < 12 ? 2 : byte >> 7;
  } else if (opcode == F64_CONST || byte < 0x80) {
    // An integer goes on while the top bit is set.
    pending--;
  }
  if (pending == 0) {
    opcodes = (opcodes << 8) | (opcode & 0xff);
    instruction = position = opcode = 0;
  }
  const recent = <u32>opcodes;
  setContext(0, opcode, position);
  setContext(1, instruction, recent & 0xff);
  setContext(2, instruction, recent & 0xffffff);
  setContext(3, opcode, bytes & 0xff);
  setContext(4, opcode, bytes & 0xffff);
  setContext(5, kind(), 0);
  setContext(6, hash(instruction, recent), (<u32>(opcodes >> 32)) & 0xffff);
}
