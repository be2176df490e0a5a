import { Vector } from '../linalg/vector';

/** A function compiled from a model's expressions: its place in the function table. */
@unmanaged
@final
export class Routine {
  @inline
  static get none(): Routine {
    return changetype<Routine>(0);
  }

  @inline
  get exists(): bool {
    return changetype<u32>(this) != 0;
  }

  /** The routine that was linked so many places after this one. */
  @inline
  after(places: i32): Routine {
    return changetype<Routine>(changetype<u32>(this) + places);
  }

  /** Writes the expressions' values to `out`, padded to whole pairs. `out` must not overlap `x`. */
  @inline
  call(t: f64, x: Vector, out: Vector): void {
    call_indirect<void>(changetype<u32>(this), t, x, out);
  }
}
