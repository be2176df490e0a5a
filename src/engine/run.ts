// A run inside the core, which a solver or a sampler then advances.
import { reproductionProgram, seriesProgram } from '../compiler/outputs.js';
import type { Program } from '../compiler/program.js';
import type { Equations } from '../compiler/routines.js';
import { settingOf } from '../model/events.js';
import type { Scenario } from '../model/scenario.js';
import type { Series } from '../model/series.js';
import type { Fields, Ref } from '../wasm/bindings.js';
import type { Pointer } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';
import { Breakpoints, type Watch } from './breakpoints.js';
import { Events, type EventRules } from './events.js';
import { linkRoutine } from './link.js';

/** What is to be run. */
export interface Task {
  readonly scenario: Scenario;
  readonly from: number;
  /** The output times. The last is the horizon. */
  readonly times: Float64Array;
  /** The outputs. Without this they are the compartments. */
  readonly series?: Pick<Series, 'key' | 'exprs' | 'formulas'> & { readonly cumulative?: boolean };
}

export interface RunShape extends EventRules {
  /** The length of the state, if a sampler keeps more in it than the compartments. */
  readonly length?: number;
}

export class Run {
  readonly pointer: Ref<'Run'>;
  readonly scenario: Scenario;
  readonly events?: Events;
  private readonly discrete: Pointer;

  /** @param equations Gives the events' conditions, and the modes of the switches. */
  constructor(
    readonly machine: Machine,
    readonly task: Task,
    equations: Equations,
    shape: RunShape = {},
  ) {
    const { scenario, from } = task;
    const { initial, system } = scenario;
    const { length = initial.length } = shape;
    const discreteCount = equations.layout.discrete?.size ?? 0;
    this.scenario = scenario;
    this.discrete = machine.allocate(discreteCount);
    const state = machine.write(initial, length);
    this.pointer = machine.core.createRun(
      initial.length,
      initial.length - system.counters,
      length,
      state,
      this.discrete,
      discreteCount,
      from,
      this.createRecorder(),
    );
    if (system.events.length > 0) this.events = new Events(this, equations, shape);
  }

  private createRecorder(): Ref<'Recorder'> {
    const { machine, scenario, task } = this;
    const [{ core }, { times, series }] = [machine, task];
    const { compartments, counters, infected } = scenario.system;
    const size = compartments.length;
    const { program, usesRt } = series ? seriesProgram(scenario, series) : ({} as never);
    const rt = usesRt ? reproductionProgram(scenario) : undefined;
    return core.createRecorder(
      machine.write(times),
      times.length,
      size,
      series?.exprs.length ?? size,
      series ? this.link(program) : 0,
      series?.cumulative ? 0 : counters,
      rt ? core.createReproduction(this.link(rt.program), size, infected.length, rt.entries) : 0,
    );
  }

  link(program: Program): number {
    return linkRoutine(this.machine, program, this.scenario, this.discrete);
  }

  /** The breakpoints of some expressions along this run. */
  watch({
    key,
    exprs,
    layout,
    stateIsFixed,
  }: Omit<Watch, 'scenario' | 'from' | 'until'>): Breakpoints {
    const { machine, scenario, discrete } = this;
    const { from, times } = this.task;
    const until = times[times.length - 1];
    // Spreading the argument here would take a fifth of a short run.
    const watch = {
      key,
      exprs,
      layout,
      stateIsFixed,
      scenario,
      from,
      until,
      x: this.get('x'),
      discrete,
    };
    return new Breakpoints(machine, watch);
  }

  get<Name extends keyof Fields['Run']>(name: Name): Fields['Run'][Name] {
    return this.machine.field('Run', this.pointer, name);
  }

  /** A copy of one of its vectors with an entry for each compartment. */
  read(name: 'x' | 'negativeAt'): Float64Array {
    return this.machine.read(this.get(name), this.scenario.initial.length);
  }

  /** The scenario with what events have set so far. */
  get present(): Scenario {
    const { scenario } = this;
    const { settable } = scenario.system;
    const settings = this.machine.view(this.discrete, settable.length);
    const set = settable.map((name, k) => [settingOf(name), settings[k]] as const);
    return { ...scenario, values: new Map([...scenario.values, ...set]) };
  }

  /** A copy of each series. */
  get outputs(): Float64Array[] {
    const { machine, task } = this;
    const output = machine.field('Recorder', this.get('recorder'), 'output');
    const points = task.times.length;
    const rows = task.series?.exprs ?? task.scenario.system.compartments;
    return rows.map((_, i) => machine.read(output, points, i * points));
  }
}
