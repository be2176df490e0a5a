// What a reader should know beside the numbers of an analysis.
import { groupsOf, suffixOf } from '../model/strata/axes.js';
import type { System } from '../model/system.js';
import { list } from '../model/wording.js';
import { isInfection } from '../model/infections.js';
import type { Analysis } from './result.js';

type Findings = Omit<Analysis, 'kind' | 'notes' | 'warnings' | 'order'>;

/** The births, such as shedding, that count as new infections by default and beside others. */
function birthsCounted({ flows = [], infected, newInfections }: System): string[] {
  const infections = flows.filter((flow) => isInfection(flow, infected));
  const births = infections.filter(
    ({ from, to, infection }) => from === undefined && to !== undefined && !infection,
  );
  return newInfections || births.length < infections.length ? births.map(({ label }) => label) : [];
}

/** The conventions that the findings rest on. */
export function notesOn(
  system: System,
  { r0, diseaseFree, typeReproduction, equilibria }: Findings,
): string[] {
  const births = r0 === null ? [] : birthsCounted(system);
  const endless = Object.keys(typeReproduction).filter(
    (name) => typeReproduction[name] === Infinity,
  );
  const notes = [
    system.usesOrder &&
      'The model uses "order" in its expressions, so these results hold at this order alone, and ' +
        'there is no critical order.',
    diseaseFree?.unique === false &&
      'The disease-free state is not unique. This one keeps the initial totals, with the infected ' +
        'returned to the susceptible compartments that feed them.',
    equilibria.some(({ isolated }) => !isolated) &&
      'There is a continuum of equilibria. One stands for them all, and the others may differ in stability.',
    births.length > 0 &&
      `R0 counts ${list(births)} as a new infection. With "infection: false" on such a flow, R0 has ` +
        'another value but the same threshold.',
    endless.length > 0 &&
      `The type reproduction number of ${list(endless)} is infinite: the other types sustain the ` +
        'infection, so control of one such type alone cannot end it.',
  ];
  return notes.filter((note) => note !== false);
}

/** The groups, as in `[child][f]`, that have 0 in every compartment. */
function emptyGroups({ strata }: System, state: Readonly<Record<string, number>>): string[] {
  const cells = [...(strata?.blocks ?? [])].flatMap(([name, { axes }]) =>
    groupsOf(axes).map((group) => ({ axes, group, value: state[name + suffixOf(axes, group)] })),
  );
  const empty = cells.filter(({ axes, group }) =>
    cells.every((it) => it.value === 0 || axes.some(({ slot }) => it.group[slot] !== group[slot])),
  );
  const words = empty.map(({ axes, group }) =>
    suffixOf(
      axes.toSorted((a, b) => a.slot - b.slot),
      group,
    ),
  );
  return [...new Set(words)].filter(Boolean);
}

/** The ways in which the search's findings could mislead. */
export function warningsOnEquilibria(
  system: System,
  { r0, diseaseFree, equilibria }: Findings,
): string[] {
  const isRough = equilibria.some((it) => it.kind === 'disease-free' && it.jacobian.length === 0);
  const empty = isRough && diseaseFree ? emptyGroups(system, diseaseFree.state) : [];
  const drifting = [...new Set(equilibria.flatMap((equilibrium) => equilibrium.drifting))];
  const endemic = equilibria.filter(({ kind }) => kind === 'endemic');
  const warnings = [
    equilibria.length === 0 && 'The search found no equilibrium whose values are all 0 or more.',
    empty.length > 0 &&
      `Nobody is in the ${empty.length > 1 ? 'groups' : 'group'} ${list(empty)}. A share such as I / N has no slope in an empty group, ` +
        'which leaves stability inconclusive. Remove such a group, or give it some people.',
    drifting.length > 0 &&
      `${list(drifting)} keeps changing at an equilibrium of the other compartments, since no rate ` +
        'depends on it. Its initial value stands in that state.',
    r0 !== null &&
      r0 < 1 &&
      endemic.some(({ stability }) => stability === 'stable') &&
      'An endemic equilibrium is stable although R0 is below 1, so an established infection can persist.',
    r0 !== null &&
      r0 > 1 + 1e-9 &&
      endemic.length === 0 &&
      // Without a Jacobian, a continuum passes for an isolated equilibrium.
      empty.length === 0 &&
      equilibria.every(({ isolated }) => isolated) &&
      'R0 is above 1, but the search found no endemic equilibrium. The infection may grow without ' +
        'limit, end the population, or stay on a threshold where a rate jumps.',
  ];
  return warnings.filter((warning) => warning !== false);
}
