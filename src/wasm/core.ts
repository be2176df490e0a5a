// The only user of @assemblyscript/loader. It gives the core its imports, and words its assertions.
import { instantiateSync } from '@assemblyscript/loader';
import type { Exports } from './bindings.js';

/** An address in the core's memory. */
export type Pointer = number;

/** An instance of one of the core's modules. */
export type Core<Own = Exports> = Own & {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
};

/** A new instance, with a memory of its own. */
export function instantiateCore<Own>(module: WebAssembly.Module): Core<Own> {
  // The loader's own `exports` are JavaScript wrappers, which a compiled model must not call through.
  return instantiateSync(module, {}).instance.exports as unknown as Core<Own>;
}
