// A face is a set of filled compartments. Only one that fills no others can hold an equilibrium.
import type { Vector } from '../algebra/matrix.js';
import { typicalState } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';

/** The face together with every compartment that it fills. */
function closure(dynamics: Dynamics, start: Vector): number[] {
  const { active } = dynamics.structure;
  const members = new Set(start);
  for (let before = -1; members.size > before && members.size < active.length;) {
    before = members.size;
    const { value } = dynamics.rates(typicalState(dynamics, [...members]));
    for (const i of active) if (value[i] > 0) members.add(i);
  }
  return active.filter((i) => members.has(i));
}

/** The faces that are still to be searched, each given once. */
export class Faces implements Iterable<Vector> {
  private readonly queue = new Map<string, Vector>();
  /** What each active compartment fills by itself. */
  private readonly spreads: readonly Vector[];

  /** Starts with the whole, the nearly whole, the least, and the faces next to the `known` ones. */
  constructor(
    private readonly dynamics: Dynamics,
    known: readonly Vector[],
  ) {
    const { active } = dynamics.structure;
    this.spreads = active.map((i) => closure(dynamics, [i]));
    for (const face of [active, ...known, []]) this.add(face);
    for (const face of [...known, []]) this.addLarger(face);
    // In groups, many compartments fill the same ones.
    const distinct = [...new Map(this.spreads.map((face) => [face.join(), face])).values()];
    for (const absent of active) this.add(distinct.filter((face) => !face.includes(absent)).flat());
  }

  get size(): number {
    return this.queue.size;
  }

  /** Adds the faces that arise when one more compartment invades. */
  addLarger(face: Vector): void {
    this.dynamics.structure.active.forEach((i, k) => {
      if (!face.includes(i)) this.add([...face, ...this.spreads[k]]);
    });
  }

  [Symbol.iterator](): Iterator<Vector> {
    return this.queue.values();
  }

  private add(start: Vector): void {
    const face = closure(this.dynamics, start);
    this.queue.set(face.join(), face);
  }
}
