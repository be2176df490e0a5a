// Connects compiled programs to a scenario's numbers.
import { routineName, type Program } from '../compiler/program.js';
import { asVector } from '../model/expression/vectors.js';
import type { Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import type { CommonExports } from '../wasm/bindings.js';
import type { Pointer } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';

/** Stores a schedule as assembly/run/schedule.ts reads it. */
export function writeSchedule(
  machine: Machine<CommonExports>,
  { times, values, linear }: Schedule,
): Pointer {
  return machine.write([times.length, Number(linear), ...times, ...values]);
}

/** The exports of a program, set up with a scenario's parameters until it is loaded again. */
export function loadProgram(
  machine: Machine<CommonExports>,
  program: Program,
  scenario: Scenario,
  discrete: Pointer = 0,
): WebAssembly.Exports {
  const slots = program.parameters.map((name) => {
    const schedule = scenario.schedules.get(name);
    if (schedule) return writeSchedule(machine, schedule);
    const value = scenario.values.get(name) as number;
    return typeof value === 'number' ? value : machine.share(asVector(value)) / 8;
  });
  const constants = machine.write(program.image ?? slots, program.slots);
  if (program.image) machine.view(constants, slots.length).set(slots);
  const exports = machine.instantiate(program.module);
  (exports.prepare as (constants: Pointer, discrete: Pointer) => void)(constants, discrete);
  return exports;
}

/** Loads a program of routines, and returns the first `Routine`. The others have the numbers after it. */
export function linkRoutine(
  machine: Machine<CommonExports>,
  program: Program,
  scenario: Scenario,
  discrete?: Pointer,
): number {
  const exports = loadProgram(machine, program, scenario, discrete);
  const first = machine.install(exports.run);
  for (let i = 1; routineName(i) in exports; i++) machine.install(exports[routineName(i)]);
  return first;
}
