// The mean time to extinction and the quasi-stationary distribution of one finite chain.
import { EpifracError } from '../errors.js';
import type { Chain, Edges } from '../engine/chain.js';
import type { Elimination } from '../engine/elimination.js';
import { eachClass, findClasses, type Classes } from './classes.js';
import { Dissection } from './dissection.js';
import type { Process } from './process.js';
import type { Stages } from './stages.js';

/** Past this time, the rates of rare passages may underflow, so the factors hold logarithms. */
const LONGEST_PLAIN = 1e250;
/** The rate of a killing so slow that a chain without extinction settles before it. */
const SLOWEST_RATE = 1e-200;
/** Probabilities under this are too near to underflow for their ratios to mean anything. */
const LEAST_WEIGHT = 1e-200;
/** Inverse iteration ends when the distribution changes by less than this, in sum. */
const TOLERANCE = 1e-13;
/** … and the bounds on the rate of extinction are this close, as a share of it. */
const RATE_TOLERANCE = 1e-9;
/** The fewest iterations between shifts. There are more where a new factorisation costs more. */
const ITERATIONS_PER_SHIFT = 25;
const MOST_SHIFTS = 80;

/** A vector, as exp(logSum) times shares that sum to 1. */
interface Scaled {
  readonly shares: Float64Array;
  readonly logSum: number;
}

/** The times are natural logarithms, and the probabilities are by state. */
export interface Lifetime {
  readonly logTime: number;
  readonly logTimeSettled: number;
  readonly probabilities: Float64Array;
  /** The share of the time from the start that is spent in each state. */
  readonly occupation: Float64Array;
  /** Whether the chain can go from each state with infection to each other one. */
  readonly irreducible: boolean;
  /** About how many multiplications a factorisation took. */
  readonly work: number;
}

/** Works with the matrix −Q on the states with infection. Jumps out of the truncation are ignored. */
export class Absorption {
  private readonly edges: Edges;
  private readonly classes: Classes;
  private readonly dissection: Dissection;
  private readonly elimination: Elimination;
  private logs = false;

  constructor(
    private readonly chain: Chain,
    process: Process,
    extinct: Uint8Array,
    private readonly stages: Stages,
  ) {
    this.edges = chain.readEdges();
    this.classes = findClasses(this.edges, (node) => extinct[node - chain.sinks] === 0);
    this.dissection = new Dissection(chain, this.classes);
    const elimination = this.dissection.eliminate(stages);
    if (!elimination) {
      const problem = `${this.classes.nodes.length.toLocaleString('en')} states are too many to eliminate in this model.`;
      throw new EpifracError('limit-exceeded', `${problem} ${process.remedy}`);
    }
    this.elimination = elimination;
  }

  solve(): Lifetime {
    const { size, sinks } = this.chain;
    const start = new Float64Array(size).fill(1, sinks, sinks + 1);
    const certain = !this.hasClosedClass();
    const leastPivot = this.factor(certain ? 0 : SLOWEST_RATE);
    let visits = this.apply(start);
    if (certain && !(leastPivot > 1 / LONGEST_PLAIN && visits.logSum < Math.log(LONGEST_PLAIN))) {
      this.logs = true;
      this.factor(0);
      visits = this.apply(start);
    }
    const settled = certain ? this.settle() : { shares: visits.shares, logSum: Infinity };
    return {
      logTime: certain ? visits.logSum : Infinity,
      logTimeSettled: settled.logSum,
      probabilities: settled.shares.subarray(sinks),
      occupation: visits.shares.subarray(sinks),
      irreducible: this.classes.starts.length === 2,
      work: this.dissection.work,
    };
  }

  /** Whether some class of states with infection can never be left. */
  private hasClosedClass(): boolean {
    const { starts, targets } = this.edges;
    const classOf = new Int32Array(this.chain.size);
    let id = 0;
    for (const members of eachClass(this.classes)) {
      id++;
      for (const node of members) classOf[node] = id;
      const isOutside = (node: number): boolean => node >= this.chain.sinks && classOf[node] !== id;
      if (!members.some((node) => targets.subarray(starts[node], starts[node + 1]).some(isOutside)))
        return true;
    }
    return false;
  }

  /**
   * Weight on each class that may be the slowest to leave. Of the classes of one state, that is the
   * last with the least rate; starting on the others would only slow the iteration.
   */
  private firstGuess(): Float64Array {
    const [{ starts, targets }, rates, { size, sinks }] = [
      this.edges,
      this.chain.readRates(),
      this.chain,
    ];
    const guess = new Float64Array(size);
    let [slowest, least] = [-1, Infinity];
    for (const members of eachClass(this.classes)) {
      if (members.length > 1) {
        for (const node of members) guess[node] = 1 / size;
        continue;
      }
      const [node] = members;
      let exit = 0;
      for (let e = starts[node]; e < starts[node + 1]; e++)
        if (targets[e] >= sinks) exit += rates[e];
      if (exit <= least * (1 + RATE_TOLERANCE)) [slowest, least] = [node, Math.min(least, exit)];
    }
    if (slowest >= 0) guess[slowest] = 1 / size;
    const sum = guess.reduce((a, b) => a + b);
    return guess.map((weight) => weight / sum);
  }

  /**
   * Inverse iteration for the left eigenvector of −Q with the least eigenvalue θ, scaled to sum to 1/θ.
   * A long-lived infection needs a few iterations. Otherwise the matrix is shifted towards θ by the
   * lower bound of Collatz and Wielandt (Noda's iteration), which keeps every pivot positive.
   */
  private settle(): Scaled {
    let [x, shift] = [this.firstGuess(), 0];
    const { work, entries } = this.dissection;
    const perShift = Math.max(ITERATIONS_PER_SHIFT, Math.round(work / entries / 2) || 0);
    for (let iteration = 1; iteration <= MOST_SHIFTS * perShift; iteration++) {
      const { shares, logSum } = this.apply(x);
      let [change, leastRatio] = [0, 1];
      for (let i = 0; i < x.length; i++) {
        change += Math.abs(shares[i] - x[i]);
        if (x[i] > LEAST_WEIGHT) leastRatio = Math.min(leastRatio, x[i] / shares[i]);
      }
      const gap = Math.exp(-logSum);
      const unshifted = shift === 0 ? 1 : gap / (shift + gap);
      if (change < TOLERANCE && (1 - leastRatio) * unshifted < RATE_TOLERANCE) {
        return { shares, logSum: shift === 0 ? logSum : -Math.log(shift + gap) };
      }
      x = shares;
      if (iteration % perShift !== 0 || this.logs || unshifted < RATE_TOLERANCE) continue;
      shift += 0.99 * leastRatio * gap;
      if (!(this.factor(-shift) > 0)) break;
    }
    const remedy = 'Parts of the chain may last equally long. Use "distribution" at a late time.';
    throw new EpifracError(
      'no-convergence',
      `The quasi-stationary distribution did not settle. ${remedy}`,
    );
  }

  /** Factors shift · I − Q, and returns the least pivot. */
  private factor(shift: number): number {
    const { stages, dissection } = this;
    const [rows, share] = [dissection.nodes.length, stages.share];
    let [done, leastPivot] = [0, Infinity];
    stages.run((amount) => {
      const last = Math.min(rows, done + Math.min(amount, dissection.rowsAtOnce));
      leastPivot = this.elimination.factor(shift, this.logs, done, last);
      stages.share = share + (0.7 * (1 - share) * last) / rows;
      return (done = last) === rows;
    });
    return leastPivot;
  }

  /** b times the inverse of the factored matrix. */
  private apply(b: Float64Array): Scaled {
    let x = this.elimination.solve(this.logs ? b.map(Math.log) : b);
    const offset = this.logs ? x.reduce((a, c) => Math.max(a, c)) : 0;
    if (this.logs) x = x.map((log) => Math.exp(log - offset));
    let sum = 0;
    for (let i = 0; i < x.length; i++) sum += x[i];
    for (let i = 0; i < x.length; i++) x[i] /= sum;
    this.stages.report();
    return { shares: x, logSum: offset + Math.log(sum) };
  }
}
