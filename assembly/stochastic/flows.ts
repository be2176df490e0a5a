import { Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Lists } from '../run/lists';
import { Run } from '../run/run';

/** What each flow changes, and by how much. */
@final
export class Flows {
  /** @param amounts By the position of each entry in `targets`. */
  constructor(
    readonly count: i32,
    readonly targets: Lists,
    readonly amounts: Vector,
  ) {}

  /** Makes one event of a flow happen at time t. Entries past the compartments have no peak. */
  @inline
  fire(flow: i32, run: Run, t: f64): void {
    const targets = this.targets;
    const x = run.x;
    for (let k = targets.start(flow), end = targets.start(flow + 1); k < end; k++) {
      const i = targets.at(k);
      const value = x[i] + this.amounts[k];
      x[i] = value;
      if (i < run.size) run.notePeak(i, value, t);
    }
    const totals = run.totals;
    if (totals) totals.follow(flow, targets, this.amounts, t);
  }

  /**
   * Calls a routine whose first outputs are the rates. It tells whether all are finite and 0 or more,
   * and otherwise leaves the run at the time t.
   */
  evaluate(routine: Routine, t: f64, run: Run, rates: Vector): bool {
    routine.call(t, run.x, rates);
    for (let j = 0; j < this.count; j++) {
      if (rates[j] >= 0 && rates[j] < Infinity) continue;
      run.t = t;
      return false;
    }
    return true;
  }
}

/**
 * What the routine of a block of flows writes: the sum of their rates, the sum of the rates' sizes,
 * and the running sums. The first two differ if a rate is negative, so one test covers the block.
 */
@unmanaged
@final
export class Sums {
  @inline
  evaluate(routine: Routine, t: f64, x: Vector): bool {
    const values = changetype<Vector>(this);
    routine.call(t, x, values);
    return values[0] - values[1] == 0;
  }

  @inline
  get total(): f64 {
    return changetype<Vector>(this)[1];
  }

  /** The flow within the block on which `level`, less than the total, falls. */
  @inline
  find(level: f64): i32 {
    const running = changetype<Vector>(this).from(2);
    let flow = 0;
    while (level >= running[flow]) flow++;
    return flow;
  }
}
