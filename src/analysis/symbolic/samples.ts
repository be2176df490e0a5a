// The parameters at which formulas are found and checked. The call's own may be special, as a rate of 0
// is, so the algebra is guided by random ones nearby, at which nothing cancels by chance.
import { namesIn } from '../../model/expression/tree.js';
import { isSchedule } from '../../model/schedule.js';
import { largest, pseudoRandom, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { kindOf } from '../equilibria/describe.js';
import { findEquilibria } from '../equilibria/search.js';
import { attempt, refuse } from '../refusal.js';
import { findDiseaseFree, type DiseaseFree } from '../reproduction/disease-free.js';
import { nextGeneration, type Generation } from '../reproduction/next-generation.js';
import type { Study } from '../study.js';

type Values = ReadonlyMap<string, number>;

/** The R0 to which the guide is raised, so that it has an endemic state. */
const RAISED_R0 = 2.7;

/** The numerical analysis at one set of parameters. */
export class Sample {
  readonly diseaseFree: DiseaseFree | null;
  readonly generation: Generation | null;

  constructor(
    private readonly study: Study,
    readonly dynamics: Dynamics,
    /** The isolated endemic equilibria, if they are known. */
    private found?: Vector[],
  ) {
    const free = (this.diseaseFree = attempt(() => findDiseaseFree(dynamics)));
    this.generation = free && attempt(() => nextGeneration(dynamics, free.state));
  }

  get r0(): number {
    return this.generation?.r0 ?? NaN;
  }

  /** The isolated endemic equilibria. */
  get endemic(): Vector[] {
    const { dynamics, diseaseFree, study } = this;
    const report = (): void => study.progress.checkCancelled();
    return (this.found ??= findEquilibria(dynamics, diseaseFree?.state, { report })
      .steadyStates.filter(({ spectrum }) => spectrum.continuum.length === 0)
      .map(({ state }) => state)
      .filter((state) => kindOf(dynamics, state) === 'endemic'));
  }

  /** Those that have the same compartments empty as `x`. */
  endemicLike(x: Vector): Vector[] {
    const { active } = this.dynamics.structure;
    return this.endemic.filter((state) => active.every((i) => state[i] > 0 === x[i] > 0));
  }

  valueOf(name: string): number {
    return this.dynamics.scenario.values.get(name) ?? this.dynamics.time;
  }
}

export interface Samples {
  /** At the call's parameters. */
  readonly given: Sample;
  /** At random ones, with R0 above 1 if a parameter can take it there. */
  readonly guide: Sample;
  /** Those two, and one more at random. */
  readonly all: readonly Sample[];
  /** The parameters that do not follow from others. */
  readonly independent: readonly string[];
  /** Those that cannot change at all without a jump in the results, as deaths that balance births. */
  readonly held: readonly string[];
}

/** Whether a sample at nearly the given parameters has nearly the given results. */
function isNear(given: Sample, other: Sample): boolean {
  const [a, b] = [given.diseaseFree?.state, other.diseaseFree?.state];
  if (!a) return true;
  if (!b || other.dynamics.structure !== given.dynamics.structure) return false;
  const isSameR0 = !given.generation || Math.abs(other.r0 - given.r0) <= 1e-3 * (1 + given.r0);
  return isSameR0 && largest(a.map((x, i) => x - b[i])) <= 1e-3 * largest(a);
}

export function samplesOf(study: Study, dynamics: Dynamics, endemic: Vector[]): Samples {
  const given = new Sample(study, dynamics, endemic);
  const samples = samplesNear(study, given, () => true);
  // Deaths from the disease of more than 0 may leave a closed population with no endemic state.
  const isLost = endemic.length > 0 && samples.guide.endemic.length === 0;
  return isLost ? samplesNear(study, given, (near) => near.endemic.length > 0) : samples;
}

/** A parameter is held unless the results stay near the given ones, and pass `isAlike`. */
function samplesNear(study: Study, given: Sample, isAlike: (near: Sample) => boolean): Samples {
  const { system, scenario, structure } = given.dynamics;
  const sampleAt = (values: Values): Sample | null =>
    attempt(() => new Sample(study, study.dynamics(study.scenarioWith(values))));
  // Values only fall, so that a share stays below 1.
  const moved = (values: Values, by: number, draw: number): Map<string, number> =>
    new Map(
      [...values].map(([name, value], i) => {
        const step = by * (0.2 + pseudoRandom(i, draw));
        return [name, value === 0 ? step / 10 : value * (1 - step)];
      }),
    );
  const independent = [...system.parameters]
    .filter(
      ([name, own]) =>
        study.inputs.parameters.has(name) || isSchedule(own) || namesIn(own).length === 0,
    )
    .map(([name]) => [name, scenario.values.get(name) as number] as const);
  const canMove = (values: Values): boolean => {
    const near = sampleAt(moved(values, 1e-7, 0));
    return near !== null && isNear(given, near) && isAlike(near);
  };
  let free = new Map(independent);
  if (!canMove(free)) {
    free = new Map();
    for (const [name, value] of independent) if (!canMove(free.set(name, value))) free.delete(name);
  }

  let values = moved(free, 0.1, 1);
  const required = (sample: Sample | null): Sample =>
    sample ?? refuse('the model cannot be analysed at other values of its parameters');
  let guide = required(sampleAt(values));
  const transmitting = new Set(namesIn(structure.newInfections ?? []).map(({ name }) => name));
  const factors = [...free.keys()].sort((a, b) => +transmitting.has(b) - +transmitting.has(a));
  for (let round = 0; round < 4 && guide.r0 > 0 && guide.r0 < 1.5; round++) {
    const scaled = (name: string, by: number): Map<string, number> =>
      new Map(values).set(name, by * (values.get(name) as number));
    const elasticities = factors.map(
      (name) => Math.log((sampleAt(scaled(name, 0.5))?.r0 ?? NaN) / guide.r0) / Math.log(0.5) || 0,
    );
    const most = Math.max(0, ...elasticities.filter(Number.isFinite));
    const name = factors[elasticities.findIndex((it) => it > 0.999 * most && it < Infinity)];
    const raised = most > 0.01 && scaled(name, (RAISED_R0 / guide.r0) ** (1 / most));
    const next = raised && sampleAt(raised);
    if (!next || !(next.r0 > guide.r0)) break;
    [values, guide] = [raised, next];
  }
  return {
    given,
    guide,
    all: [given, guide, required(sampleAt(moved(values, 0.05, 2)))],
    independent: independent.map(([name]) => name),
    held: independent.map(([name]) => name).filter((name) => !free.has(name)),
  };
}
