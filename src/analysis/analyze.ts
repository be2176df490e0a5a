import { orderByName } from '../model/order.js';
import type { Model } from '../model/spec.js';
import { byName, groupingOf } from '../simulate/result.js';
import { withCalculator } from '../engine/calculator.js';
import { pick, type Vector } from './algebra/matrix.js';
import { transcriticalPoint } from './branches/transcritical.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { describeEquilibrium } from './equilibria/describe.js';
import { declineCaveat } from './equilibria/endemic.js';
import { findEquilibria } from './equilibria/search.js';
import { endemicElasticities } from './equilibria/sensitivity.js';
import { ANALYSIS_LIMITS } from './limits.js';
import type { AnalyzeOptions } from './options.js';
import { caveatsOnR0 } from './r0.js';
import { attempt } from './refusal.js';
import { notesOn, remarkOnGeneration, warningsOnEquilibria } from './remarks.js';
import { denseGeneration, typeReproduction } from './reproduction/dense-generation.js';
import { findDiseaseFree, type DiseaseFree } from './reproduction/disease-free.js';
import { r0Formula } from './reproduction/formula.js';
import { dominantModes } from './reproduction/modes.js';
import { nextGeneration } from './reproduction/next-generation.js';
import { outbreakProbability } from './reproduction/outbreak.js';
import { elasticities } from './reproduction/sensitivity.js';
import { sharesOf } from './reproduction/shares.js';
import { numberAtStart } from './reproduction/start.js';
import type { Analysis } from './result.js';
import { describeSeason } from './season/describe.js';
import { isSeasonal } from './season/r0.js';
import { Study } from './study.js';
import { analyzeSymbolically } from './symbolic/symbolic.js';

type Remarks = Pick<Analysis, 'notes' | 'warnings'>;

type Findings = Omit<Analysis, keyof Remarks | 'kind' | 'order'>;

const { dense } = ANALYSIS_LIMITS;

const nothing = (): Findings => ({
  r0: null,
  r0Formula: null,
  diseaseFree: null,
  nextGeneration: null,
  typeReproduction: {},
  sensitivity: {},
  shares: {},
  outbreakProbability: null,
  transcritical: null,
  equilibria: [],
});

function describeReproduction(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  remarks: Remarks,
): Partial<Findings> {
  const { notes, warnings } = remarks;
  const { state } = diseaseFree;
  const generation = nextGeneration(dynamics, state);
  const modes = dominantModes(generation);
  const atStart = numberAtStart(dynamics, diseaseFree, generation, modes, remarks);
  remarkOnGeneration(dynamics, diseaseFree, generation, notes);
  const found = {
    r0: generation.r0,
    sensitivity: elasticities(study, dynamics, diseaseFree, generation, modes, warnings),
    shares: sharesOf(dynamics.system, generation, modes, notes),
  };
  if (generation.infected.length > dense) {
    notes.push(
      `The matrices F, V and K are left out with more than ${dense} infected compartments.`,
    );
    return found;
  }
  const matrices = denseGeneration(generation);
  const { F, V, K, infected } = matrices;
  const compartments = pick(dynamics.system.compartments, infected);
  return {
    ...found,
    nextGeneration: { compartments, F, V, K },
    ...(dynamics.size <= dense && {
      r0Formula: attempt(() => r0Formula(dynamics, state, matrices), notes),
      transcritical: attempt(
        () => transcriticalPoint(study, dynamics, diseaseFree, generation, found.sensitivity),
        notes,
      ),
      typeReproduction: byName(compartments, typeReproduction(K)),
      outbreakProbability: attempt(
        () => outbreakProbability(dynamics, diseaseFree, generation, atStart, notes),
        notes,
      ),
    }),
  };
}

function describeModel(
  study: Study,
  dynamics: Dynamics,
  orders: Vector,
  remarks: Remarks,
): Findings {
  const { notes, warnings } = remarks;
  const inert = study.system.infected.filter((i) => !dynamics.structure.isInfected(i));
  if (inert.length > 0) {
    notes.push(
      `The cases in ${dynamics.names(inert)} can never infect again. They are taken for uninfected, ` +
        'and are not returned to the susceptible.',
    );
  }
  const found = attempt(() => findDiseaseFree(dynamics), warnings);
  if (found?.repels) {
    warnings.push(
      'The disease-free state is unstable even without infection, so R0 may not decide invasion.',
    );
  }
  const reproduction =
    found && attempt(() => describeReproduction(study, dynamics, found, remarks), warnings);
  const findings = {
    ...nothing(),
    ...reproduction,
    diseaseFree: found && {
      state: byName(dynamics.system.compartments, found.state),
      // Shares always add up to 1.
      unique: found.problem.laws.length <= Number(found.growth !== undefined),
      ...(found.growth !== undefined && { growth: found.growth }),
    },
  };
  if (dynamics.size > dense) {
    notes.unshift(
      `With more than ${dense} compartments, the equilibria and their stability, the formula for R0, the type ` +
        'reproduction numbers and the outbreak probability are left out. Merge groups to get them.',
    );
  } else {
    const { steadyStates, incomplete } = findEquilibria(dynamics, found?.state, study.progress);
    if (incomplete)
      warnings.push('The search for equilibria stopped at its limit. There may be more.');
    findings.equilibria = steadyStates.map((rest) => ({
      ...describeEquilibrium(dynamics, rest, orders),
      sensitivity: endemicElasticities(study, dynamics, rest, notes),
    }));
    warnings.push(...warningsOnEquilibria(dynamics.system, findings));
    if (found) warnings.push(...declineCaveat(dynamics, steadyStates));
  }
  notes.unshift(...notesOn(dynamics, findings));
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
    const study = new Study(calculator, model, options, ['season', 'symbolic']);
    const { system, orders } = study.scenario;
    const remarks: Remarks = { notes: [], warnings: [...study.caveats] };
    const isSymbolic = study.options.get('symbolic').optional((it) => it.boolean());
    const followsSeason = study.season !== undefined && isSeasonal(study.scenario);
    const dynamics = followsSeason ? null : attempt(() => study.dynamics(), remarks.warnings);
    const seasonal =
      followsSeason && attempt(() => describeSeason(study, remarks), remarks.warnings);
    const findings = dynamics
      ? describeModel(study, dynamics, orders, remarks)
      : { ...nothing(), ...seasonal };
    if (findings.r0 !== null)
      remarks.warnings.push(...caveatsOnR0(study, study.scenario, findings.r0));
    const symbolic = isSymbolic && analyzeSymbolically(study, dynamics, findings.equilibria);
    study.progress.report(1);
    return {
      kind: 'analysis',
      ...findings,
      ...(symbolic && { symbolic }),
      order: orderByName(system, orders),
      ...groupingOf(system),
      ...remarks,
      name: model.name,
      timeUnit: model.timeUnit,
    } as Analysis<C>;
  });
}
