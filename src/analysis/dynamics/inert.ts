// Cases that can never infect again, as in hospital or a dead end, were no susceptibles before the outbreak.
// Taken for uninfected, they stay where they are or go where they are bound.
import { argsOf, fold, type Expr } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import { memoize, variantOf, type System } from '../../model/system.js';
import { structureOf } from './structure.js';

/** The infected compartments from which the rates, as they are written, lead to a new infection. */
function infectiousOf(system: System): Set<number> {
  const { compartments, infected, events } = system;
  const { equations, newInfections = [], isInfected } = structureOf(system);
  const places = new Map(infected.map((i) => [compartments[i], i]));
  const done = new Map<Expr, boolean>();
  const vanishes = (node: Expr, args: boolean[]): boolean => {
    if (!('args' in node)) return node.op === 'name' ? places.has(node.name) : node.value === 0;
    if (node.op === '*') return args.includes(true);
    if (node.op === '/' || node.op === '^') return args[0];
    if (['if', 'product', 'entry'].includes(node.op)) return !args.includes(false, 1);
    return ['+', '-', 'neg'].includes(node.op) && !args.includes(false);
  };
  const isZero = (node: Expr): boolean => fold(node, vanishes, done);
  const moved = events.flatMap(({ moves }) => moves.filter(({ to = -1 }) => isInfected(to)));
  const found = new Set(moved.map(({ from }) => from).filter(isInfected));
  const nodes = new Set([...newInfections, ...[...found].map((i) => equations[i])]);
  for (const node of nodes) {
    const place = node.op === 'name' ? places.get(node.name) : undefined;
    if (place !== undefined) {
      found.add(place);
      nodes.add(equations[place]);
    }
    // Without cases, β S I / N has a slope only through I, whatever N holds.
    for (const arg of argsOf(node)) if (!isZero(node) || isZero(arg)) nodes.add(arg);
  }
  return found;
}

/** The scenario with such cases among the uninfected, if it starts with any. Otherwise the same object. */
export function withoutInert(scenario: Scenario): Scenario {
  const { system, initial } = scenario;
  if (system.infected.length < 2) return scenario;
  const infectious = memoize(system, 'infectious', () => infectiousOf(system));
  if (infectious.size === 0 || system.infected.every((i) => infectious.has(i) || initial[i] === 0))
    return scenario;
  const infected = system.infected.filter((i) => infectious.has(i));
  return { ...scenario, system: variantOf(system, 'infectious', () => ({ infected })) };
}
