import type { Model } from '../model/spec.js';
import { byName } from '../simulate/result.js';
import { withCalculator } from '../engine/calculator.js';
import { pick, type Vector } from './algebra/matrix.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { describeEquilibrium, orderByName } from './equilibria/describe.js';
import { findEquilibria } from './equilibria/search.js';
import type { AnalyzeOptions } from './options.js';
import { attempt } from './refusal.js';
import { notesOn, warningsOn } from './remarks.js';
import { findDiseaseFree, type DiseaseFree } from './reproduction/disease-free.js';
import { r0Formula } from './reproduction/formula.js';
import { nextGeneration, typeReproduction } from './reproduction/next-generation.js';
import { outbreakProbability } from './reproduction/outbreak.js';
import { elasticities } from './reproduction/sensitivity.js';
import type { Analysis } from './result.js';
import { Study } from './study.js';

type Remarks = Pick<Analysis, 'notes' | 'warnings'>;

type Findings = Omit<Analysis, keyof Remarks | 'kind' | 'order'>;

const nothing = (): Findings => ({
  r0: null,
  r0Formula: null,
  diseaseFree: null,
  nextGeneration: null,
  typeReproduction: {},
  sensitivity: {},
  outbreakProbability: null,
  equilibria: [],
});

function describeReproduction(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  { notes, warnings }: Remarks,
): Partial<Findings> {
  const { state } = diseaseFree;
  const generation = nextGeneration(dynamics, state);
  const { F, V, K, r0, infected } = generation;
  const compartments = pick(dynamics.system.compartments, infected);
  return {
    r0,
    r0Formula: attempt(() => r0Formula(dynamics, state, generation), notes),
    nextGeneration: { compartments, F, V, K },
    typeReproduction: byName(compartments, typeReproduction(K)),
    sensitivity: elasticities(study, dynamics, diseaseFree, generation, warnings),
    outbreakProbability: attempt(() => outbreakProbability(dynamics, state, generation), notes),
  };
}

function describeModel(
  study: Study,
  dynamics: Dynamics,
  orders: Vector,
  remarks: Remarks,
): Findings {
  const { notes, warnings } = remarks;
  const found = attempt(() => findDiseaseFree(dynamics), warnings);
  if (found?.repels) {
    warnings.push(
      'The disease-free state is unstable even without infection, so R0 may not decide invasion.',
    );
  }
  const reproduction =
    found && attempt(() => describeReproduction(study, dynamics, found, remarks), warnings);
  const { steadyStates, incomplete } = findEquilibria(dynamics, found?.state, study.progress);
  if (incomplete)
    warnings.push('The search for equilibria stopped at its limit. There may be more.');
  const findings = {
    ...nothing(),
    ...reproduction,
    diseaseFree: found && {
      state: byName(dynamics.system.compartments, found.state),
      unique: found.problem.laws.length === 0,
    },
    equilibria: steadyStates.map((rest) => describeEquilibrium(dynamics, rest, orders)),
  };
  notes.unshift(...notesOn(dynamics.system, findings));
  warnings.push(...warningsOn(findings));
  return findings;
}

/**
 * Finds a model's R0, its equilibria and their stability, with the working. What the model does not
 * have is null or empty, and `warnings` says why.
 * @throws EpifracError for bad input, and when it is cancelled.
 */
export function analyze<C extends string>(
  model: Model<C>,
  options?: AnalyzeOptions<NoInfer<C>>,
): Analysis<C> {
  return withCalculator((calculator) => {
    const study = new Study(calculator, model, options, []);
    const [{ compartments }, { orders }] = [study.system, study.scenario];
    const remarks: Remarks = { notes: [], warnings: [...study.caveats] };
    const dynamics = attempt(() => study.dynamics(), remarks.warnings);
    const findings = dynamics ? describeModel(study, dynamics, orders, remarks) : nothing();
    study.progress.report(1);
    return {
      kind: 'analysis',
      ...findings,
      order: orderByName(compartments, orders),
      ...remarks,
      name: model.name,
      timeUnit: model.timeUnit,
    } as Analysis<C>;
  });
}
