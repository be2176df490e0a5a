// The little of the WebAssembly binary format that compiled models need. Writing the bytes directly
// spares every first run the loading of an assembler and the parsing of its text.

export const TYPE = { i32: 0x7f, f64: 0x7c, none: 0x40 } as const;

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branch: 0x0c,
  branchIf: 0x0d,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Load: 0x28,
  f64Load: 0x2b,
  f64Store: 0x39,
  i32Const: 0x41,
  f64Const: 0x44,
  i32Ne: 0x47,
  eq: 0x61,
  ne: 0x62,
  lt: 0x63,
  gt: 0x64,
  le: 0x65,
  ge: 0x66,
  i32Add: 0x6a,
  i32ShiftLeft: 0x74,
  abs: 0x99,
  neg: 0x9a,
  ceil: 0x9b,
  floor: 0x9c,
  sqrt: 0x9f,
  add: 0xa0,
  sub: 0xa1,
  mul: 0xa2,
  div: 0xa3,
  min: 0xa4,
  max: 0xa5,
  f64ToU32: 0xab,
  u32ToF64: 0xb8,
} as const;

export const SIMD = {
  store: [0xfd, 0x0b],
  splat: [0xfd, 0x14],
  replaceLane: [0xfd, 0x22],
} as const;

const scratch = new DataView(new ArrayBuffer(8));

/** A growing list of bytes. */
export class Bytes {
  readonly data: number[] = [];

  put(...bytes: readonly number[]): this {
    for (const byte of bytes) this.data.push(byte);
    return this;
  }

  /** An unsigned LEB128 number. */
  index(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.data.push((value & 0x7f) | 0x80);
    this.data.push(value);
    return this;
  }

  /** Its LEB128 number is signed, so its last byte must be below 0x40. */
  integer(value: number): this {
    this.data.push(OP.i32Const);
    for (; value >= 0x40; value >>>= 7) this.data.push((value & 0x7f) | 0x80);
    return this.put(value);
  }

  constant(value: number): this {
    scratch.setFloat64(0, value, true);
    this.data.push(OP.f64Const);
    for (let i = 0; i < 8; i++) this.data.push(scratch.getUint8(i));
    return this;
  }

  /** The operands of a load or a store: aligned to 8 bytes, at the `slot`-th double past the address. */
  slot(slot: number): this {
    return this.put(3).index(8 * slot);
  }

  append(other: Bytes): this {
    for (const byte of other.data) this.data.push(byte);
    return this;
  }

  /** Other bytes, after their length. */
  sized(other: Bytes): this {
    return this.index(other.data.length).append(other);
  }

  name(ascii: string): this {
    return this.index(ascii.length).put(...Array.from(ascii, (letter) => letter.charCodeAt(0)));
  }
}

export interface Signature {
  readonly name: string;
  readonly params: readonly number[];
  readonly results: readonly number[];
}

export interface FunctionBody extends Signature {
  /** Runs of further locals, as a count and a type. */
  readonly locals: readonly (readonly [number, number])[];
  readonly code: Bytes;
}

function vector<T>(items: readonly T[], write: (out: Bytes, item: T, i: number) => void): Bytes {
  const out = new Bytes().index(items.length);
  items.forEach((item, i) => write(out, item, i));
  return out;
}

/**
 * A module that imports the core's memory and the given functions, has two mutable i32 globals, and
 * exports each of its own functions. Functions are numbered from the imports on.
 */
export function assemble(
  imports: readonly Signature[],
  functions: readonly FunctionBody[],
): WebAssembly.Module {
  const types = vector([...imports, ...functions], (out, { params, results }) =>
    out.put(0x60, params.length, ...params, results.length, ...results),
  );
  const imported = vector([...imports, undefined], (out, signature, i) => {
    out.name('core').name(signature?.name ?? 'memory');
    if (signature) out.put(0).index(i);
    else out.put(2, 0, 0);
  });
  const declared = vector(functions, (out, _, i) => out.index(imports.length + i));
  const globals = vector([0, 1], (out) => out.put(TYPE.i32, 1, OP.i32Const, 0, OP.end));
  const exported = vector(functions, (out, { name }, i) =>
    out
      .name(name)
      .put(0)
      .index(imports.length + i),
  );
  const bodies = vector(functions, (out, { locals, code }) => {
    const body = vector(locals, (runs, [count, type]) => runs.index(count).put(type));
    out.sized(body.append(code).put(OP.end));
  });

  const module = new Bytes().put(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  const sections = { 1: types, 2: imported, 3: declared, 6: globals, 7: exported, 10: bodies };
  for (const [id, section] of Object.entries(sections)) module.put(Number(id)).sized(section);
  return new WebAssembly.Module(new Uint8Array(module.data));
}
