import { addProduct } from '../linalg/product';
import { Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Basis } from './basis';

/** Extrapolation magnifies the last step's error about 10⁵ times, and far more past this growth. */
const MOST_GROWTH: f64 = 2.3;
/** At a looser `rtol`, that magnified error is as large as the step's change. */
export const LOOSEST_PREDICTED: f64 = 1e-6;

/** Guesses a step's stages from the polynomial of the last attempt. It saves a third of the iterations. */
@final
export class Predictor {
  /** The stages' states, less the present one. */
  readonly changes: Vector;
  /** The length of the last attempt; 0 if its polynomial is of no use. */
  lastStep: f64 = 0;
  /** Whether the state has moved on to that attempt's end. */
  isAccepted: bool = false;
  private readonly matrix: Vector;

  constructor(
    private readonly run: Run,
    private readonly basis: Basis,
  ) {
    this.changes = Vector.unset(basis.stages * run.width);
    this.matrix = Vector.zeros(basis.stages * basis.stages);
  }

  /** Takes the changes of the last attempt, and tells whether it has made a guess for a step h. */
  predict(h: f64, last: Vector): bool {
    if (!(h < MOST_GROWTH * this.lastStep)) return false;
    const stages = this.basis.stages;
    const width = this.run.width;
    const changes = this.changes;
    const start = <f64>this.isAccepted;
    for (let s = 0; s < stages; s++) {
      const row = this.matrix.from(s * stages);
      this.basis.interpolation(start + (this.basis.nodes[s] * h) / this.lastStep, row);
      row[stages - 1] -= start;
    }
    changes.clear(stages * width);
    addProduct(changes, stages, this.matrix, stages, 1, last, stages, width);
    // A guess that changes a sign, or leaps, may be magnified noise. The rates may have no value there.
    for (let i = 0; i < width; i++) {
      const share = changes[(stages - 1) * width + i] / this.run.x[i];
      if (share > -1 && share < 100) continue;
      for (let s = 0; s < stages; s++) changes[s * width + i] = 0;
    }
    return true;
  }
}
