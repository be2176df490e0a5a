import { Vector } from '../linalg/vector';
import { Random } from '../random/generator';
import { Ziggurat } from '../random/ziggurat';
import { Routine } from '../run/routine';
import { Flows, Sums } from './flows';
import { Outcome, Path, Sampler } from './path';

/** Gillespie's direct method, for one block of flows whose rates do not depend on the time. */
@final
export class Direct extends Sampler {
  private readonly sums: Sums;

  constructor(
    path: Path,
    private readonly flows: Flows,
    private readonly rates: Routine,
  ) {
    super(path);
    this.sums = changetype<Sums>(Vector.zeros(flows.count + 2));
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    const sums = this.sums;
    let outcome = Outcome.Running;
    let t = path.t;
    let events = 0;
    for (; events < steps; events++) {
      if (!sums.evaluate(this.rates, t, path.x)) {
        outcome = Outcome.BadRate;
        break;
      }
      t += Ziggurat.exponential() / sums.total;
      if (t > path.due && path.holdUntil(t)) {
        outcome = Outcome.Done;
        break;
      }
      this.flows.fire(sums.find(Random.uniform() * sums.total), path, t);
    }
    path.t = t;
    path.steps += events;
    return outcome;
  }
}
