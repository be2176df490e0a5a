// Builds each stochastic method inside the core.
import type { Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import { layOutBlocks, SMALL_MODEL } from './blocks.js';
import { Breakpoints } from './breakpoints.js';
import type { Pointer } from './core.js';
import { compileJump } from './jump.js';
import { blockSums, fedCompartments, guardedRates, termsOf, varyInTime } from './flow-rates.js';
import { packChanges, packLists, writeLists, type Changes } from './lists.js';
import type { Machine } from './machine.js';
import { compileRoutine, linkRoutine, writeSchedule } from './program.js';
import { cached } from './routines.js';
import { NONE, type SamplerCore } from './sampler-core.js';

export type SamplerName = 'gillespie' | 'dtmc' | 'tau-leap' | 'sde' | 'sde-log';

/** Which sampler to use, and on what. */
export interface SamplingPlan {
  readonly method: SamplerName;
  readonly scenario: Scenario;
  readonly from: number;
  readonly until: number;
  readonly times: Float64Array;
  /** The seed, as four numbers of 32 bits. */
  readonly key: readonly number[];
  /** The number of equal steps, where the step is fixed. */
  readonly steps?: number;
  readonly maxSteps: number;
}

export interface Sampler {
  readonly path: Pointer;
  readonly sampler: Pointer;
}

const coreOf = (machine: Machine): SamplerCore => machine.core as SamplerCore;

function createPath(machine: Machine, plan: SamplingPlan, state = plan.scenario.initial): Pointer {
  const { scenario, from, times } = plan;
  const [x, outputs, key] = [state, times, plan.key].map((values) => machine.write(values));
  const size = scenario.initial.length;
  return coreOf(machine).createPath(size, state.length, x, from, outputs, times.length, key);
}

function createFlows(machine: Machine, { count, targets, amounts }: Changes): Pointer {
  return coreOf(machine).createFlows(count, writeLists(machine, targets), machine.write(amounts));
}

function createBlocked(machine: Machine, plan: SamplingPlan): Sampler {
  const [core, { scenario }] = [coreOf(machine), plan];
  const { system, initial } = scenario;
  const blocks = cached(scenario, 'blocks', (layout) => layOutBlocks(system, layout));
  const state = new Float64Array(blocks.length);
  state.set(initial);
  blocks.totals.forEach((total, k) => {
    for (const [i, weight] of total) state[initial.length + k] += weight * initial[i];
  });
  const path = createPath(machine, plan, state);
  const flows = createFlows(machine, blocks.changes);
  const rates = linkRoutine(machine, blocks.program, scenario);
  let window = NONE;
  if (blocks.window) {
    const { schedules, hubs } = blocks.window;
    const tables = schedules.map((name) =>
      writeSchedule(machine, scenario.schedules.get(name) as Schedule),
    );
    window = core.createWindow(
      path,
      machine.write(tables),
      tables.length,
      machine.write(hubs),
      hubs.length,
    );
  }
  const readers = writeLists(machine, blocks.readers);
  return {
    path,
    sampler: core.createBlocked(path, flows, rates, blocks.blockSize, readers, window),
  };
}

function createExact(machine: Machine, plan: SamplingPlan): Sampler {
  const { scenario } = plan;
  const { flows = [] } = scenario.system;
  const { program } = cached(scenario, 'jump', (layout) => {
    const rates = guardedRates(scenario.system, true);
    const suits =
      Math.max(flows.length, layout.variables.size) <= SMALL_MODEL && !varyInTime(rates, layout);
    return { program: suits ? compileJump(flows, rates, layout) : undefined };
  });
  if (!program) return createBlocked(machine, plan);
  const path = createPath(machine, plan);
  return {
    path,
    sampler: coreOf(machine).createDirect(
      path,
      linkRoutine(machine, program, scenario),
      flows.length,
    ),
  };
}

function createStepped(machine: Machine, plan: SamplingPlan): Sampler {
  const [core, { method, scenario, from, until, steps }] = [coreOf(machine), plan];
  const { flows: all = [] } = scenario.system;
  const { program, changes, varies } = cached(scenario, method, (layout) => {
    const rates = guardedRates(scenario.system, true);
    return {
      program: compileRoutine(method === 'dtmc' ? blockSums(rates) : rates, layout),
      changes: packChanges(all.map(({ change }) => change)),
      varies: varyInTime(rates, layout),
    };
  });
  const path = createPath(machine, plan);
  const flows = createFlows(machine, changes);
  const rates = linkRoutine(machine, program, scenario);
  if (steps === undefined) {
    const exprs = all.map(({ rate }) => rate);
    const { pointer } = new Breakpoints(machine, scenario, 'rates', exprs, from, until);
    return { path, sampler: core.createAdaptiveLeaps(path, flows, rates, pointer, varies) };
  }
  const sampler =
    method === 'dtmc'
      ? core.createDtmc(path, steps, flows, rates, varies)
      : core.createFixedLeaps(path, steps, flows, rates);
  return { path, sampler };
}

function createDiffusion(machine: Machine, plan: SamplingPlan): Sampler {
  const [core, { method, scenario, steps = 0 }] = [coreOf(machine), plan];
  const { system } = scenario;
  const { program, targets, counts, fed } = cached(scenario, method, (layout) => {
    const terms = termsOf(system);
    const { rates, directions } = terms;
    const amounts = directions.flatMap((direction) => [...direction.values()]);
    return {
      program: compileRoutine([...rates, ...amounts], layout),
      targets: packLists(directions.map((direction) => direction.keys())),
      counts: [rates.length, directions.length] as const,
      fed: method === 'sde-log' && fedCompartments(terms, system.compartments).map(Number),
    };
  });
  const path = createPath(machine, plan);
  const routine = linkRoutine(machine, program, scenario);
  const terms = core.createTerms(routine, ...counts, writeLists(machine, targets), !system.noise);
  const sampler = fed
    ? core.createLogEuler(path, steps, terms, machine.write(fed))
    : core.createEulerMaruyama(path, steps, terms, system.flows !== undefined);
  return { path, sampler };
}

export const SAMPLERS: Record<SamplerName, (machine: Machine, plan: SamplingPlan) => Sampler> = {
  gillespie: createExact,
  dtmc: createStepped,
  'tau-leap': createStepped,
  sde: createDiffusion,
  'sde-log': createDiffusion,
};
