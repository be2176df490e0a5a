import { NEGLIGIBLE, Simd, Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Integers } from './integers';
import { Status } from '../run/status';
import { States } from './states';

/** What a time factor is taken to cost, as a number of edges, when each state has its own. */
const FACTOR_COST: f64 = 8;

/**
 * A Markov chain as a graph. Each compartment, and then their total, has a lower and an upper bound.
 * The first nodes are one sink for each bound, which takes the jumps across it; the states follow.
 * The rate of a jump is a weight, which depends on the state, times a factor, which depends on the time.
 */
@unmanaged
@final
export class Chain {
  readonly states: States;
  /** The edges from node i are those from starts[i] to before starts[i + 1]. */
  readonly starts: Integers;
  readonly targets: Integers;
  readonly rates: Vector;
  private readonly flows: Integers;
  private readonly weights: Vector;
  private readonly exits: Vector;
  private readonly values: Vector;
  private explored: i32;
  /** How many jumps cross a bound. */
  cuts: i32 = 0;
  /** The largest rate of leaving a state, at `time`. */
  fastest: f64 = 0;
  time: f64 = NaN;
  /** The first rate that was negative or not finite, with its flow and its state (0 if none). */
  badRate: f64 = 0;
  badFlow: i32 = 0;
  badState: i32 = 0;
  /** The edges and matrix entries that have been visited. */
  work: f64 = 0;

  /** @param perState Whether a factor depends on the state too. */
  constructor(
    width: i32,
    private readonly flowCount: i32,
    private readonly changes: Vector,
    private readonly bounds: Vector,
    private readonly weigh: Routine,
    private readonly factor: Routine,
    private readonly perState: bool,
    capacity: i32,
  ) {
    const sinks = 2 * width + 2;
    this.states = new States(width, sinks, capacity);
    this.starts = Integers.zeros(capacity + 1);
    this.targets = Integers.unset(capacity * flowCount);
    this.rates = Vector.unset(capacity * flowCount);
    this.flows = Integers.unset(capacity * flowCount);
    this.weights = Vector.unset(capacity * flowCount);
    this.exits = Vector.zeros(capacity);
    this.values = Vector.zeros(flowCount);
    this.explored = sinks;
  }

  /** The number of nodes. */
  @inline
  get size(): i32 {
    return this.states.size;
  }

  /** Follows the jumps from so many more states, breadth first. `signed` allows a negative weight. */
  explore(amount: i32, signed: bool): Status {
    for (; this.explored < this.size; this.explored++) {
      if (amount-- == 0) return Status.Running;
      const i = this.explored;
      let edge = this.starts[i];
      this.weigh.call(0, this.states.at(i), this.values);
      for (let flow = 0; flow < this.flowCount; flow++) {
        const weight = this.values[flow];
        if (weight == 0 || !this.jump(i, flow)) continue;
        if (!isFinite(weight) || (weight < 0 && !signed)) return this.refuse(i, flow, weight);
        let target = this.crossedBound();
        if (target >= 0) this.cuts++;
        else if ((target = this.states.intern()) == 0) return Status.Full;
        this.targets[edge] = target;
        this.flows[edge] = flow;
        this.weights[edge++] = weight;
      }
      this.starts[i + 1] = edge;
    }
    return Status.Done;
  }

  /** Writes where a flow leads from state i after the last state. It is false if a count is negative. */
  private jump(i: i32, flow: i32): bool {
    const states = this.states;
    const change = this.changes.from(flow * states.width);
    const next = states.at(states.size);
    for (let j = 0; j < states.width; j++) {
      next[j] = states.at(i)[j] + change[j];
      if (next[j] < 0) return false;
    }
    return true;
  }

  /** The first bound that the result of `jump` is past, or −1. */
  private crossedBound(): i32 {
    const width = this.states.width;
    const next = this.states.at(this.size);
    let total: f64 = 0;
    for (let j = 0; j <= width; j++) {
      const count = j < width ? next[j] : total;
      if (count < this.bounds[2 * j]) return 2 * j;
      if (count > this.bounds[2 * j + 1]) return 2 * j + 1;
      total += count;
    }
    return -1;
  }

  private refuse(state: i32, flow: i32, rate: f64): Status {
    this.badState = state;
    this.badFlow = flow;
    this.badRate = rate;
    return Status.BadRate;
  }

  /** Works out the rates at t. After a bad one, nothing changes any more. */
  setTime(t: f64): void {
    if (t == this.time || this.badState != 0) return;
    this.time = t;
    const size = this.size;
    const starts = this.starts;
    const flows = this.flows;
    const weights = this.weights;
    const rates = this.rates;
    const factors = this.values;
    const first = 2 * this.states.width + 2;
    let fastest: f64 = 0;
    for (let i = first, edge = 0; i < size; i++) {
      if (i == first || this.perState) this.factor.call(t, this.states.at(i), factors);
      let exit: f64 = 0;
      for (const end = starts[i + 1]; edge < end; edge++) {
        const rate = weights[edge] * factors[flows[edge]];
        exit += rate;
        rates[edge] = rate;
        if (rate >= 0 && exit < Infinity) continue;
        this.refuse(i, flows[edge], rate < 0 ? rate : exit);
        return;
      }
      this.exits[i] = exit;
      if (exit > fastest) fastest = exit;
    }
    this.fastest = fastest;
    this.work += <f64>starts[size] * (this.perState ? FACTOR_COST : 1);
  }

  /** out = keep · x + h · x Q, where Q is the generator. Negligible entries of x count as 0. */
  multiply(x: Vector, keep: f64, h: f64, out: Vector): void {
    const size = this.size;
    const starts = this.starts;
    const targets = this.targets;
    const rates = this.rates;
    const exits = this.exits;
    for (let i = 0; i < size; i += 2) {
      const stay = Simd.addProduct(f64x2.splat(keep), f64x2.splat(-h), exits.pair(i));
      out.setPair(i, Simd.flush(f64x2.mul(x.pair(i), stay)));
    }
    for (let i = 0; i < size; i++) {
      if (abs(x[i]) < NEGLIGIBLE) continue;
      const moved = h * x[i];
      for (let edge = starts[i], end = starts[i + 1]; edge < end; edge++) {
        const target = targets[edge];
        out[target] += moved * rates[edge];
      }
    }
    this.work += size + starts[size];
  }
}
