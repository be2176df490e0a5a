import { EpifracError } from '../errors.js';
import type { CommonExports } from './bindings.js';
import type { Core } from './core.js';
import { Machine } from './machine.js';

/** Linear memory never shrinks, so a machine that has grown past this is not kept. */
const LARGEST_KEPT = 64 * 2 ** 20;
const MOST_KEPT = 4;

/** The core traps, or aborts by way of the loader. Then it is in no state to go on. */
const isTrap = (error: unknown): boolean =>
  error instanceof WebAssembly.RuntimeError || /^Error: abort: /.test(String(error));

/** JavaScript's own failure to make an array or an instance's memory. */
const isRefusedMemory = (error: unknown): boolean =>
  error instanceof RangeError && /out of memory|allocation failed/i.test(error.message);

/** The idle instances of one module of the core. */
export class MachinePool<Own extends CommonExports> {
  private readonly idle: Machine<Own>[] = [];
  private compiled?: WebAssembly.Module;

  constructor(private readonly bytes: () => BufferSource) {}

  /** It is compiled on first use. A worker is given its owner's, and so carries no copy. */
  get module(): WebAssembly.Module {
    try {
      return (this.compiled ??= new WebAssembly.Module(this.bytes()));
    } catch (error) {
      if (!(error instanceof WebAssembly.CompileError)) throw error;
      const needs = `epifrac needs WebAssembly with SIMD, and under a policy 'wasm-unsafe-eval' in script-src.`;
      throw new EpifracError('unsupported', `${needs} ${error.message}`);
    }
  }

  set module(module: WebAssembly.Module) {
    this.compiled ??= module;
  }

  /** An instance for its functions of numbers, which allocate nothing. */
  get any(): Core<Own> {
    return this.idle.at(-1)?.core ?? this.lend((machine) => machine.core);
  }

  /** Lends a machine to synchronous work. Work that starts inside it, as from a callback, gets another. */
  lend<T>(work: (machine: Machine<Own>) => T): T {
    let machine: Machine<Own> | undefined;
    try {
      machine = this.idle.pop() ?? new Machine(this.module);
      return work(machine);
    } catch (error) {
      const isExhausted = isTrap(error) ? machine?.isExhausted : isRefusedMemory(error);
      if (isTrap(error)) machine = undefined;
      if (!isExhausted) throw error;
      const remedy = 'Ask for fewer output points, or use a smaller model.';
      throw new EpifracError('out-of-memory', `The computation ran out of memory. ${remedy}`);
    } finally {
      if (machine) this.keep(machine);
    }
  }

  private keep(machine: Machine<Own>): void {
    if (machine.size > LARGEST_KEPT || this.idle.length >= MOST_KEPT) return;
    machine.wipe();
    this.idle.push(machine);
  }
}
