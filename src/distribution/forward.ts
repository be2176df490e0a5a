// The forward equations on a box of states, which grows whenever too much probability leaves it.
import { EpifracError } from '../errors.js';
import type { Expr } from '../model/expression/tree.js';
import { brief } from '../model/wording.js';
import type { Timeline } from '../simulate/times.js';
import { Breakpoints } from '../engine/breakpoints.js';
import type { Chain } from '../engine/chain.js';
import { Evolution, type Ticks } from '../engine/evolution.js';
import { Status } from '../wasm/bindings.js';
import { withChainMachine } from '../wasm/chain.js';
import { coreMath } from '../wasm/main.js';
import { checkRates, type Explorer } from './explore.js';
import type { Stages } from './stages.js';
import { StateTable } from './states.js';
import { checkWork, Stiffness } from './stiffness.js';
import type { Truncation } from './truncation.js';

/** The work in a unit of a slice. */
const WORK_UNIT = 1000;
/** A face moves if it lost at least this share of what the worst one did. */
const LEAKY_SHARE = 1e-3;
/** Every method keeps the total probability, unless its numbers leave their range. */
const LARGEST_DRIFT = 1e-6;

export interface ForwardPlan extends Timeline {
  readonly explorer: Explorer;
  readonly truncation: Truncation;
  readonly maxLost: number;
  readonly stages: Stages;
  /** The steps of a chain in discrete time. */
  readonly ticks?: Ticks;
  /** Is lent the states' probabilities at output k. Later tables only add states to earlier ones. */
  record(k: number, table: StateTable, p: Float64Array, lost: number): void;
}

export class Forward {
  /** The states so far. */
  counts: Float64Array;
  /** The last output that was reached, from which a larger box starts again. */
  private saved: { readonly clock: number; readonly p: Float64Array };
  private next = 0;
  private work = 0;

  constructor(private readonly plan: ForwardPlan) {
    const sinks = plan.truncation.bounds.length;
    this.counts = plan.explorer.process.start;
    this.saved = { clock: this.clockAt(plan.from), p: new Float64Array(sinks + 1).fill(1, sinks) };
  }

  /** Records every output. It is false if it stopped because the `ticks` are too long. */
  run(): boolean {
    const { explorer, truncation, times } = this.plan;
    while (this.next < times.length) {
      const fits = withChainMachine((machine) => {
        const chain = explorer.explore(machine, truncation.bounds, this.counts);
        this.counts = chain.readCounts();
        return this.runWithin(chain);
      });
      if (!fits) return false;
    }
    return true;
  }

  private clockAt(time: number): number {
    const { ticks } = this.plan;
    return ticks ? coreMath().stepsBy(time, ticks.from, ticks.until, ticks.count) : time;
  }

  private startEvolution(chain: Chain): Evolution {
    const { explorer, from, until, ticks } = this.plan;
    const { scenario, varies, variesContinuously } = explorer.process;
    const { equations, flows = [], noise = [] } = scenario.system;
    const terms = [
      ...equations,
      ...flows.map(({ rate }) => rate),
      ...noise.flatMap((w) => [...w.values()]),
    ];
    const exprs = (): Expr[] => terms.map(scenario.system.expand);
    const breakpoints = new Breakpoints(chain.machine, {
      scenario,
      key: 'the chain',
      exprs,
      from,
      until,
    });
    const longestStep = (ticks ? varies : variesContinuously) ? breakpoints.longestStep : 0;
    if (!varies) chain.setTime(from);
    return new Evolution(chain, breakpoints, this.saved.p, this.saved.clock, longestStep, ticks);
  }

  /** Like `run`, until the last output or until the box has had to grow. */
  private runWithin(chain: Chain): boolean {
    const { explorer, stages, from, until, times, ticks } = this.plan;
    const { process } = explorer;
    const table = new StateTable(process.scenario.system, process.valuesOf(this.counts));
    const evolution = this.startEvolution(chain);
    const [first, last] = [this.clockAt(from), this.clockAt(until)];
    const left = last - this.saved.clock;
    const stiffness = new Stiffness(chain, evolution, process, left, times.length - this.next);
    const [size, earlierWork] = [chain.size + chain.edgeCount, this.work];
    if (ticks) checkWork(left * size, process);
    const [sinks, p] = [new Float64Array(chain.sinks), new Float64Array(chain.size)];
    let fits = true;
    stages.run((amount) => {
      for (let budget = amount * WORK_UNIT; budget > 0; budget -= size + WORK_UNIT) {
        const status = evolution.advance(this.clockAt(times[this.next]), budget);
        budget -= earlierWork + chain.work - this.work;
        this.work = earlierWork + chain.work;
        stages.share = (evolution.clock - first) / (last - first);
        checkRates(chain, process);
        checkWork(this.work, process);
        fits = status !== Status.StepTooLarge;
        if (!fits || this.widenIfLeaking(evolution.read(sinks))) return true;
        if (status === Status.StepTooSmall) throw stalled(evolution.clock);
        if (status === Status.WantsElimination) stiffness.reconsider(stages);
        if (status === Status.Done) this.record(evolution.clock, evolution.read(p), table);
        if (this.next === times.length) return true;
      }
      return false;
    });
    return fits;
  }

  /** Each output may lose an equal share of `maxLost`, so there is always some left for the next. */
  private widenIfLeaking(sinks: Float64Array): boolean {
    const { truncation, maxLost, times } = this.plan;
    const faces = truncation.looseFaces;
    const lost = faces.reduce((sum, face) => sum + Math.max(0, sinks[face]), 0);
    if (lost <= (maxLost * (this.next + 1)) / times.length) return false;
    const gain = (face: number): number => sinks[face] - this.saved.p[face];
    const worst = Math.max(...faces.map(gain));
    truncation.widen(faces.filter((face) => gain(face) >= LEAKY_SHARE * worst));
    return true;
  }

  private record(clock: number, p: Float64Array, table: StateTable): void {
    const sinks = p.length - table.size;
    // An error within the tolerance can take a probability of about 0 below it.
    let total = 0;
    for (let i = 0; i < p.length; i++) total += p[i] = Math.max(0, p[i]);
    if (!(Math.abs(total - 1) < LARGEST_DRIFT)) throw drifted(total, this.plan.times[this.next]);
    const lost = p.subarray(0, sinks).reduce((a, b) => a + b);
    this.saved = { clock, p };
    this.plan.record(this.next++, table, p.subarray(sinks), lost);
  }
}

function drifted(total: number, time: number): EpifracError {
  const problem = `The probabilities sum to ${total} at t = ${brief(time)}.`;
  const remedy = 'The rates span too wide a range: slow the fastest flow, or shorten the run.';
  return new EpifracError('no-convergence', `${problem} ${remedy}`, { time });
}

function stalled(time: number): EpifracError {
  const problem = `The step that the rates need at t = ${brief(time)} is lost in rounding.`;
  const remedy = 'Check whether a rate becomes infinite there, or count time from 0.';
  return new EpifracError('step-too-small', `${problem} ${remedy}`, { time });
}
