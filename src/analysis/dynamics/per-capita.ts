// If all rates are in proportion to the population, f(s x) = s f(x), its shares y = x / N obey
// y′ = f(y) − g y, where g = N′ / N. They can come to rest while N grows or shrinks for ever.
import type { Calculator } from '../../engine/calculator.js';
import { add, divide, multiply, subtract, sumAll } from '../../model/expression/build.js';
import { apply, literal, namesIn, symbol, type Expr } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import { memoize, variantOf, type System } from '../../model/system.js';
import { sum } from '../../sum.js';
import { hasGrowth } from '../algebra/growth.js';
import { largest, pick, range, type Vector } from '../algebra/matrix.js';
import { SparseLU } from '../algebra/sparse-lu.js';
import { scaledDifference, stronglyConnected } from '../algebra/sparse.js';
import { sourcesOf } from '../terms/moves.js';
import { activeLaws, conservedTotals, typicalState } from './conservation.js';
import { Dynamics, type Population } from './dynamics.js';
import { withoutInert } from './inert.js';
import { structureOf } from './structure.js';

/** A power of 2, so that scaling by it is exact. */
export const SCALE = 2 ** 40;
/** A share of the population that leaves the first cases as they are. */
const FEW = 0.01;

export const SHARES_NEED =
  'A population that grows or shrinks for ever has an R0 only at order 1, and if every rate is in ' +
  'proportion to its size, as beta * S * I / N is. With mass action, beta * S * I, it has none.';

/** The sets of active compartments that moves link, and in which the uninfected become infected. */
function hostGroups(system: System): number[][] {
  const [{ equations, healthy, isActive, isInfected }, sources] = [
    structureOf(system),
    sourcesOf(system),
  ];
  const links = sources.map((): number[] => []);
  sources.forEach((list, i) => {
    for (const j of isActive(i) ? list.filter(isActive) : []) {
      links[i].push(j);
      links[j].push(i);
    }
  });
  const isEntry = (i: number): boolean => isInfected(i) && !sources[i].every(isInfected);
  const groups = stronglyConnected(links).filter((group) => group.some(isEntry));
  if (groups.length > 0) return groups;
  // With the susceptible eliminated, the population is a compartment that the cases depend on.
  const names = new Set(namesIn(pick(equations, system.infected)).map(({ name }) => name));
  return [healthy.filter((i) => names.has(system.compartments[i]))];
}

/** Whether the rates keep their proportion to the state when it is scaled. */
function isHomogeneous(dynamics: Dynamics, scale: number): boolean {
  const { active } = dynamics.structure;
  const x = typicalState(dynamics, active);
  const at = (size: number): Vector => x.map((value) => (value / dynamics.scale) * size);
  const [own, scaled] = [dynamics.rates(at(1)), dynamics.rates(at(scale))];
  return active.every(
    (i) => Math.abs(scaled.value[i] / scale - own.value[i]) <= 1e-9 * own.gross[i],
  );
}

/** Whether the uninfected have rates in proportion to their number, and grow or die out. */
function isExponential(dynamics: Dynamics, members: Vector): boolean {
  const { healthy } = dynamics.structure;
  const x = typicalState(dynamics, healthy);
  const { value, gross } = dynamics.rates(x);
  const isBalanced = Math.abs(sum(pick(value, members))) <= 1e-13 * sum(pick(gross, members));
  if (isBalanced || !isHomogeneous(dynamics, SCALE)) return false;
  const slopes = dynamics.sparseJacobian(x, healthy, healthy);
  if (hasGrowth(slopes)) return true;
  const margin = 1e-9 * largest(slopes.map(({ values }) => largest(values)));
  const identity = range(slopes.length).map((i) => ({ indices: [i], values: [1] }));
  const decays = SparseLU.ofMMatrix(scaledDifference(-margin, identity, slopes)) !== undefined;
  return decays && isHomogeneous(dynamics, 1 / SCALE);
}

/** N′ / N, without the flows that cancel in it. */
function growthOf(system: System, members: Vector): Expr {
  const { compartments, flows = [], unbalanced, expand } = system;
  const isMember = new Set(members);
  const ofFlows = flows.map(({ change, amounts, rate }) => {
    const own = [...change].filter(([i]) => isMember.has(i));
    const net = sumAll(own.map(([i, by]) => amounts?.get(i) ?? literal(by)));
    return multiply(net, expand(rate));
  });
  const ofEquations = members.flatMap((i) =>
    unbalanced.has(i) ? structureOf(system).equations[i] : [],
  );
  // Dividing by the sum, which is 1, makes it a conserved total and not an attracting one.
  const total = sumAll(members.map((i) => symbol(compartments[i])));
  const growth = divide(sumAll([...ofFlows, ...ofEquations]), total);
  // The slopes of that quotient cancel out of sight, and their rounding errors would hide the totals of
  // groups that grow alike. Adding and taking away g log N gives them their gross size, g / N.
  const gross = multiply(growth, apply('log', total));
  return add(growth, subtract(gross, gross));
}

/** The compartments that add up to a model's population, and the same in sets between which nobody moves. */
export const hostsOf = (system: System): Pick<Population, 'groups' | 'members'> =>
  memoize(system, 'hosts', () => {
    const groups = hostGroups(system);
    return { groups, members: groups.flat().sort((a, b) => a - b) };
  });

/** The dynamics of the shares, unless nobody is there. */
function inShares(dynamics: Dynamics): Dynamics | undefined {
  const { calculator, scenario: counts, system, time } = dynamics;
  const { groups, members } = hostsOf(system);
  const size = sum(members.map((i) => counts.initial[i]));
  if (!(size > 0)) return undefined;
  const growth = memoize(system, 'growth', () => growthOf(system, members));
  const { equations, isActive } = dynamics.structure;
  const shares = variantOf(system, 'shares', () => ({
    equations: equations.map((rate, i) =>
      isActive(i) ? subtract(rate, multiply(growth, symbol(system.compartments[i]))) : rate,
    ),
  }));
  structureOf(shares, system);
  const scenario = { ...counts, system: shares, initial: counts.initial.map((x) => x / size) };
  return new Dynamics(calculator, scenario, time, { counts, groups, members, growth });
}

/** The same if all rates are in proportion to the population, whether or not it changes without infection. */
export const sharesIfHomogeneous = (dynamics: Dynamics): Dynamics | undefined =>
  isHomogeneous(dynamics, SCALE) && isHomogeneous(dynamics, 1 / SCALE)
    ? inShares(dynamics)
    : undefined;

/** The dynamics in numbers. A few cases that never infect change nothing unless they count in a total. */
function inNumbers(calculator: Calculator, scenario: Scenario, time?: number): Dynamics {
  const [narrowed, initial] = [withoutInert(scenario), [...scenario.initial]];
  const dynamics = new Dynamics(calculator, narrowed, time);
  if (narrowed === scenario) return dynamics;
  const { healthy, isInfected } = dynamics.structure;
  const inert = scenario.system.infected.filter((i) => !isInfected(i));
  const matters =
    sum(pick(initial, inert)) > FEW * sum(pick(initial, hostsOf(scenario.system).members)) ||
    activeLaws(dynamics, conservedTotals(dynamics, healthy, initial)).length > 0;
  return matters ? dynamics : new Dynamics(calculator, scenario, time);
}

/** A scenario's dynamics, or those of its shares where its population grows or shrinks for ever. */
export function dynamicsOf(calculator: Calculator, counts: Scenario, time?: number): Dynamics {
  const dynamics = inNumbers(calculator, counts, time);
  const { system, orders } = dynamics.scenario;
  // A Caputo derivative has no quotient rule.
  if (system.infected.length === 0 || orders.some((order) => order !== 1)) return dynamics;
  return (isExponential(dynamics, hostsOf(system).members) && inShares(dynamics)) || dynamics;
}
