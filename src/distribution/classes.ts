import type { Edges } from '../engine/chain.js';

/** The communicating classes of a chain. No jump leads from a class to an earlier one. */
export interface Classes {
  /** The nodes, class by class. */
  readonly nodes: Int32Array;
  /** Where each class starts among the nodes, and then where the last one ends. */
  readonly starts: readonly number[];
}

const UNSEEN = 0;
/** The rank of a node that is left out or already has a class. It is above every other. */
const SETTLED = 2 ** 31 - 1;

/** Tarjan's algorithm on the nodes for which `include` holds, with a stack of its own for long paths. */
export function findClasses(
  { starts, targets }: Edges,
  include: (node: number) => boolean,
): Classes {
  const size = starts.length - 1;
  const ranks = new Int32Array(size).map((_, node) => (include(node) ? UNSEEN : SETTLED));
  const nodes = new Int32Array(ranks.filter((rank) => rank === UNSEEN).length);
  const lows = new Int32Array(size);
  const nextEdges = starts.slice();
  const [path, waiting, classStarts]: number[][] = [[], [], [nodes.length]];
  let rank = 0;

  const enter = (node: number): void => {
    ranks[node] = lows[node] = ++rank;
    path.push(node);
    waiting.push(node);
  };
  const settle = (root: number): void => {
    let place = classStarts[classStarts.length - 1];
    while (ranks[root] !== SETTLED) {
      nodes[--place] = waiting.pop() as number;
      ranks[nodes[place]] = SETTLED;
    }
    classStarts.push(place);
  };

  for (let root = 0; root < size; root++) {
    if (ranks[root] === UNSEEN) enter(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (nextEdges[node] < starts[node + 1]) {
        const target = targets[nextEdges[node]++];
        if (ranks[target] === UNSEEN) enter(target);
        else lows[node] = Math.min(lows[node], ranks[target]);
        continue;
      }
      path.pop();
      const parent = path[path.length - 1];
      if (lows[node] === ranks[node]) settle(node);
      else lows[parent] = Math.min(lows[parent], lows[node]);
    }
  }
  return { nodes, starts: classStarts.reverse() };
}

/** Each class's nodes, as a view. */
export function* eachClass({ nodes, starts }: Classes): Generator<Int32Array> {
  for (let c = 1; c < starts.length; c++) yield nodes.subarray(starts[c - 1], starts[c]);
}
