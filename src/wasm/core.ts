// The only user of @assemblyscript/loader, which is deprecated upstream.
import { instantiateSync } from '@assemblyscript/loader';
import type { Elementary } from '../model/expression/evaluate.js';
import { CORE_BASE64 } from './core-bytes.js';

/** An address in the core's memory. */
export type Pointer = number;

/** The exports that all work needs. Each area of src/wasm declares its own further ones. */
export interface Core extends Elementary {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  reset(): void;
  allocate(length: number): Pointer;
}

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  const binary = atob(CORE_BASE64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** A new instance of the core, with a memory of its own. */
export function instantiateCore(): Core {
  compiled ??= compile();
  return instantiateSync(compiled, {}).exports as unknown as Core;
}
