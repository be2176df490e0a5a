import { readOrder } from '../model/order.js';
import type { Model } from '../model/spec.js';
import { list } from '../model/wording.js';
import { byName } from '../simulate/result.js';
import { withCalculator } from '../wasm/calculator.js';
import { pick, type Vector } from './algebra/matrix.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { isInfection } from './dynamics/structure.js';
import { describeEquilibrium, orderByName } from './equilibria/describe.js';
import { findEquilibria } from './equilibria/search.js';
import type { AnalyzeOptions } from './options.js';
import { attempt } from './refusal.js';
import { findDiseaseFree, type DiseaseFree } from './reproduction/disease-free.js';
import { r0Formula } from './reproduction/formula.js';
import {
  nextGeneration,
  typeReproduction,
  type Generation,
} from './reproduction/next-generation.js';
import { outbreakProbability } from './reproduction/outbreak.js';
import { elasticities } from './reproduction/sensitivity.js';
import type { Analysis } from './result.js';
import { Study } from './study.js';

type Remarks = Pick<Analysis, 'notes' | 'warnings'>;

function remarkOnGeneration(
  { system }: Dynamics,
  { F, infected }: Generation,
  notes: string[],
): void {
  const isFed = (i: number): boolean => F[infected.indexOf(i)]?.some(Boolean);
  const births = (system.flows ?? []).filter(
    (flow) =>
      flow.infection === undefined &&
      flow.from === undefined &&
      flow.to !== undefined &&
      isFed(flow.to) &&
      isInfection(flow, system.infected),
  );
  if (births.length > 0) {
    notes.push(
      `R0 counts ${list(births.map(({ label }) => label))} as a new infection. With "infection: false" ` +
        'on that flow, R0 has another value but the same threshold.',
    );
  }
}

function describeReproduction(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  { notes, warnings }: Remarks,
): Partial<Analysis> {
  const { state } = diseaseFree;
  const generation = nextGeneration(dynamics, state);
  const { F, V, K, r0, infected } = generation;
  const compartments = pick(dynamics.system.compartments, infected);
  remarkOnGeneration(dynamics, generation, notes);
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
): Partial<Analysis> {
  const { notes, warnings } = remarks;
  const found = attempt(() => findDiseaseFree(dynamics), warnings);
  const unique = found?.problem.laws.length === 0;
  if (found && !unique) {
    notes.push(
      'The disease-free state is not unique. This one keeps the initial totals, with the infected ' +
        'returned to the susceptible compartments that feed them.',
    );
  }
  if (found?.repels) {
    warnings.push(
      'The disease-free state is unstable even without infection, so R0 may not decide invasion.',
    );
  }
  const reproduction =
    found && attempt(() => describeReproduction(study, dynamics, found, remarks), warnings);
  const { rests, incomplete } = findEquilibria(dynamics, found?.state, study.progress);
  const equilibria = rests.map((rest) => describeEquilibrium(dynamics, rest, orders));

  if (incomplete)
    warnings.push('The search for equilibria stopped at its limit. There may be more.');
  if (rests.length === 0)
    warnings.push('The search found no equilibrium whose values are all 0 or more.');
  const drifting = [...new Set(equilibria.flatMap((each) => each.drifting))];
  if (drifting.length > 0) {
    notes.push(
      `No rate depends on ${list(drifting)}, which keeps changing at an equilibrium of the other ` +
        'compartments. Its initial value stands in the state.',
    );
  }
  const persists = equilibria.some(
    ({ kind, stability }) => kind === 'endemic' && stability === 'stable',
  );
  if (persists && (reproduction?.r0 ?? 1) < 1) {
    warnings.push(
      'An endemic equilibrium is stable although R0 is below 1, so an established infection can persist.',
    );
  }
  const diseaseFree = found && { state: byName(dynamics.system.compartments, found.state), unique };
  return { ...reproduction, diseaseFree, equilibria };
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
    const study = new Study(calculator, model, options, ['order']);
    const { compartments, order } = study.system;
    const orders = readOrder(study.options.get('order'), compartments, order);
    const remarks: Remarks = { notes: [], warnings: [...study.caveats] };
    const dynamics = attempt(() => study.dynamics(), remarks.warnings);
    const findings = dynamics && describeModel(study, dynamics, orders, remarks);
    study.progress.report(1);
    return {
      r0: null,
      r0Formula: null,
      diseaseFree: null,
      nextGeneration: null,
      typeReproduction: {},
      sensitivity: {},
      outbreakProbability: null,
      equilibria: [],
      ...findings,
      order: orderByName(compartments, orders),
      ...remarks,
      name: model.name,
      timeUnit: model.timeUnit,
    } as Analysis<C>;
  });
}
