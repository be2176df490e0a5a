import { compileEnclosure } from '../compiler/enclosure.js';
import type { Layout } from '../compiler/graph.js';
import { compileRoutine, type Program } from '../compiler/program.js';
import { cached } from '../compiler/routines.js';
import { timeDependence } from '../compiler/time-dependence.js';
import type { Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import type { CommonExports, Ref } from '../wasm/bindings.js';
import type { Pointer } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';
import { linkRoutine } from './link.js';

/** The fewest steps while a rate is a curve in time. */
const FEWEST_STEPS = 256;
/** How many pieces or steps `findMissed` examines. */
const PIECES = 1000;

/** What is to be watched, and over which run. */
export interface Watch {
  readonly scenario: Scenario;
  readonly from: number;
  readonly until: number;
  /** Names the expressions, for the cache. */
  readonly key: string;
  /** Expanded expressions, and their layout if it is not the model's own. */
  exprs(): readonly Expr[];
  readonly layout?: Layout;
  /** Whether switches on the time and the state count too, for a state that changes only by jumps. */
  readonly stateIsFixed?: boolean;
  /** The run's state and discrete state. By default they stay as they are at the start. */
  readonly x?: Pointer;
  readonly discrete?: Pointer;
}

/** The core's finder of the times at which some expressions jump or bend. */
export class Breakpoints {
  readonly pointer: Ref<'Breakpoints'>;
  /** Whether the expressions depend on the time at all, whether as a curve, and whether they jump or bend. */
  readonly varies: boolean;
  readonly curved: boolean;
  readonly exist: boolean;

  constructor(
    private readonly machine: Machine<CommonExports>,
    private readonly watch: Watch,
  ) {
    const { scenario, from, until, key, stateIsFixed = false } = watch;
    const { found, program, enclosure } = cached(scenario, `breakpoints of ${key}`, (own) => {
      const layout = watch.layout ?? own;
      const isSteady = scenario.system.isArithmetic && scenario.schedules.size === 0;
      const found = timeDependence(isSteady ? [] : watch.exprs(), layout, stateIsFixed);
      const isBounded = found.curves.length + found.curvedSwitches.length > 0;
      return {
        found,
        enclosure: isBounded ? compileEnclosure(found, layout) : undefined,
        program: found.switches.length > 0 ? compileRoutine(found.switches, layout) : undefined,
      };
    });
    const timesOf = (name: string): number[] => [
      ...(scenario.schedules.get(name) as Schedule).times,
    ];
    const times = found.schedules.flatMap(timesOf);
    const { core } = machine;
    const discrete = watch.discrete ?? machine.write(scenario.system.settable.map(() => NaN));
    const link = (routine: Program): number => linkRoutine(machine, routine, scenario, discrete);
    this.varies = found.varies;
    this.curved = found.curved;
    this.exist = times.length + found.switches.length > 0;
    this.pointer = core.createBreakpoints(
      from,
      until,
      times.length > 0 ? machine.write(Float64Array.from(times).sort()) : 0,
      times.length,
      program ? link(program) : 0,
      found.switches.length,
      found.curvedSwitches.length > 0,
      enclosure
        ? core.createEnclosure(
            link(enclosure.clocks),
            1 + found.schedules.length,
            link(enclosure.doubts),
            scenario.initial.length,
            found.followsState,
          )
        : 0,
      watch.x ?? machine.write(scenario.initial),
    );
  }

  /** The longest step to take while a rate changes smoothly. */
  get longestStep(): number {
    return (this.watch.until - this.watch.from) / FEWEST_STEPS;
  }

  /** The first time at which the expressions change for less than a fixed step, which may miss that. */
  findMissed(step: number): number | undefined {
    const [{ core }, { from, until }] = [this.machine, this.watch];
    const short = this.exist ? core.findShortPiece(this.pointer, from, until, step, PIECES) : NaN;
    const steep = this.curved ? core.findSteepStep(this.pointer, from, until, step, PIECES) : NaN;
    return [short, steep].find((time) => !Number.isNaN(time));
  }
}
