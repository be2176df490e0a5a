// Lists of indices, as assembly/run/lists.ts reads them.

export function doubled(integers: Int32Array): Int32Array {
  const longer = new Int32Array(2 * integers.length);
  longer.set(integers);
  return longer;
}

/** Packs each row as it is made. */
export function packEach(count: number, rowAt: (row: number) => Iterable<number>): Int32Array {
  let packed: Int32Array = new Int32Array(2 * count + 2);
  let end = (packed[0] = count + 1);
  for (let row = 0; row < count; packed[++row] = end) {
    for (const index of rowAt(row)) {
      if (end === packed.length) packed = doubled(packed);
      packed[end++] = index;
    }
  }
  return packed.slice(0, end);
}

export const packLists = (rows: readonly Iterable<number>[]): Int32Array =>
  packEach(rows.length, (row) => rows[row]);

/** What each flow changes. An amount has the position that its index has in `targets`. */
export interface Changes {
  readonly count: number;
  readonly targets: Int32Array;
  readonly amounts: Float64Array;
}

export function packChanges(changes: readonly ReadonlyMap<number, number>[]): Changes {
  const targets = packLists(changes.map((change) => change.keys()));
  const amounts = new Float64Array(targets.length);
  changes.forEach((change, j) => amounts.set([...change.values()], targets[j]));
  return { count: changes.length, targets, amounts };
}
