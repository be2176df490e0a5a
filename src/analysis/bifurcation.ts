import { checkLimit } from '../limits.js';
import { orderByName } from '../model/order.js';
import type { Model } from '../model/spec.js';
import { brief } from '../model/wording.js';
import { byName, groupingOf } from '../simulate/result.js';
import { withCalculator } from '../engine/calculator.js';
import { pick, range, pseudoRandom, type Vector } from './algebra/matrix.js';
import { Curve, type Point } from './branches/curve.js';
import { DiseaseFreeCurve } from './branches/disease-free-curve.js';
import { judgeCurve, type JudgedPoint } from './branches/bifurcation-points.js';
import { follow, liesOn } from './branches/trace.js';
import { kindOf } from './equilibria/describe.js';
import { supportOf } from './equilibria/log-system.js';
import { findEquilibria } from './equilibria/search.js';
import { ANALYSIS_LIMITS } from './limits.js';
import type { BifurcationOptions } from './options.js';
import { RANGE_OPTIONS, readRange, type ParameterRange } from './parameter-range.js';
import { reproductionNumber } from './r0.js';
import { attempt, refuse } from './refusal.js';
import { findDiseaseFree } from './reproduction/disease-free.js';
import type { Bifurcation, Branch } from './result.js';
import { Study } from './study.js';

/** With no range given, the diagram goes up to this many times the parameter's value. */
const REACH = 3;
/** The number of parts of the range, in each of which a search looks for branches to follow. */
const SEARCHES = 10;

/** Traces each branch once, from whichever of its equilibria is found first. */
class Diagram {
  readonly branches: { curve: Curve; points: JudgedPoint[] }[] = [];
  readonly warnings = new Set<string>();
  private share = 0;
  private readonly tick = (): void => this.study.progress.report(this.share);

  constructor(
    private readonly study: Study,
    private readonly span: ParameterRange,
    private readonly orders: Vector,
  ) {}

  searchAt(value: number, share: number): void {
    const { study, span } = this;
    this.share = share;
    const dynamics = study.vary(span.cells, value);
    const diseaseFree = attempt(() => findDiseaseFree(dynamics).state) ?? undefined;
    const { steadyStates, incomplete } = findEquilibria(dynamics, diseaseFree, {
      report: this.tick,
    });
    if (incomplete)
      this.warnings.add(
        'The search for equilibria stopped at its limit. There may be more branches.',
      );
    for (const { state, spectrum } of steadyStates) {
      const isolated = spectrum.continuum.length === 0;
      if (isolated) this.trace(new Curve(study, span, supportOf(dynamics, state)), value, state);
      else if (state === diseaseFree) this.trace(new DiseaseFreeCurve(study, span), value, state);
      else this.warnings.add('A continuum of equilibria is left out, since it is not a curve.');
    }
  }

  private trace(curve: Curve, value: number, state: Vector): void {
    const { branches, warnings, tick } = this;
    const place = curve.placeOf(value, state);
    const isAlike = (other: Curve): boolean =>
      other.constructor === curve.constructor && other.face.join() === curve.face.join();
    if (branches.some((branch) => isAlike(branch.curve) && liesOn(branch.points, place))) return;
    if (branches.length === ANALYSIS_LIMITS.branches) {
      warnings.add(`Only the first ${branches.length} branches are followed.`);
      return;
    }
    const seed = curve.correct(place, 0);
    if (!seed) return;
    const ahead = follow(curve, seed, 1, tick);
    const behind = ahead.end === 'loop' ? undefined : follow(curve, seed, -1, tick);
    for (const path of [behind, ahead]) {
      if (path?.end !== 'lost') continue;
      const last = brief((path.points.at(-1) ?? seed).value);
      warnings.add(`A branch could not be followed past ${this.span.parameter} = ${last}.`);
    }
    const points = [...(behind?.points.toReversed() ?? []), seed, ...ahead.points];
    branches.push({ curve, points: judgeCurve(curve, points, this.orders, tick) });
  }
}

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
  const diagram = new Diagram(study, span, orders);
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
    .flatMap(({ points }) =>
      points.filter(({ pointKind }) => pointKind === 'branch-point').map(({ value }) => value),
    )
    .sort((a, b) => a - b);
  for (let k = 1; k < junctions.length; k++) {
    const [low, high] = [junctions[k - 1], junctions[k]];
    if (high - low < 1e-6 * (max - min) || values.some((value) => value > low && value < high))
      continue;
    attempt(() => diagram.searchAt((low + high) / 2, values.length / (values.length + 1)));
  }
  if (diagram.branches.length === 0)
    diagram.warnings.add('The search found no equilibrium in this range.');

  const branches = diagram.branches.map(({ points }) => describeBranch(points, compartments));
  const points = diagram.branches
    .flatMap((branch) => branch.points)
    .flatMap((point) => {
      const { pointKind: kind, value, state } = point;
      return kind ? [{ kind, value, r0: r0At(point), state: byName(compartments, state) }] : [];
    });
  study.progress.report(1);
  return {
    kind: 'bifurcation',
    parameter,
    min,
    max,
    branches,
    points: points.sort((a, b) => a.value - b.value),
    infected: pick(compartments, infected),
    order: orderByName(study.system, orders),
    ...groupingOf(study.system),
    warnings: [...study.caveats, ...diagram.warnings],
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
