import { checked } from '../linalg/guard';

/**
 * A pointer to lists of indices, one list for each row. The start of each row comes first, then the
 * end of the last, then the entries. src/compiler/lists.ts packs them.
 */
@unmanaged
@final
export class Lists {
  /** The position of a row's first entry. That of the next row ends it. */
  @inline
  start(row: i32): i32 {
    return this.at(row);
  }

  @inline
  at(position: i32): i32 {
    return load<i32>(checked(changetype<usize>(this) + ((<usize>position) << 2), 4));
  }
}
