// Builds each stochastic method inside the core.
import { layOutBlocks, SMALL_MODEL } from '../compiler/blocks.js';
import {
  blockSums,
  fedCompartments,
  guardedRates,
  termsOf,
  varyInTime,
} from '../compiler/flow-rates.js';
import { compileJump } from '../compiler/jump.js';
import { packChanges, packLists, type Changes } from '../compiler/lists.js';
import { compileRoutine } from '../compiler/program.js';
import { cached, plainEquations } from '../compiler/routines.js';
import { steepRates } from '../compiler/steep-rates.js';
import type { Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import { isCount } from '../model/system.js';
import type { Fields, Ref } from '../wasm/bindings.js';
import type { Machine } from '../wasm/machine.js';
import { writeSchedule } from './link.js';
import { Run, type RunShape, type Task } from './run.js';

export type SamplerName = keyof typeof SAMPLERS;

/** Which sampler to use, and how. */
export interface SamplerPlan {
  readonly method: SamplerName;
  /** The seed, as four numbers of 32 bits. */
  readonly key: readonly number[];
  /** The number of equal steps, where the step is fixed. */
  readonly steps?: number;
  readonly maxSteps: number;
}

/** What a builder is given. It makes the run by `start`, once it knows the length of the state. */
interface Site {
  readonly machine: Machine;
  readonly scenario: Scenario;
  readonly method: string;
  readonly steps?: number;
  start(shape: RunShape): Run;
}

/** Every expression that a sampler evaluates, expanded. */
export function sampledExprs(scenario: Scenario): Expr[] {
  const { rates, directions } = termsOf(scenario.system);
  const amounts = directions.flatMap((direction) => [...direction.values()]);
  return [...rates, ...amounts, ...plainEquations(scenario).conditions];
}

function createFlows(machine: Machine, { count, targets, amounts }: Changes): Ref<'Flows'> {
  return machine.core.createFlows(count, machine.writeIntegers(targets), machine.write(amounts));
}

function createSteps(run: Run, count: number): Ref<'Steps'> {
  const { exist } = run.watch({ key: 'samples', exprs: () => sampledExprs(run.scenario) });
  return run.machine.core.createSteps(count, exist);
}

function createBlocked({ machine, scenario, start }: Site): Ref<'Solver'> {
  const { core } = machine;
  const blocks = cached(scenario, 'blocks', (layout) => layOutBlocks(scenario.system, layout));
  const run = start({ whole: true, length: blocks.length });
  const { schedules = [], hubs = [] } = blocks.window ?? {};
  const tables = schedules.map((name) =>
    writeSchedule(machine, scenario.schedules.get(name) as Schedule),
  );
  const window = blocks.window
    ? core.createWindow(
        run.pointer,
        machine.write(tables),
        tables.length,
        machine.write(hubs),
        hubs.length,
      )
    : 0;
  const exprs = (): readonly Expr[] => plainEquations(scenario).conditions;
  const conditions = run.events && run.watch({ key: 'conditions', exprs, stateIsFixed: true });
  return core.createBlocked(
    run.pointer,
    createFlows(machine, blocks.changes),
    run.link(blocks.program),
    blocks.blockSize,
    machine.writeIntegers(blocks.readers),
    window,
    blocks.totals ? run.link(blocks.totals) : 0,
    conditions?.varies ? conditions.pointer : 0,
  );
}

function createExact(site: Site): Ref<'Solver'> {
  const { machine, scenario } = site;
  const { flows = [], events, counters, strata } = scenario.system;
  const { program } = cached(scenario, 'jump', (layout) => {
    const rates = guardedRates(scenario.system, true);
    const isSmall = Math.max(flows.length, layout.variables.size - counters) <= SMALL_MODEL;
    const isPlain = events.length === 0 && !strata?.matrices.size;
    const suits = isSmall && isPlain && !varyInTime(rates, layout);
    return { program: suits ? compileJump(flows, rates, layout) : undefined };
  });
  if (!program) return createBlocked(site);
  const run = site.start({ whole: true });
  return machine.core.createDirect(run.pointer, run.link(program), flows.length);
}

function createStepped({ machine, scenario, method, steps, start }: Site): Ref<'Solver'> {
  const [{ core }, { system }] = [machine, scenario];
  const { program, changes, varies } = cached(scenario, method, (layout) => {
    const rates = guardedRates(system, true);
    return {
      program: compileRoutine(method === 'dtmc' ? blockSums(rates) : rates, layout),
      changes: packChanges((system.flows ?? []).map(({ change }) => change)),
      varies: varyInTime(rates, layout),
    };
  });
  const run = start({ whole: true });
  const [flows, rates] = [createFlows(machine, changes), run.link(program)];
  if (steps !== undefined) {
    return method === 'dtmc'
      ? core.createDtmc(run.pointer, createSteps(run, steps), flows, rates, varies)
      : core.createFixedLeaps(run.pointer, createSteps(run, steps), flows, rates);
  }
  const times = run.watch({
    key: 'leaps',
    exprs: () => sampledExprs(scenario),
    stateIsFixed: true,
  });
  const { steep, program: bounds } = steepRates(scenario);
  const limit = bounds
    ? core.createSteepRates(
        run.pointer,
        flows,
        run.link(bounds),
        machine.write(steep),
        steep.length,
      )
    : 0;
  return core.createAdaptiveLeaps(run.pointer, flows, rates, times.pointer, times.varies, limit);
}

function createDiffusion({ machine, scenario, method, steps = 0, start }: Site): Ref<'Solver'> {
  const [{ core }, { system }] = [machine, scenario];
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
  const run = start({ positive: Boolean(fed) });
  const noisy = system.noise ? 0 : (system.flows?.length ?? 0);
  const terms = core.createTerms(
    run.link(program),
    ...counts,
    machine.writeIntegers(targets),
    noisy,
  );
  const grid = createSteps(run, steps);
  if (fed) return core.createLogEuler(run.pointer, grid, terms, machine.write(fed));
  const bounded = system.compartments.map((_, i) => Number(isCount(system, i)));
  return core.createEulerMaruyama(run.pointer, grid, terms, machine.write(bounded));
}

const SAMPLERS = {
  gillespie: createExact,
  dtmc: createStepped,
  'tau-leap': createStepped,
  sde: createDiffusion,
  'sde-log': createDiffusion,
};

/** Random runs, one after another. */
export class Sampling {
  run!: Run;
  private readonly batch: Ref<'Batch'>;

  /** @param createTally Makes the core's tally of the runs. */
  constructor(
    private readonly machine: Machine,
    task: Task,
    { method, key, steps, maxSteps }: SamplerPlan,
    createTally?: (run: Run) => Ref<'Tally'>,
  ) {
    const { scenario } = task;
    const start = (shape: RunShape): Run =>
      (this.run = new Run(machine, task, plainEquations(scenario), {
        ...shape,
        silent: Boolean(createTally),
      }));
    const sampler = SAMPLERS[method]({ machine, scenario, method, steps, start });
    this.batch = machine.core.createBatch(
      sampler,
      machine.write(key),
      maxSteps,
      createTally?.(this.run) ?? 0,
    );
  }

  /** Starts on `count` runs, from the number `first` on. */
  begin(first: number, count: number): void {
    this.machine.core.beginBatch(this.batch, first, count);
  }

  /** Works for about so many steps, and returns a Status. */
  advance(steps: number): number {
    return this.machine.core.advanceBatch(this.batch, steps);
  }

  /** The number of the run under way, or the steps of those that have ended since `begin`. */
  get(name: 'current' | 'steps'): Fields['Batch']['steps'] {
    return this.machine.field('Batch', this.batch, name);
  }
}
