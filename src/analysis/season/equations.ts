// A seasonal model without infection, and its equations for the first few cases.
import { Graph, type Node } from '../../compiler/graph.js';
import type { Event } from '../../model/events.js';
import { add, choose, divide, multiply, negate } from '../../model/expression/build.js';
import { subtract, sumAll } from '../../model/expression/build.js';
import { directionalDerivatives } from '../../model/expression/differentiate.js';
import { fold, literal, namesIn, substitute } from '../../model/expression/tree.js';
import { symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import { memoize, type System } from '../../model/system.js';
import { pick, type Vector } from '../algebra/matrix.js';
import { structureOf } from '../dynamics/structure.js';
import { pulsesOf } from './pulses.js';
import { derivedSystem } from './run.js';

/** Further parameters. Slopes are taken with `TRACE` in each infected compartment, and so from above. */
export const TRACE = 'trace of infection';
export const DIVISOR = 'divisor of F';
export const directionOf = (name: string): string => `d ${name}`;

const BUILDERS: Partial<Record<string, (...args: Expr[]) => Expr>> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  neg: negate,
  if: choose,
};

const infectedNames = ({ compartments, infected }: System): Set<string> =>
  new Set(pick(compartments, infected));

/** Drops the terms that need cases, and with them a season that acts on transmission alone. */
function withoutCases(system: System): (expr: Expr) => Expr {
  const [infected, done] = [infectedNames(system), new Map<Expr, Expr>()];
  const visit = (node: Expr, args: Expr[]): Expr => {
    if (!('args' in node)) return node.op === 'name' && infected.has(node.name) ? ZERO : node;
    if (args.every((arg, i) => arg === node.args[i])) return node;
    return BUILDERS[node.op]?.(...args) ?? { op: node.op, args };
  };
  return (expr) => fold(system.expand(expr), visit, done);
}

/** The slopes of expressions along a direction in some infected compartments, given by their names. */
function slopesAlong(
  system: System,
  exprs: readonly Expr[],
  direction: ReadonlyMap<string, Expr>,
): Expr[] {
  const replacements = new Map<string, Expr>();
  for (const name of infectedNames(system)) replacements.set(name, symbol(TRACE));
  for (const [name, expr] of direction) replacements.set(directionOf(name), expr);
  const done = new Map<Expr, Expr>();
  return directionalDerivatives(exprs, (name) =>
    direction.has(name) ? symbol(directionOf(name)) : ZERO,
  ).map((slope) => substitute(slope, (name) => replacements.get(name), done));
}

/** The uninfected compartments on which a rate, or what a pulse does to another, depends. */
export const uninfectedOf = (system: System): Vector =>
  memoize(system, 'uninfected in a season', () => {
    const { isActive, isInfected } = structureOf(system);
    const used = (expr: Expr): string[] => namesIn(system.expand(expr)).map(({ name }) => name);
    const sources = new Set(
      pulsesOf(system).flatMap(({ set, moves }) => [
        ...[...set].flatMap(([target, value]) => used(value).filter((name) => name !== target)),
        ...moves.flatMap(({ from, share }) => [system.compartments[from], ...used(share)]),
      ]),
    );
    return [...system.compartments.keys()].filter(
      (i) => !isInfected(i) && (isActive(i) || sources.has(system.compartments[i])),
    );
  });

/** The uninfected compartments, and then the `cases`, in which a pulse is linearised. */
function diseaseFreeParts(
  system: System,
  cases: Vector = [],
): { compartments: string[]; equations: Expr[]; events: Event[] } {
  const [uninfected, clear] = [uninfectedOf(system), withoutCases(system)];
  const kept = [...uninfected, ...cases];
  const compartments = pick(system.compartments, kept);
  const direction = new Map(pick(system.compartments, cases).map((name) => [name, symbol(name)]));
  const valueOf = (name: string, value: Expr): Expr =>
    direction.has(name) ? slopesAlong(system, [system.expand(value)], direction)[0] : clear(value);
  const events = pulsesOf(system).map((event): Event => ({
    ...event,
    set: new Map(
      [...event.set]
        .filter(([name]) => compartments.includes(name))
        .map(([name, value]) => [name, valueOf(name, value)]),
    ),
    moves: event.moves.flatMap(({ from, to = -1, share }) => {
      // The few cases that recover add nothing to the uninfected.
      const arrives = (cases.includes(from) ? cases : uninfected).includes(to);
      const move = { from: kept.indexOf(from), to: arrives ? kept.indexOf(to) : undefined };
      return move.from < 0 ? [] : [{ ...move, share: clear(share) }];
    }),
  }));
  return { compartments, equations: pick(system.equations, uninfected).map(clear), events };
}

export const diseaseFreeSystem = (system: System): System =>
  derivedSystem(system, 'disease-free', () => diseaseFreeParts(system));

/** a − b without the terms that they share, whose rounding would swamp the rest where R0 is large. */
function difference(a: Expr, b: Expr): Expr {
  const graph = new Graph({ variables: new Map(), scheduled: new Set(), zeroOverZero: false });
  const terms = new Map<Node, [term: Expr, count: number]>();
  const pending: [Expr, number][] = [
    [b, -1],
    [a, 1],
  ];
  for (const [expr, sign] of pending) {
    if (expr.op === '+' || expr.op === '-') {
      pending.push([expr.args[0], sign], [expr.args[1], expr.op === '+' ? sign : -sign]);
    } else {
      const node = graph.add(expr);
      terms.set(node, [expr, (terms.get(node)?.[1] ?? 0) + sign]);
    }
  }
  return sumAll([...terms.values()].map(([term, count]) => multiply(literal(count), term)));
}

/** For some infected compartments, the rates whose slopes are −V, and then the new infections. */
function ratesOf(system: System, cases: Vector): Expr[] {
  const { equations, newInfections = [] } = structureOf(system);
  const gains = cases.map((i) => newInfections[system.infected.indexOf(i)]);
  return [...cases.map((i, k) => difference(equations[i], gains[k])), ...gains];
}

/**
 * After the uninfected come three integrals for each infected compartment: of −V d and of F d, for a
 * direction d that is given as parameters, and of its own rate, which a mere trace must leave near 0.
 */
export const integralsSystem = (system: System): System =>
  derivedSystem(system, 'integrals', () => {
    const { compartments, equations, events } = diseaseFreeParts(system);
    const [infected, rates] = [infectedNames(system), ratesOf(system, system.infected)];
    const names = [...infected];
    const direction = new Map(names.map((name) => [name, symbol(directionOf(name))]));
    const done = new Map<Expr, Expr>();
    const traced = (rate: Expr): Expr =>
      substitute(rate, (name) => (infected.has(name) ? symbol(TRACE) : undefined), done);
    const kinds = ['the rate of', 'the new infections of', 'the inflow of'];
    return {
      compartments: [...compartments, ...kinds.flatMap((of) => names.map((it) => `${of} ${it}`))],
      equations: [
        ...equations,
        ...slopesAlong(system, rates, direction),
        ...pick(structureOf(system).equations, system.infected).map(traced),
      ],
      events,
    };
  });

/**
 * After the uninfected come the `cases`, with u′ = A u for A = F / s − V. That can grow by e^500 and more,
 * so it is solved as u = e^L w, with L′ = Σ A w / Σ w and w′ = A w − L′ w. The last variable is L.
 */
export const linearisedSystem = (system: System, cases: Vector): System =>
  derivedSystem(system, `linearised ${cases.join()}`, () => {
    const { compartments, equations, events } = diseaseFreeParts(system, cases);
    const w = pick(system.compartments, cases).map(symbol);
    const slopes = slopesAlong(
      system,
      ratesOf(system, cases),
      new Map(w.map((it) => [it.name, it])),
    );
    const rates = w.map((_, k) => add(slopes[k], divide(slopes[w.length + k], symbol(DIVISOR))));
    // A pulse may remove every case.
    const growth = divide(sumAll(rates), add(sumAll(w), literal(1e-300)));
    return {
      compartments: [...compartments, 'the growth of the cases'],
      equations: [
        ...equations,
        ...rates.map((rate, k) => subtract(rate, multiply(growth, w[k]))),
        growth,
      ],
      events,
    };
  });
