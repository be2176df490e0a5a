// The only user of @assemblyscript/loader, which is deprecated upstream.
import { instantiateSync } from '@assemblyscript/loader';
import type { Exports } from './bindings.js';
import { CORE_LETTERS } from './core-bytes.js';

/** An address in the core's memory. */
export type Pointer = number;

export interface Core extends Exports {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
}

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  const digits = new TextEncoder().encode(CORE_LETTERS);
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = (digits[2 * i] << 4) | (digits[2 * i + 1] & 15);
  return new WebAssembly.Module(bytes);
}

/** A new instance of the core, with a memory of its own. */
export function instantiateCore(): Core {
  compiled ??= compile();
  // The loader's own `exports` are JavaScript wrappers, which a compiled model must not call through.
  return instantiateSync(compiled, {}).instance.exports as unknown as Core;
}
