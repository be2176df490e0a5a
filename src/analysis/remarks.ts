// What a reader should know beside the numbers of an analysis.
import type { Scenario } from '../model/scenario.js';
import { baseOf, groupsOf, suffixOf } from '../model/strata/axes.js';
import { writtenOf, type System } from '../model/system.js';
import { brief, list } from '../model/wording.js';
import { isInfection } from '../model/infections.js';
import type { Dynamics } from './dynamics/dynamics.js';
import type { DiseaseFree } from './reproduction/disease-free.js';
import type { Generation } from './reproduction/next-generation.js';
import { attempt } from './refusal.js';
import type { Analysis } from './result.js';
import { ledgerOf } from './terms/ledger.js';
import {
  describeTerm,
  flowsFromOutside,
  inferredInfections,
  omissionOf,
} from './terms/new-infections.js';

type Findings = Omit<Analysis, 'kind' | 'notes' | 'warnings' | 'order'>;

/** The births, such as shedding, that count as new infections by default and beside others. */
function birthsCounted(system: System): string[] {
  const infections = flowsFromOutside(system).filter((flow) => isInfection(flow, system.infected));
  const births = infections.filter(
    ({ from, to, infection }) => from === undefined && to !== undefined && !infection,
  );
  const hasOthers = system.newInfections || inferredInfections(system).size > 0;
  return hasOthers || births.length < infections.length ? births.map(({ label }) => label) : [];
}

/** What a result in shares has to say. */
export function sharesCaveat(dynamics: Dynamics): string[] {
  const { population, structure } = dynamics;
  if (!population) return [];
  const members = new Set(population.members);
  const others = structure.active.filter((i) => !members.has(i));
  return [
    'The population grows or shrinks for ever, so all states are shares of it' +
      (others.length > 0 ? `, with ${dynamics.names(others)} per head` : '') +
      '. This R0 decides whether the share that is infected grows, and not whether their number does.',
  ];
}

/** Names the gains that could be moves or shedding, among those of the written compartments that `matter`. */
function doubtsIn(system: System, matters: (name: string) => boolean): string[] {
  const { compartments } = writtenOf(system);
  const doubts = [...ledgerOf(system).doubts].flatMap(([{ expr, owner, sources }, source]) => {
    const reading = sources.length > 0 ? 'a move from' : 'shed by';
    return matters(compartments[owner])
      ? `${describeTerm(system, expr, owner)} is taken as ${reading} ${compartments[source]}`
      : [];
  });
  if (doubts.length === 0) return [];
  return [
    `The equations do not tell moving from shedding: ${list(doubts)}. R0 may depend on that. Write a ` +
      'move as the same term in both equations, give "newInfections", or use flows.',
  ];
}

/** How the choice of new infections in equations may have made `r0`, which is `r0Of(scenario)`, another. */
export function splittingCaveats(
  scenario: Scenario,
  r0: number,
  r0Of: (scenario: Scenario) => number,
): string[] {
  const { system } = scenario;
  if (inferredInfections(system).size > 0) return doubtsIn(system, () => true);
  const omission = omissionOf(system);
  if (!omission) return [];
  const whole = attempt(() => r0Of({ ...scenario, system: omission.completed }));
  // The same infections may be written in another way.
  if (whole === null || Math.abs(whole - r0) <= 1e-6 * r0) return [];
  return [
    `"newInfections" leaves out all or part of ${omission.terms}, which infects the uninfected. With ` +
      `that, R0 is ${brief(whole)} and not ${brief(r0)}. Add it, unless this splitting is meant.`,
  ];
}

/** Says how the equations were read, and what R0 leaves out. */
export function remarkOnGeneration(
  dynamics: Dynamics,
  { problem }: DiseaseFree,
  { deadEnds }: Generation,
  notes: string[],
): void {
  if (deadEnds.length > 0)
    notes.push(
      `R0 leaves out ${dynamics.names(deadEnds)}, where cases stay for ever and infect nobody.`,
    );
  const { system, initial } = dynamics.counts;
  if (system.unbalanced.size === 0) return;
  const inferred = inferredInfections(system);
  if (inferred.size > 0) {
    // A list shows no more than its first few.
    const terms = [...inferred].slice(0, 20).map(([i, expr]) => describeTerm(system, expr, i));
    notes.push(
      `R0 takes these terms as the new infections: ${list(terms)}. To choose others, give "newInfections".`,
    );
  } else if (problem.laws.length > 0) {
    // The reading then decides only who is returned to the susceptible.
    const present = new Set(
      system.compartments.flatMap((name, i) => (initial[i] ? baseOf(name) : [])),
    );
    notes.push(...doubtsIn(system, (name) => present.has(name)));
  }
}

/** The conventions that the findings rest on. */
export function notesOn(
  dynamics: Dynamics,
  { r0, diseaseFree, typeReproduction, equilibria }: Findings,
): string[] {
  const { system } = dynamics.counts;
  const births = r0 === null ? [] : birthsCounted(system);
  const endless = Object.keys(typeReproduction).filter(
    (name) => typeReproduction[name] === Infinity,
  );
  const notes = [
    ...sharesCaveat(dynamics),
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
      r0 < 1 - 1e-9 &&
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
