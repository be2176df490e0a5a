// A model's events inside the core.
import { compileRoutines } from '../compiler/program.js';
import { cached, type Equations } from '../compiler/routines.js';
import { LIMITS } from '../limits.js';
import { settingOf } from '../model/events.js';
import { isCount } from '../model/system.js';
import { Domain, type Fields, type Ref } from '../wasm/bindings.js';
import type { Run } from './run.js';

export interface Firing {
  readonly name: string;
  readonly t: number;
}

export interface EventRules {
  /** Whether the compartments are whole numbers. */
  readonly whole?: boolean;
  /** Whether they must all stay 0 or more, and not only those that flows move. */
  readonly positive?: boolean;
  /** Whether the firings go unlisted, as in an ensemble. */
  readonly silent?: boolean;
}

export class Events {
  private readonly pointer: Ref<'Events'>;
  private readonly list: readonly Ref<'Event'>[];

  constructor(
    private readonly run: Run,
    equations: Equations,
    { whole, positive, silent }: EventRules,
  ) {
    const { machine, scenario } = run;
    const { system, timings } = scenario;
    const { events, compartments, expand } = system;
    const { program, targets } = cached(scenario, 'actions', (layout) => {
      const placeOf = (name: string): number =>
        layout.variables.get(name) ??
        compartments.length + (layout.discrete?.get(settingOf(name)) as number);
      const actions = events.map(({ set, moves }) =>
        [...set.values(), ...moves.map(({ share }) => share)].map(expand),
      );
      return {
        program: compileRoutines(actions, layout),
        targets: events.map(({ set }) => [...set.keys()].map(placeOf)),
      };
    });
    const appointments = timings.flatMap(({ at, after }, e) =>
      at.flatMap((time) => [e, time + after]),
    );
    const domain = whole ? Domain.Whole : Domain.NonNegative;
    this.pointer = machine.core.createEvents(
      run.pointer,
      events.length,
      events.some(({ when }) => when) ? run.link(equations.truths) : 0,
      machine.write(appointments),
      appointments.length / 2,
      machine.write(
        compartments.map((_, i) => (positive || isCount(system, i) ? domain : Domain.Real)),
      ),
      silent ? 0 : LIMITS.firings,
    );
    const first = run.link(program);
    this.list = events.map(({ moves, atStart }, e) =>
      machine.core.defineEvent(
        this.pointer,
        e,
        first + e,
        machine.write(targets[e]),
        targets[e].length,
        machine.write(moves.flatMap(({ from, to = -1 }) => [from, to])),
        moves.length,
        timings[e].after,
        timings[e].every,
        atStart,
      ),
    );
  }

  get<Name extends keyof Fields['Events']>(name: Name): Fields['Events'][Name] {
    return this.run.machine.field('Events', this.pointer, name);
  }

  /** A field of the event with the number e. */
  of(e: number, name: keyof Fields['Event']): number {
    return this.run.machine.field('Event', this.list[e], name);
  }

  /** The number of the last event that lowered a compartment before it went negative, or −1. */
  loweredBy(compartment: number): number {
    const { machine } = this.run;
    return machine.view(machine.field('Jumps', this.get('jumps'), 'loweredBy'), compartment + 1)[
      compartment
    ];
  }

  get firings(): Firing[] {
    const [{ machine, scenario }, log] = [this.run, this.get('log')];
    const length = machine.field('PairList', log, 'length');
    const entries = machine.view(machine.field('PairList', log, 'entries'), 2 * length);
    const { events } = scenario.system;
    return Array.from({ length }, (_, k) => ({
      name: events[entries[2 * k]].name,
      t: entries[2 * k + 1],
    }));
  }
}
