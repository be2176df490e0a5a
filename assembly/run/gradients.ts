import { Vector } from '../linalg/vector';
import { Lists } from './lists';
import { Routine } from './routine';

/**
 * The gradients of some expressions, as sparse rows; src/compiler/gradients.ts derives them. A wide sum
 * is an auxiliary variable, with a column after the compartments' and a row after the expressions'. That
 * row has only earlier columns.
 */
@final
export class Gradients {
  /** Each has the position that its column has in `columns`. */
  readonly slopes: Vector;

  constructor(
    private readonly routine: Routine,
    readonly columns: Lists,
    private readonly count: i32,
    readonly auxiliaries: i32,
  ) {
    this.slopes = Vector.zeros(columns.start(count + auxiliaries) + 1);
  }

  /** A slope that is not finite counts as 0. */
  update(t: f64, x: Vector): void {
    const slopes = this.slopes;
    const first = this.columns.start(0);
    this.routine.call(t, x, slopes.from(first));
    for (let k = first, end = this.columns.start(this.count + this.auxiliaries); k < end; k++) {
      if (!isFinite(slopes[k])) slopes[k] = 0;
    }
  }

  /** Adds an expression's gradient in `size` compartments to `out`, which has zeros for the auxiliaries. */
  expand(row: i32, size: i32, out: Vector): void {
    const columns = this.columns;
    for (let a = this.auxiliaries; a >= 0; a--) {
      const isFirst = a == this.auxiliaries;
      const source = isFirst ? row : this.count + a;
      const factor = isFirst ? 1 : out[size + a];
      if (factor == 0) continue;
      if (!isFirst) out[size + a] = 0;
      for (let k = columns.start(source); k < columns.start(source + 1); k++) {
        out[columns.at(k)] += factor * this.slopes[k];
      }
    }
  }
}
