import type { Node } from './graph.js';

/** A program's own doubles: its parameters, the constants computed from them, and what its loops need. */
export class Storage {
  /** The constant nodes that are computed once for each run, with their slots. */
  readonly hoisted = new Map<Node, number>();
  private readonly contents: [slot: number, values: ArrayLike<number>][] = [];

  /** @param size The number of parameters, which come first. */
  constructor(public size: number) {}

  /** The first of some further slots, which start with the `values` and then zeros. */
  reserve(length: number, values?: ArrayLike<number>): number {
    if (values) this.contents.push([this.size, values]);
    return (this.size += length) - length;
  }

  hoist(node: Node): number {
    if (!this.hoisted.has(node)) this.hoisted.set(node, this.reserve(1));
    return this.hoisted.get(node) as number;
  }

  /** What the slots start as, if that is not all zeros. An Int32Array keeps its bits. */
  get image(): Float64Array | undefined {
    if (this.contents.length === 0) return undefined;
    const image = new Float64Array(this.size);
    for (const [slot, values] of this.contents) {
      if (values instanceof Int32Array) new Int32Array(image.buffer).set(values, 2 * slot);
      else image.set(values, slot);
    }
    return image;
  }
}
