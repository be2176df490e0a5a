import { Vector } from '../linalg/vector';
import { Lists } from './lists';

/** Follows the peaks of some sums of compartments, which the peaks of their terms do not tell. */
@final
export class Totals {
  /** Each total's greatest value, and when it first had that. */
  readonly peak: Vector;
  readonly peakTime: Vector;
  private readonly values: Vector;

  /** @param owners For each of `size` compartments, the totals that it is a term of. */
  constructor(
    private readonly count: i32,
    private readonly size: i32,
    private readonly owners: Lists,
  ) {
    this.peak = Vector.zeros(count);
    this.peakTime = Vector.zeros(count);
    this.values = Vector.zeros(count);
  }

  start(x: Vector, t: f64): void {
    this.peak.fill(-Infinity, this.count);
    this.renew(x, t);
  }

  /** Adds them up anew, after a change of any compartments. */
  renew(x: Vector, t: f64): void {
    this.values.clear(this.count);
    for (let i = 0; i < this.size; i++) this.add(i, x[i]);
    for (let k = 0; k < this.count; k++) this.note(k, t);
  }

  /** Follows one event of a flow. A move within a total must be whole before that is looked at. */
  follow(flow: i32, targets: Lists, amounts: Vector, t: f64): void {
    const owners = this.owners;
    const end = targets.start(flow + 1);
    for (let k = targets.start(flow); k < end; k++) {
      if (targets.at(k) < this.size) this.add(targets.at(k), amounts[k]);
    }
    for (let k = targets.start(flow); k < end; k++) {
      const i = targets.at(k);
      if (i >= this.size || amounts[k] < 0) continue;
      for (let r = owners.start(i); r < owners.start(i + 1); r++) this.note(owners.at(r), t);
    }
  }

  private add(i: i32, amount: f64): void {
    const owners = this.owners;
    for (let r = owners.start(i); r < owners.start(i + 1); r++) this.values[owners.at(r)] += amount;
  }

  private note(k: i32, t: f64): void {
    if (!(this.values[k] > this.peak[k])) return;
    this.peak[k] = this.values[k];
    this.peakTime[k] = t;
  }
}
