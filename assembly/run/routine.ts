import { Vector } from '../linalg/vector';

/** A function compiled from a model's expressions: its place in the function table. */
@unmanaged
@final
export class Routine {
  /** Writes the expressions' values to `out`, padded to whole pairs. `out` must not overlap `x`. */
  @inline
  call(t: f64, x: Vector, out: Vector): void {
    call_indirect<void>(changetype<u32>(this), t, x, out);
  }
}
