// The flows that the text in `incidence(…)` stands for.
import type { Input } from './input.js';
import { baseOf, select, type Axes } from './strata/axes.js';
import { cellsOf } from './strata/overrides.js';
import { writtenOf, type Flow, type System } from './system.js';
import { list, quote, suggest } from './wording.js';

export const ARROW = /->|→/;

function flowsBetween(system: System, text: string, input: Input): Flow[] {
  const { compartments, flows = [] } = system;
  const ends = text.split(ARROW).map((end) => end.trim());
  const [from, to] = ends.map(
    (end) => new Set(end === '' ? [undefined] : cellsOf(system, end, 'compartment', input)),
  );
  const isBetween = (flow: Flow): boolean =>
    from.has(compartments[flow.from ?? -1]) && to.has(compartments[flow.to ?? -1]);
  const found = ends.length === 2 && ends.some(Boolean) ? flows.filter(isBetween) : [];
  if (found.length > 0) return found;
  const labels = writtenOf(system).flows?.map(({ label }) => label);
  const remedy = labels
    ? `The flows are ${list(labels)}.`
    : 'The model has equations, so give the rate: incidence(beta * S * I).';
  return input.fail(
    `There is no flow ${quote(text)} for ${input.label}. ${remedy}`,
    'unknown-name',
  );
}

function flowsNamed(system: System, text: string, input: Input): Flow[] {
  const [{ flows = [], strata }, written] = [system, writtenOf(system).flows ?? []];
  const named = flows.filter((flow) => flow.name === text);
  if (named.length > 0) return named;
  if (ARROW.test(text)) return flowsBetween(system, text, input);
  const origin = written.findIndex((flow) => flow.name === baseOf(text));
  if (strata && origin >= 0) {
    const { group } = select(text, strata.flowAxes[origin], input);
    return flows.filter(
      (flow) =>
        flow.origin === origin && group.every((place, slot) => flow.group?.[slot] === place),
    );
  }
  const names = written.flatMap((flow) => flow.name ?? []);
  const hint = names.length > 0 ? `${suggest(text, names, 'The named flows')} ` : '';
  const remedy = 'You can also write incidence(S -> I), or a rate: incidence(beta * S * I).';
  return input.fail(
    `Unknown flow ${quote(text)} in ${input.label}. ${hint}${remedy}`,
    'unknown-name',
  );
}

/** For a name or `S -> I`: the flows, and the strata that they all keep apart. */
export function flowsCalled(
  system: System,
  text: string,
  input: Input,
): { flows: Flow[]; axes: Axes } {
  const flows = flowsNamed(system, text, input);
  const [first = [], ...others] = [...new Set(flows.map(({ origin }) => origin))].map(
    (origin) => system.strata?.flowAxes[origin] ?? [],
  );
  return { flows, axes: first.filter((axis) => others.every((axes) => axes.includes(axis))) };
}
