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

/** These leaves have the shapes −1, −2 and −3. Any other lies in the storage, and has the shape 0. */
const LEAVES: readonly string[] = ['time', 'variable', 'discrete'];

interface Loop {
  readonly level: number;
  readonly address: number;
  readonly nodes: Node[];
  /** Where each is stored. Without this they are the roots of trees, and get slots of their own. */
  readonly slots?: number[];
}

export class Loops {
  /** How many doubles the code needs from `frame.firstFree` on. */
  localCount = 0;
  private readonly shapeNumbers = new Map<string, number>();
  private readonly loops = new Map<string, Loop>();
  // By the id of a node, as the tree that uses it sees it. A leaf has the size 0, and equal trees have
  // one shape. A tree can be computed after all those of lower levels.
  private readonly sizes: Int32Array;
  private readonly shapes: Int32Array;
  private readonly levels: Int32Array;
  private readonly slots: Int32Array;
  /** Where the arguments of each product are gathered. */
  private readonly operands = new Map<Node, number>();

  /** @param hoists Whether constant nodes are loaded, and not computed. */
  constructor(
    private readonly code: Bytes,
    private readonly graph: Graph,
    private readonly frame: Frame & { readonly row: number },
    private readonly storage: Storage,
    private readonly hoists: boolean,
  ) {
    const byId = (): Int32Array => new Int32Array(graph.nodes.length);
    [this.sizes, this.shapes, this.levels, this.slots] = [byId(), byId(), byId(), byId().fill(-1)];
  }

  /** Stores each result past an address, by default in the slot of its place in the list. */
  emit(results: readonly Node[], address: number, slots?: readonly number[]): void {
    const { nodes } = this.graph;
    const uses = new Int32Array(nodes.length);
    const isInner = (node: Node): boolean =>
      uses[node.id] > 0 && node.args.length > 0 && !(node.constant && this.hoists);
    for (const { id } of results) uses[id]++;
    for (let k = nodes.length - 1; k >= 0; k--)
      if (isInner(nodes[k])) for (const { id } of nodes[k].args) uses[id]++;
    for (const node of nodes) {
      if (isInner(node)) this.grow(node, uses[node.id]);
      else this.shapes[node.id] = -1 - LEAVES.indexOf(node.op);
    }
    results.forEach((node, k) => this.schedule(node, address, slots?.[k] ?? k));
    for (const loop of [...this.loops.values()].sort((a, b) => a.level - b.level)) {
      if (loop.slots || loop.nodes[0].op !== 'product') this.writeLoop(loop);
      else for (const node of loop.nodes) this.writeProduct(node);
    }
  }

  private grow(node: Node, uses: number): void {
    const { sizes, shapes, levels, shapeNumbers, frame } = this;
    const { id, op, args, value } = node;
    const isProduct = op === 'product';
    let key = op + value;
    for (const arg of args) {
      levels[id] = Math.max(levels[id], levels[arg.id] + Number(isProduct));
      sizes[id] += sizes[arg.id];
      if (!isProduct) key += ` ${shapes[arg.id]}`;
    }
    shapes[id] = shapeNumbers.get(key) ?? shapeNumbers.set(key, shapeNumbers.size + 1).size;
    if (isProduct) {
      const first = this.storage.reserve(args.length + 1);
      this.operands.set(node, first);
      args.forEach((arg, k) => this.schedule(arg, frame.constants, first + 1 + k));
    } else if (uses === 1 && ++sizes[id] < LARGEST_TREE) return;
    this.schedule(node, frame.constants);
    sizes[id] = shapes[id] = 0;
    levels[id]++;
  }

  private schedule(node: Node, address: number, slot?: number): void {
    const [level, isOwn] = [this.levels[node.id], slot === undefined];
    const key = `${level} ${this.shapes[node.id]} ${isOwn || address}`;
    let loop = this.loops.get(key);
    if (!loop)
      this.loops.set(key, (loop = { level, address, nodes: [], slots: isOwn ? undefined : [] }));
    loop.nodes.push(node);
    loop.slots?.push(slot as number);
  }

  /** Where a leaf lies, past its address. */
  private slotOf(leaf: Node): number {
    const { slots, storage } = this;
    if (leaf.op === 'number' && slots[leaf.id] < 0)
      slots[leaf.id] = storage.reserve(1, [leaf.value]);
    if (slots[leaf.id] >= 0) return slots[leaf.id];
    return leaf.args.length > 0 ? storage.hoist(leaf) : leaf.value;
  }

  private writeProduct(node: Node): void {
    const { code, frame } = this;
    code.put(OP.localGet, frame.constants).constant(node.args.length - 1);
    code.put(OP.localGet, frame.constants, OP.u32ToF64);
    code
      .constant(8)
      .put(OP.div)
      .constant(this.operands.get(node) as number);
    code.put(OP.add, ...encode('multiply'), OP.f64Store);
    code.slot((this.slots[node.id] = this.storage.reserve(1)));
  }

  private writeLoop({ nodes, address, slots }: Loop): void {
    const { code, frame, storage, sizes } = this;
    // A column for the result, and one for each leaf, which the template knows by its number.
    const addresses = [address];
    const template = (node: Node, isRoot?: boolean): Node => {
      if (node.op === 'time') return node;
      if (isRoot || sizes[node.id] > 0)
        return { ...node, args: node.args.map((arg) => template(arg)) };
      const own = node.op === 'discrete' ? DISCRETE : frame.constants;
      const value = addresses.push(node.op === 'variable' ? frame.variables : own) - 1;
      return { ...node, op: 'variable', args: [], value };
    };
    const root = template(nodes[0], !slots);
    const columns = addresses.map(() => new Int32Array(nodes.length));
    let column = 0;
    const gather = (node: Node, turn: number, isRoot?: boolean): void => {
      if (isRoot || sizes[node.id] > 0) for (const arg of node.args) gather(arg, turn);
      else if (node.op !== 'time') columns[++column][turn] = this.slotOf(node);
    };
    nodes.forEach((node, turn) => {
      columns[(column = 0)][turn] = slots?.[turn] ?? (this.slots[node.id] = storage.reserve(1));
      gather(node, turn, !slots);
    });

    const varying = columns.filter((places) => places.some((place) => place !== places[0]));
    const table = new Int32Array(varying.length * nodes.length);
    varying.forEach((places, k) =>
      places.forEach((place, i) => (table[i * varying.length + k] = 8 * place)),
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
