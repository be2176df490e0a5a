// Puts the boxes on a grid, so that most arrows are short, straight and point to the right.

export interface Cell {
  readonly row: number;
  readonly column: number;
}

export type Link = readonly [from: number, to: number];

/** The moves that the search tries for each box, and for one group at most. */
const MOVES = { each: 700, most: 12_000 };

/** How hard an arrow is to follow. */
function linkCost(from: Cell, to: Cell): number {
  const [down, across] = [Math.abs(to.row - from.row), Math.abs(to.column - from.column)];
  const backward = (to.column < from.column ? 0.9 : 0) + (to.row < from.row ? 0.1 : 0);
  if (down + across === 1) return 0.7 * down + backward;
  if (down === 0) return 0.9 + 0.35 * across + 0.5 * backward;
  return (down > 1 ? 5 + down : 1.2) + 0.55 * across + backward;
}

/** Of two boxes that exchange both ways, the one that the model names first goes on the left. */
const oneWay = (links: readonly Link[]): Link[] => [
  ...new Map(
    links
      .toSorted((a, b) => b[0] - a[0])
      .map((link) => [link.toSorted((a, b) => a - b).join(), link]),
  ).values(),
];

function cost(cells: readonly Cell[], links: readonly Link[]): number {
  // Low rows cost a little, and the first box belongs at the top left.
  const spread = cells.reduce((sum, { row, column }) => sum + 0.3 * row + 0.01 * column, 0);
  const linkCosts = links.reduce((sum, [from, to]) => sum + linkCost(cells[from], cells[to]), 0);
  return linkCosts + spread + 0.5 * (cells[0].row + cells[0].column);
}

/** The model's order, wrapped by rows or by columns. One of these suits a model of similar groups. */
function wrappings(size: number, columns: number): Cell[][] {
  const each = (cell: (i: number) => Cell): Cell[] =>
    Array.from({ length: size }, (_, i) => cell(i));
  return Array.from({ length: columns }, (_, k) => [k + 1, Math.ceil(size / (k + 1))]).flatMap(
    ([across, down]) => [
      each((i) => ({ row: Math.floor(i / across), column: i % across })),
      each((i) => ({ row: i % down, column: Math.floor(i / down) })),
    ],
  );
}

/** Annealing by threshold, with a fixed sequence of moves, so that a model always looks the same. */
function arrange(size: number, links: readonly Link[], columns: number): Cell[] {
  const starts = wrappings(size, columns).map((cells) => ({ cells, cost: cost(cells, links) }));
  let best = starts.reduce((a, b) => (b.cost < a.cost ? b : a));
  let current = best;
  const rows = Math.max(...best.cells.map(({ row }) => row)) + 2;
  let state = 1;
  const draw = (count: number): number => (state = (state * 48271) % 2147483647) % count;
  const moves = size < 3 ? 0 : Math.min(MOVES.each * size, MOVES.most, 2e6 / links.length);
  for (let move = 0; move < moves; move++) {
    const [i, target] = [draw(size), { row: draw(rows), column: draw(columns) }];
    const cells = [...current.cells];
    const other = cells.findIndex(
      ({ row, column }) => row === target.row && column === target.column,
    );
    if (other >= 0) cells[other] = cells[i];
    cells[i] = target;
    const next = { cells, cost: cost(cells, links) };
    if (next.cost < current.cost + 2.5 * (1 - ((4 * move) % moves) / moves)) current = next;
    if (current.cost < best.cost - 1e-9) best = current;
  }
  return best.cells;
}

/** The sets of boxes that arrows join. Boxes without such arrows make one last set. */
function groupsOf(size: number, links: readonly Link[]): number[][] {
  let leaders = Array.from({ length: size }, (_, i) => i);
  for (const link of links) {
    const [a, b] = link.map((end) => leaders[end]);
    leaders = leaders.map((leader) => (leader === Math.max(a, b) ? Math.min(a, b) : leader));
  }
  const groups = [...new Set(leaders)].map((leader) =>
    [...leaders.keys()].filter((i) => leaders[i] === leader),
  );
  return [
    ...groups.filter((group) => group.length > 1),
    groups.filter((group) => group.length === 1).flat(),
  ];
}

const ranks = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** A cell for each box, in at most `columns` columns. Separate groups lie one below another. */
export function place(size: number, links: readonly Link[], columns: number): Cell[] {
  const placed = new Array<Cell>(size);
  const solved = new Map<string, Cell[]>();
  let top = 0;
  for (const group of groupsOf(size, links).filter(({ length }) => length > 0)) {
    const own = oneWay(
      links
        .filter(([from]) => group.includes(from))
        .map(([from, to]) => [group.indexOf(from), group.indexOf(to)]),
    );
    const shape = `${group.length} ${own.join(' ')}`;
    const cells = solved.get(shape) ?? arrange(group.length, own, Math.min(columns, group.length));
    solved.set(shape, cells);
    const [rows, used] = [
      ranks(cells.map(({ row }) => row)),
      ranks(cells.map(({ column }) => column)),
    ];
    cells.forEach(
      ({ row, column }, k) =>
        (placed[group[k]] = { row: top + rows.indexOf(row), column: used.indexOf(column) }),
    );
    top += rows.length;
  }
  return placed;
}
