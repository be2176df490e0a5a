import { LAYOUTS, type CommonExports, type Exports, type Fields, type Ref } from './bindings.js';
import { instantiateCore, type Core, type Pointer } from './core.js';

const READERS = {
  f64: (bytes: DataView, at: number): number => bytes.getFloat64(at, true),
  i32: (bytes: DataView, at: number): number => bytes.getInt32(at, true),
  u32: (bytes: DataView, at: number): number => bytes.getUint32(at, true),
  bool: (bytes: DataView, at: number): number => bytes.getUint8(at),
};

const viewsOf = ({ buffer }: WebAssembly.Memory): Views => ({
  doubles: new Float64Array(buffer),
  bytes: new DataView(buffer),
});

interface Views {
  readonly doubles: Float64Array;
  readonly bytes: DataView;
}

/** An instance of the core. It serves one piece of work at a time, and is wiped in between. */
export class Machine<Own extends CommonExports = Exports> {
  readonly core: Core<Own>;
  private readonly instances = new WeakMap<WebAssembly.Module, WebAssembly.Exports>();
  private shared?: WeakMap<Float64Array, Pointer>;
  private readonly firstSlot: number;
  private nextSlot: number;
  private views: Views;

  constructor(module: WebAssembly.Module) {
    this.core = instantiateCore(module);
    this.nextSlot = this.firstSlot = this.core.table.length;
    this.views = viewsOf(this.core.memory);
  }

  /** Growing the memory empties the old views. Asking for its buffer each time would be slow. */
  private get memory(): Views {
    if (this.views.doubles.length === 0) this.views = viewsOf(this.core.memory);
    return this.views;
  }

  /** Of its memory, in bytes. */
  get size(): number {
    return this.memory.doubles.byteLength;
  }

  /** Zeroed doubles, padded to whole pairs. */
  allocate(length: number): Pointer {
    return this.core.allocate(length) >>> 0;
  }

  /** The values, followed by zeros up to `length`. */
  write(values: ArrayLike<number>, length = values.length): Pointer {
    const pointer = this.allocate(length);
    this.memory.doubles.set(values, pointer / 8);
    return pointer;
  }

  /** Like `write`, for values that nothing changes. They are written once until the next `wipe`. */
  share(values: Float64Array): Pointer {
    const shared = (this.shared ??= new WeakMap());
    if (!shared.has(values)) shared.set(values, this.write(values));
    return shared.get(values) as Pointer;
  }

  /** A copy of `length` doubles, from the `start`-th on. */
  read(pointer: Pointer, length: number, start = 0): Float64Array {
    const first = (pointer >>> 0) / 8 + start;
    return this.memory.doubles.slice(first, first + length);
  }

  /** A window on memory. Do not keep it across a call into the core, which may move the memory. */
  view(pointer: Pointer, length: number): Float64Array {
    return new Float64Array(this.core.memory.buffer, pointer >>> 0, length);
  }

  /** Whole numbers of 32 bits, as a window like that of `view`. */
  integers(pointer: Pointer, length: number): Int32Array {
    return new Int32Array(this.core.memory.buffer, pointer >>> 0, length);
  }

  writeIntegers(values: Int32Array): Pointer {
    const pointer = this.allocate(Math.ceil(values.length / 2));
    this.integers(pointer, values.length).set(values);
    return pointer;
  }

  /** A public field of one of the core's objects. */
  field<Class extends keyof Fields, Name extends keyof Fields[Class]>(
    type: Class,
    object: Ref<Class>,
    name: Name,
  ): Fields[Class][Name] {
    const [offset, storage] = (LAYOUTS[type] as Record<Name, [number, keyof typeof READERS]>)[name];
    return READERS[storage](this.memory.bytes, (object >>> 0) + offset) as Fields[Class][Name];
  }

  /** The exports of a module that imports from the core. */
  instantiate(module: WebAssembly.Module): WebAssembly.Exports {
    let exports = this.instances.get(module);
    if (!exports) {
      const core = this.core as unknown as WebAssembly.ModuleImports;
      exports = new WebAssembly.Instance(module, { core }).exports;
      this.instances.set(module, exports);
    }
    return exports;
  }

  /** Lets the core call a function of another module, and returns its place in the table. */
  install(exported: WebAssembly.ExportValue): number {
    const { table } = this.core;
    if (this.nextSlot === table.length) table.grow(1);
    if (table.get(this.nextSlot) !== exported) table.set(this.nextSlot, exported);
    return this.nextSlot++;
  }

  /** After a trap: whether the core was asking for memory that it could not get. */
  get isExhausted(): boolean {
    if (this.core.isAllocating()) return true;
    try {
      this.core.memory.grow(1);
      return false;
    } catch {
      return true;
    }
  }

  wipe(): void {
    this.core.reset();
    this.shared = undefined;
    this.nextSlot = this.firstSlot;
  }
}
