// Rolls a large computation into loops, so that its code does not grow with the groups.
//
// The graph is cut into small trees, at the nodes that are used twice. Trees of one shape that do not
// depend on one another, as in the groups of a stratified model, become one loop. Each turn reads the
// places of its result and its leaves from a row of a table.
import { OP, TYPE, type Bytes } from './binary.js';
import { Emitter, encode, GLOBAL, type Frame } from './emit.js';
import type { Graph, Node } from './graph.js';
import type { Storage } from './storage.js';

/** The most nodes in a tree. A long sum is cut into pieces, which may be alike. */
const LARGEST_TREE = 24;
/** The address of the run's discrete state is a global, and the others are locals. */
const DISCRETE = -1;

/** A value to be stored so many doubles past an address. Without a slot it gets one in the storage. */
export interface Result {
  readonly node: Node;
  readonly address: number;
  slot?: number;
}

/** Equal trees have one `shape`. A tree can be computed after all those of lower levels. */
interface Tree {
  readonly shape: number;
  readonly level: number;
  readonly size: number;
}

export class Loops {
  /** How many doubles the code needs from `frame.firstFree` on. */
  localCount = 0;
  private readonly shapes = new Map<string, number>();
  private readonly loops = new Map<string, { level: number; results: Result[] }>();
  /** By the id of each node that is computed: its tree, whether that is stored, and where. */
  private readonly trees: Tree[];
  private readonly isCut: Uint8Array;
  private readonly slots: Int32Array;
  private readonly operands = new Map<Node, number>();

  /** @param hoists Whether constant nodes are loaded, and not computed. */
  constructor(
    private readonly code: Bytes,
    private readonly graph: Graph,
    private readonly frame: Frame & { readonly row: number },
    private readonly storage: Storage,
    private readonly hoists: boolean,
  ) {
    this.trees = new Array<Tree>(graph.size);
    this.isCut = new Uint8Array(graph.size);
    this.slots = new Int32Array(graph.size).fill(-1);
  }

  /** @param uses How often each node is used, as `countUses` gives it. */
  emit(results: readonly Result[], uses: ReadonlyMap<Node, number>): void {
    const inner = [...uses.keys()].filter(
      (it) => it.args.length > 0 && !(it.constant && this.hoists),
    );
    for (const node of inner.sort((a, b) => a.id - b.id)) this.grow(node, uses.get(node) as number);
    for (const result of results) this.schedule(result, this.seen(result.node));
    for (const loop of [...this.loops.values()].sort((a, b) => a.level - b.level)) {
      if (loop.results[0].slot === undefined && loop.results[0].node.op === 'product')
        loop.results.forEach(({ node }) => this.writeProduct(node));
      else this.writeLoop(loop.results);
    }
  }

  private grow(node: Node, uses: number): void {
    const { constants } = this.frame;
    const isProduct = node.op === 'product';
    const first = isProduct
      ? this.storage.reserve(node.args.length + 1, [node.args.length - 1])
      : 0;
    let [key, level, size] = [`${node.op} ${node.value}`, 0, 1];
    node.args.forEach((arg, k) => {
      const part = this.seen(arg);
      level = Math.max(level, part.level + Number(isProduct));
      size += part.size;
      if (!isProduct) key += ` ${part.shape}`;
      else if (k > 0) this.schedule({ node: arg, address: constants, slot: first + 1 + k }, part);
    });
    const tree = (this.trees[node.id] = { shape: this.shapeOf(key), level, size });
    if (isProduct) this.operands.set(node, first);
    if (uses === 1 && size < LARGEST_TREE && !isProduct) return;
    this.isCut[node.id] = 1;
    this.schedule({ node, address: constants }, tree);
  }

  private shapeOf(key: string): number {
    return this.shapes.get(key) ?? this.shapes.set(key, this.shapes.size).size - 1;
  }

  /** A node as a part of the tree that uses it. */
  private seen(node: Node): Tree {
    const tree = this.trees[node.id];
    if (tree && !this.isCut[node.id]) return tree;
    const kind = ['time', 'variable', 'discrete'].indexOf(node.op);
    return { shape: -2 - kind, level: tree ? tree.level + 1 : 0, size: 0 };
  }

  private schedule(result: Result, { shape, level }: Tree): void {
    const key = `${level} ${shape} ${result.slot === undefined || result.address}`;
    const loop = this.loops.get(key);
    if (loop) loop.results.push(result);
    else this.loops.set(key, { level, results: [result] });
  }

  /** Where a leaf lies, past its address. */
  private slotOf(leaf: Node): number {
    const { slots, storage } = this;
    if (leaf.op === 'number' && slots[leaf.id] < 0)
      slots[leaf.id] = storage.reserve(1, [leaf.value]);
    if (slots[leaf.id] >= 0) return slots[leaf.id];
    return leaf.args.length > 0 ? storage.hoist(leaf) : leaf.value;
  }

  private isLeaf(node: Node): boolean {
    return !this.trees[node.id] || this.isCut[node.id] === 1;
  }

  private writeProduct(node: Node): void {
    const { code, frame } = this;
    code.put(OP.localGet, frame.constants, OP.localGet, frame.constants, OP.f64Load);
    code.slot(this.slotOf(node.args[0])).put(OP.localGet, frame.constants, OP.u32ToF64);
    code
      .constant(8)
      .put(OP.div)
      .constant(this.operands.get(node) as number);
    code.put(OP.add, ...encode('multiply'), OP.f64Store);
    code.slot((this.slots[node.id] = this.storage.reserve(1)));
  }

  private writeLoop(results: readonly Result[]): void {
    const { code, frame, storage } = this;
    const isOwn = results[0].slot === undefined;
    // A column for the result, and one for each leaf, which the template knows by its number.
    const [addresses, columns]: [number[], number[][]] = [[results[0].address], [[]]];
    const template = (node: Node, isRoot = false): Node => {
      if (node.op === 'time') return node;
      if (isRoot || !this.isLeaf(node))
        return { ...node, args: node.args.map((arg) => template(arg)) };
      const isState = node.op === 'variable';
      addresses.push(
        isState ? frame.variables : node.op === 'discrete' ? DISCRETE : frame.constants,
      );
      return { ...node, op: 'variable', args: [], value: columns.push([]) - 1 };
    };
    const root = template(results[0].node, isOwn);
    let column = 0;
    const gather = (node: Node, isRoot = false): void => {
      if (isRoot || !this.isLeaf(node)) for (const arg of node.args) gather(arg);
      else if (node.op !== 'time') columns[++column].push(this.slotOf(node));
    };
    for (const { node, slot } of results) {
      columns[(column = 0)].push(slot ?? (this.slots[node.id] = storage.reserve(1)));
      gather(node, isOwn);
    }

    const varying = columns.filter((slots) => slots.some((slot) => slot !== slots[0]));
    const table = new Int32Array(varying.length * results.length);
    varying.forEach((slots, k) =>
      slots.forEach((slot, i) => (table[i * varying.length + k] = 8 * slot)),
    );
    /** Leaves an address on the stack, and returns the slot past it. */
    const locate = (k: number): number => {
      if (addresses[k] === DISCRETE) code.put(OP.globalGet, GLOBAL.discrete);
      else code.put(OP.localGet, addresses[k]);
      const place = varying.indexOf(columns[k]);
      if (place < 0) return columns[k][0];
      code
        .put(OP.localGet, frame.row, OP.i32Load, 2)
        .index(4 * place)
        .put(OP.i32Add);
      return 0;
    };
    const load = (k: number): void => {
      const slot = locate(k);
      code.put(OP.f64Load).slot(slot);
    };

    const start = table.length > 0 ? 8 * storage.reserve(Math.ceil(table.length / 2), table) : 0;
    const past = (bytes: number): Bytes =>
      code.put(OP.localGet, frame.constants).integer(bytes).put(OP.i32Add);
    if (table.length > 0) past(start).put(OP.localSet, frame.row, OP.loop, TYPE.none);
    const emitter = new Emitter(code, this.graph, { ...frame, load }, [root]);
    const slot = locate(0);
    emitter.push(root);
    code.put(OP.f64Store).slot(slot);
    this.localCount = Math.max(this.localCount, emitter.localCount);
    if (table.length === 0) return;
    code
      .put(OP.localGet, frame.row)
      .integer(4 * varying.length)
      .put(OP.i32Add, OP.localTee, frame.row);
    past(start + table.byteLength).put(OP.i32Ne, OP.branchIf, 0, OP.end);
  }
}
