// Lists of indices, as assembly/run/lists.ts reads them.

export function packLists(rows: readonly Iterable<number>[]): Int32Array {
  const packed = new Array<number>(rows.length + 1).fill(rows.length + 1);
  rows.forEach((row, i) => {
    for (const index of row) packed.push(index);
    packed[i + 1] = packed.length;
  });
  return Int32Array.from(packed);
}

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
