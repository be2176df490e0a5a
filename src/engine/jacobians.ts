// Gives a run the Jacobians that it asks for: the cheapest first, and better ones if Newton's method fails.
import type { Gradients, SparseJacobian } from '../compiler/jacobian.js';
import type { Equations } from '../compiler/routines.js';
import { EpifracError } from '../errors.js';
import { Status, type Ref } from '../wasm/bindings.js';
import type { Run } from './run.js';

/** The most compartments at which a dense Jacobian is the faster, and at which it is the last resort. */
const SMALL = 32;
const LARGEST_DENSE = 2000;
/** What the thorough sparse Jacobian costs a run, in explicit steps. */
const THOROUGH_COST = 20_000;

export class Jacobians {
  private readonly size: number;
  private next: 'sparse' | 'thorough' | 'dense';

  constructor(
    private readonly run: Run,
    private readonly equations: Equations,
  ) {
    this.size = equations.derivatives.length;
    this.next = this.size <= SMALL ? 'dense' : 'sparse';
  }

  provideNext(): void {
    const { run, equations, next, size } = this;
    try {
      if (next === 'dense') {
        this.provideTangent();
        run.machine.core.provideJacobian(run.pointer, 0, 0, true, Infinity);
        return;
      }
      const sparse = equations.sparseJacobian(next === 'thorough');
      const isDenseNext = size <= LARGEST_DENSE && (sparse.holds || sparse.isComplete);
      const canGain = next === 'sparse' && (sparse.holds || !sparse.isComplete);
      this.next = canGain && !isDenseNext ? 'thorough' : 'dense';
      const denseCost = size <= LARGEST_DENSE ? size * size : Infinity;
      this.provideSparse(sparse, this.next === 'thorough' ? THOROUGH_COST : denseCost);
    } catch (error) {
      // A better Jacobian can be too large to compile. Shorter steps then have to do.
      const isTooLarge = error instanceof EpifracError && error.code === 'limit-exceeded';
      if (!isTooLarge || run.get('jacobian') === 0) throw error;
      this.provideSparse(equations.sparseJacobian(false), Infinity);
    }
  }

  /** A slide needs the tangent also where the Jacobian is sparse. */
  prepareSlides(): void {
    const { run } = this;
    this.provideTangent();
    run.machine.core.provideNormals(run.pointer, this.link(this.equations.normals));
  }

  private provideTangent(): void {
    const { run } = this;
    run.machine.core.provide(run.pointer, Status.WantsTangent, run.link(this.equations.tangent));
  }

  private provideSparse(sparse: SparseJacobian, refinementCost: number): void {
    const { machine, pointer } = this.run;
    const pattern = machine.writeIntegers(sparse.pattern);
    const isExact = sparse.isComplete && !sparse.holds;
    machine.core.provideJacobian(pointer, this.link(sparse), pattern, isExact, refinementCost);
  }

  private link({ program, columns, count, auxiliaries }: Gradients): Ref<'Gradients'> {
    const { machine } = this.run;
    const [routine, lists] = [this.run.link(program), machine.writeIntegers(columns)];
    return machine.core.createGradients(routine, lists, count, auxiliaries);
  }
}
