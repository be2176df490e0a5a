// The core's module for Markov chains and the Mittag-Leffler function, which an app that only simulates leaves out.
import { Vector } from '../linalg/vector';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Chain } from './chain';
import { Elimination } from './elimination';
import { Evolution } from './evolution';
import { Integers } from './integers';
import { Status } from '../run/status';
import { copy } from './vectors';

export * from '../common';
export { mittagLeffler } from '../math/mittag-leffler';

/** A chain whose first states are the `seeds`, which must be distinct and fit its `capacity`. */
export function createChain(
  width: i32,
  flowCount: i32,
  changes: Vector,
  bounds: Vector,
  weigh: Routine,
  factor: Routine,
  perState: bool,
  capacity: i32,
  seeds: Vector,
  seedCount: i32,
): Chain {
  const chain = new Chain(width, flowCount, changes, bounds, weigh, factor, perState, capacity);
  for (let i = 0; i < seedCount; i++) {
    copy(chain.states.at(chain.size), seeds.from(i * width), width);
    chain.states.intern();
  }
  return chain;
}

export function exploreChain(chain: Chain, amount: i32, signed: bool): Status {
  return chain.explore(amount, signed);
}

export function setChainTime(chain: Chain, t: f64): void {
  chain.setTime(t);
}

export function createElimination(
  chain: Chain,
  size: i32,
  nodes: Integers,
  places: Integers,
  mostEntries: i32,
): Elimination {
  return new Elimination(chain, size, nodes, places, mostEntries);
}

export function analyseRows(elimination: Elimination, amount: i32): Status {
  return elimination.analyse(amount);
}

/** Returns the least pivot so far. */
export function factorRows(
  elimination: Elimination,
  shift: f64,
  logs: bool,
  first: i32,
  last: i32,
): f64 {
  elimination.factor(shift, logs, first, last);
  return elimination.leastPivot;
}

export function solveRows(elimination: Elimination, b: Vector): void {
  elimination.solve(b, b);
}

export function createEvolution(
  chain: Chain,
  breakpoints: Breakpoints,
  p: Vector,
  t: f64,
  longestStep: f64,
): Evolution {
  return new Evolution(chain, breakpoints, p, t, longestStep);
}

export function setStiffness(
  evolution: Evolution,
  rate: f64,
  elimination: Elimination | null,
): void {
  evolution.stiffRate = rate;
  evolution.elimination = elimination;
}

/** With a `count` of steps from `from` to `until`, the chain is in discrete time, and `target` is in steps. */
export function evolve(
  evolution: Evolution,
  target: f64,
  amount: f64,
  from: f64,
  until: f64,
  count: f64,
): Status {
  return count > 0
    ? evolution.iterate(target, amount, from, until, count)
    : evolution.advance(target, amount);
}
