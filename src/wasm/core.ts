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

/** Decodes what scripts/build-core.mjs writes: `letters` stand for the `ranked` bytes, and after { or } for later ones. */
export function fromLetters(
  letters: string,
  ranked: readonly number[],
  text: string,
): Uint8Array<ArrayBuffer> {
  const places = new Uint8Array(128);
  for (let i = 0; i < letters.length; i++) places[letters.charCodeAt(i)] = i;
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const page = text[i] === '{' ? 1 : text[i] === '}' ? 2 : 0;
    if (page > 0) i++;
    bytes[length++] = ranked[page * letters.length + places[text.charCodeAt(i)]];
  }
  return bytes.subarray(0, length);
}

/** A new instance, with a memory of its own. */
export function instantiateCore<Own>(module: WebAssembly.Module): Core<Own> {
  // The loader's own `exports` are JavaScript wrappers, which a compiled model must not call through.
  return instantiateSync(module, {}).instance.exports as unknown as Core<Own>;
}
