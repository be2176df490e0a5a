import type { Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import { timeDependence } from '../model/time-dependence.js';
import type { Core, Pointer } from './core.js';
import { compileLookout } from './lookout.js';
import type { Machine } from './machine.js';
import { compileRoutine, linkRoutine, type Program } from './program.js';
import { cached } from './routines.js';

interface BreakpointCore extends Core {
  createBreakpoints(
    from: number,
    until: number,
    times: Pointer,
    timeCount: number,
    switches: number,
    switchCount: number,
    lookout: Pointer,
  ): Pointer;
  createLookout(clocks: number, clockCount: number, doubts: number): Pointer;
  findShortPiece(
    breakpoints: Pointer,
    from: number,
    until: number,
    gap: number,
    most: number,
  ): number;
}

/** The fewest steps while a rate glides, for a pulse of a form that the lookout does not watch. */
const FEWEST_STEPS = 256;
/** How many pieces `findShortPiece` examines. */
const PIECES = 1000;

/** The core's finder of the times at which some expressions jump or bend. */
export class Breakpoints {
  readonly pointer: Pointer;
  /** Whether the expressions depend on the time at all, and whether as a curve. */
  readonly varies: boolean;
  readonly curved: boolean;
  private readonly core: BreakpointCore;

  /** `key` names the expressions, for the cache. */
  constructor(
    machine: Machine,
    scenario: Scenario,
    key: string,
    exprs: readonly Expr[],
    private readonly from: number,
    private readonly until: number,
  ) {
    const { dependence, program, lookout } = cached(scenario, `breakpoints of ${key}`, (layout) => {
      const found = timeDependence(
        exprs.map(scenario.system.expand),
        (name) => layout.variables.has(name),
        (name) => layout.scheduled.has(name),
      );
      const hasSwitches = found.switches.length > 0;
      return {
        dependence: found,
        lookout: found.curved ? compileLookout(found, layout) : undefined,
        program: hasSwitches ? compileRoutine(found.switches, layout) : undefined,
      };
    });
    const timesOf = (name: string): number[] => [
      ...(scenario.schedules.get(name) as Schedule).times,
    ];
    const times = Float64Array.from(dependence.schedules.flatMap(timesOf)).sort();
    const link = (routine: Program): number => linkRoutine(machine, routine, scenario);
    this.core = machine.core as BreakpointCore;
    this.varies = dependence.varies;
    this.curved = dependence.curved;
    this.pointer = this.core.createBreakpoints(
      from,
      until,
      machine.write(times),
      times.length,
      program ? link(program) : 0,
      dependence.switches.length,
      lookout
        ? this.core.createLookout(
            link(lookout.clocks),
            1 + dependence.schedules.length,
            link(lookout.doubts),
          )
        : 0,
    );
  }

  /** The longest step to take while a rate glides. */
  get longestStep(): number {
    return (this.until - this.from) / FEWEST_STEPS;
  }

  /** The first breakpoint that another follows within less than `gap`. */
  findShortPiece(gap: number): number | undefined {
    const time = this.core.findShortPiece(this.pointer, this.from, this.until, gap, PIECES);
    return Number.isNaN(time) ? undefined : time;
  }
}
