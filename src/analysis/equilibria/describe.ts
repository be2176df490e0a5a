import { byName } from '../../simulate/result.js';
import { pick, range, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import type { Equilibrium, EquilibriumKind } from '../result.js';
import { cubicConditions, polynomialOf, routhTable } from '../stability/routh.js';
import type { Spectrum } from '../stability/spectrum.js';
import { criticalOrder, judge, rootsOf } from '../stability/verdict.js';

/** An equilibrium as the search finds it. */
export interface SteadyState {
  readonly state: Vector;
  readonly spectrum: Spectrum;
}

export function kindOf({ system: { infected } }: Dynamics, state: Vector): EquilibriumKind {
  if (infected.length === 0) return 'other';
  return infected.some((i) => state[i] !== 0) ? 'endemic' : 'disease-free';
}

export function describeEquilibrium(
  dynamics: Dynamics,
  { state, spectrum }: SteadyState,
  orders: Vector,
): Omit<Equilibrium, 'sensitivity'> {
  const { compartments } = dynamics.system;
  const { active, counters } = dynamics.structure;
  const isSmooth = spectrum.jacobian.rough.length === 0;
  const roots = rootsOf(spectrum);
  const setAside = isSmooth ? dynamics.size - roots.length : 0;
  const zeros = range(setAside).map(() => ({ re: 0, im: 0 }));
  const polynomial = isSmooth ? polynomialOf(roots) : undefined;
  const routh = polynomial && routhTable(polynomial);
  const isSound =
    routh?.signChanges === roots.filter(({ re }) => re > 0).length &&
    routh.table.flat().every(Number.isFinite);
  const [order, ...otherOrders] = new Set(pick(orders, active));
  const { stability, reason } = judge(dynamics, spectrum, orders);
  const columns = state.map((_, j) => active.indexOf(j));
  return {
    kind: kindOf(dynamics, state),
    state: byName(compartments, state),
    drifting: pick(compartments, dynamics.moving(state, counters)),
    isolated: spectrum.continuum.length === 0,
    jacobian: isSmooth ? spectrum.jacobian.value.map((row) => columns.map((k) => row[k] ?? 0)) : [],
    eigenvalues: [...roots.map(({ re, im }) => ({ re, im })), ...zeros].sort(
      (a, b) => b.re - a.re || b.im - a.im,
    ),
    characteristicPolynomial: polynomial ? [...polynomial, ...zeros.map(() => 0)] : [],
    setAside,
    routh: isSound ? routh : null,
    cubic:
      polynomial?.length === 4 && otherOrders.length === 0
        ? cubicConditions(roots, polynomial, order)
        : null,
    stability,
    reason,
    // Matignon's bound holds the eigenvalues fixed, but rates that use the order move them.
    criticalOrder: dynamics.system.usesOrder ? null : criticalOrder(spectrum),
  };
}
