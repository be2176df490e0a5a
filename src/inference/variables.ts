// The inputs of a model that a fit estimates or a sweep varies.
import type { Input } from '../model/input.js';
import { parameterValue, type Scenario } from '../model/scenario.js';
import { baseOf } from '../model/strata/axes.js';
import { cellsOf } from '../model/strata/overrides.js';
import { isCount, writtenOf, type System } from '../model/system.js';
import { quote } from '../model/wording.js';

export interface Variable {
  readonly name: string;
  /** The option of `simulate` that sets it. */
  readonly option: 'parameters' | 'initial' | 'order';
  /** What takes its value: itself, or with strata each cell that its name picks. */
  readonly cells: readonly string[];
  /** For one value of a schedule: its place among the values. */
  readonly place?: number;
}

/** A compartment's name stands for its initial value. */
export function readVariable(system: System, input: Input, name: string): Variable {
  const { parameters, compartments, definitions } = writtenOf(system);
  if (name === 'order' && (parameters.has(name) || compartments.includes(name))) {
    const problem = `"order" in ${input.label} may be the fractional order, or the model's own name.`;
    input.fail(`${problem} Rename the model's.`, 'duplicate-name');
  }
  const base = system.strata ? baseOf(name) : name;
  if (parameters.has(base))
    return { name, option: 'parameters', cells: cellsOf(system, name, 'parameter', input) };
  if (compartments.includes(base))
    return { name, option: 'initial', cells: cellsOf(system, name, 'compartment', input) };
  if (definitions.has(base) && name !== 'order') {
    const problem = `${quote(name)} in ${input.label} is a definition.`;
    input.fail(`${problem} Name the parameters that it uses.`);
  }
  input.indexIn([...parameters.keys(), ...compartments, 'order'], 'name', name);
  return { name, option: 'order', cells: [name] };
}

/** Refuses two variables that share a cell. Each comes from the item in its place. */
export function checkDistinct(
  variables: readonly Pick<Variable, 'name' | 'cells'>[],
  items: readonly Input[],
): void {
  const owners = new Map<string, string>();
  variables.forEach(({ name, cells }, i) => {
    for (const cell of cells) {
      const owner = owners.get(cell);
      owners.set(cell, name);
      if (owner === undefined) continue;
      const subject = `"${items[i].path[0]}" lists ${quote(cell)} twice`;
      const names = owner === name ? '' : `, in ${quote(owner)} and ${quote(name)}`;
      items[i].fail(`${subject}${names}. Remove one.`, 'duplicate-name');
    }
  });
}

/** Whether it must be 0 or more: a count at the start, or an entry of a matrix that is data. */
export const isBounded = ({ name, option, cells }: Variable, system: System): boolean =>
  option === 'initial'
    ? isCount(system, system.compartments.indexOf(cells[0]))
    : (system.strata?.matrices.has(baseOf(name)) ?? false);

/** The value of each cell of a parameter or a compartment; none for a whole schedule. */
export function valuesOf(
  { option, cells, place }: Variable,
  scenario: Scenario,
): (number | undefined)[] {
  if (place !== undefined) return cells.map((cell) => scenario.schedules.get(cell)?.values[place]);
  if (option !== 'initial') return cells.map((cell) => parameterValue(scenario, cell));
  const places = new Map(scenario.system.compartments.map((name, i) => [name, i]));
  return cells.map((cell) => scenario.initial[places.get(cell) as number]);
}
