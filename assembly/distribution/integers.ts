import { checked } from '../linalg/guard';
import { Vector } from '../linalg/vector';

/** A pointer to 32-bit integers. It does not know its length. */
@unmanaged
@final
export class Integers {
  static zeros(length: i32): Integers {
    return changetype<Integers>(Vector.zeros((length + 1) >> 1));
  }

  /** For a large buffer that is written before it is read. */
  static unset(length: i32): Integers {
    return changetype<Integers>(Vector.unset((length + 1) >> 1));
  }

  @inline
  @operator('[]')
  get(i: i32): i32 {
    return load<i32>(checked(changetype<usize>(this) + ((<usize>i) << 2), 4));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: i32): void {
    store<i32>(checked(changetype<usize>(this) + ((<usize>i) << 2), 4), value);
  }
}
