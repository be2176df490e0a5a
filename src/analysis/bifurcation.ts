import { checkLimit } from '../limits.js';
import { orderByName } from '../model/order.js';
import type { Model } from '../model/spec.js';
import { byName, groupingOf } from '../simulate/result.js';
import { withCalculator } from '../engine/calculator.js';
import { pick, range, pseudoRandom } from './algebra/matrix.js';
import type { JudgedPoint } from './branches/bifurcation-points.js';
import { centreManifold } from './branches/centre-manifold.js';
import type { Point } from './branches/curve.js';
import { Diagram } from './branches/diagram.js';
import { kindOf } from './equilibria/describe.js';
import { ANALYSIS_LIMITS } from './limits.js';
import type { BifurcationOptions } from './options.js';
import { RANGE_OPTIONS, readRange, type ParameterRange } from './parameter-range.js';
import { caveatsOnR0, reproductionNumber } from './r0.js';
import { attempt, refuse } from './refusal.js';
import { findDiseaseFree } from './reproduction/disease-free.js';
import { nextGeneration } from './reproduction/next-generation.js';
import type { Bifurcation, BifurcationPoint, Branch, CentreManifold } from './result.js';
import { Study } from './study.js';

/** With no range given, the diagram goes up to this many times the parameter's value. */
const REACH = 3;
/** The number of parts of the range, in each of which a search looks for branches to follow. */
const SEARCHES = 10;

const r0At = ({ dynamics }: Point): number | null => attempt(() => reproductionNumber(dynamics));

function describeBranch(points: readonly JudgedPoint[], names: readonly string[]): Branch {
  const { dynamics, state } = points[0];
  return {
    kind: kindOf(dynamics, state),
    values: Float64Array.from(points, ({ value }) => value),
    series: byName(
      names,
      names.map((_, i) => Float64Array.from(points, (point) => point.state[i])),
    ),
    stability: points.map(({ stability }) => stability),
    r0: points.map(r0At),
  };
}

/** The direction at a branch point of the disease-free state, if R0 is 1 there. */
function directionAt(
  study: Study,
  { cells, min, max }: ParameterRange,
  { dynamics, state, value }: Point,
): CentreManifold | null {
  const diseaseFree = findDiseaseFree(dynamics);
  if (diseaseFree.state.some((x, i) => Math.abs(x - state[i]) > 1e-6 * x)) return null;
  const generation = nextGeneration(dynamics, diseaseFree.state);
  const parameters = new Map(study.inputs.parameters);
  for (const cell of cells) parameters.set(cell, value);
  const invasion = { dynamics, inputs: { ...study.inputs, parameters }, diseaseFree, generation };
  if (cells.every((cell) => dynamics.system.parameters.has(cell)))
    return centreManifold(
      invasion,
      cells.map((cell) => [cell, 1]),
    );
  // A tape has no slope in one cell of a matrix that is data.
  const step = 1e-5 * (value || max - min);
  const [below, above] = [-step, step].map((by) =>
    reproductionNumber(study.vary(cells, value + by)),
  );
  return centreManifold(invasion, (above - below) / (2 * step));
}

function draw(study: Study): Bifurcation {
  const span = readRange(study, REACH);
  const { parameter, min, max, current } = span;
  const { compartments, infected } = study.system;
  const { orders } = study.scenario;
  const remedy = 'Merge groups, or find where R0 is 1 with "threshold".';
  checkLimit(
    compartments.length,
    ANALYSIS_LIMITS.dense,
    'compartments in a bifurcation analysis',
    remedy,
  );
  const diagram = new Diagram(study, span);
  // Round values of a parameter are often special ones, so the searches avoid them.
  const shares = [
    ...range(SEARCHES).map((k) => (k + 0.2 + 0.6 * pseudoRandom(k, 0)) / SEARCHES),
    0.00317,
    0.99683,
  ];
  const values = shares.map((share) => min + share * (max - min));
  if (current > min && current < max)
    values.push(current * (1 + 1e-4 * (current < (min + max) / 2 === current > 0 ? 1 : -1)));
  const reasons: string[] = [];
  values.forEach((value, k) =>
    attempt(() => diagram.searchAt(value, k / (values.length + 1)), reasons),
  );
  if (reasons.length === values.length) refuse(reasons[0]);
  // A branch that joins two others can lie wholly between the values that were searched.
  const junctions = diagram.branches
    .flatMap(({ judged }) =>
      judged.filter(({ crossing }) => crossing?.kind === 'branch-point').map(({ value }) => value),
    )
    .sort((a, b) => a - b);
  for (let k = 1; k < junctions.length; k++) {
    const [low, high] = [junctions[k - 1], junctions[k]];
    if (high - low < 1e-6 * (max - min) || values.some((value) => value > low && value < high))
      continue;
    attempt(() => diagram.searchAt((low + high) / 2, values.length / (values.length + 1)));
  }

  const branches = diagram.branches.map(({ judged }) => describeBranch(judged, compartments));
  const warnings = [
    ...study.caveats,
    ...(attempt(() =>
      caveatsOnR0(study, study.scenarioWith(span.cells.map((cell) => [cell, current]))),
    ) ?? []),
    ...diagram.warnings,
  ];
  const points = diagram.points.map((point): BifurcationPoint => {
    const {
      crossing: { kind },
      dynamics,
      value,
      state,
    } = point;
    const r0 = r0At(point);
    const isThreshold =
      kind === 'branch-point' &&
      kindOf(dynamics, state) === 'disease-free' &&
      Math.abs((r0 ?? 0) - 1) < 1e-8;
    const direction = isThreshold ? attempt(() => directionAt(study, span, point), warnings) : null;
    return { kind, value, r0, state: byName(compartments, state), ...direction };
  });
  study.progress.report(1);
  return {
    kind: 'bifurcation',
    parameter,
    min,
    max,
    branches,
    points,
    infected: pick(compartments, infected),
    order: orderByName(study.system, orders),
    ...groupingOf(study.system),
    warnings,
    name: study.model.name,
    timeUnit: study.model.timeUnit,
  };
}

/**
 * Follows the equilibria along a parameter, with their stability and the points where it changes.
 * @throws EpifracError for bad input, for rates that depend on the time, and when it is cancelled.
 */
export function bifurcation<C extends string>(
  model: Model<C>,
  options: BifurcationOptions<NoInfer<C>>,
): Bifurcation<C> {
  return withCalculator(
    (calculator) => draw(new Study(calculator, model, options, RANGE_OPTIONS)) as Bifurcation<C>,
  );
}
