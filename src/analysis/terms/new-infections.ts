// The new infections of equations: found by the rule for flows, or compared with those that are given.
import { sumAll } from '../../model/expression/build.js';
import { printExpression } from '../../model/expression/print.js';
import { symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import { isInfection, newInfectionsOf } from '../../model/infections.js';
import { Input } from '../../model/input.js';
import { groupsOf } from '../../model/strata/axes.js';
import { memoize, variantOf, writtenOf, type Flow, type System } from '../../model/system.js';
import { list, quote } from '../../model/wording.js';
import { isClose } from './fingerprints.js';
import { isWithin, ledgerOf, type Entry, type Ledger } from './ledger.js';
import { Splitter, type Term } from './split.js';

/** Expressions by compartment. */
type Terms = ReadonlyMap<number, Expr>;

/** The infected compartments that have equations, as they are written. */
function infectedEquations(system: System): number[] {
  const { infected, unbalanced } = writtenOf(system);
  return infected.filter((i) => unbalanced.has(i));
}

/** Expressions by written compartment, as those of the cells. */
export function inCells({ strata }: System, terms: Terms): Terms {
  if (!strata) return terms;
  const input = Input.options({}, []).get('newInfections');
  const cells = [...terms].flatMap(([i, term]) => {
    const { axes, first } = strata.blocks.get(strata.written.compartments[i])!;
    const field = strata.arrays.of(term, input);
    return groupsOf(axes).map((group, k) => [first + k, field.at(group)] as const);
  });
  return new Map(cells);
}

const isMove = ({ infected }: Ledger, { sources }: Entry): boolean =>
  sources.some((i) => infected.has(i));

/** The sum of some terms of an equation. A summand all of whose terms are among them stays as written. */
function joined(ledger: Ledger, owner: number, entries: readonly Entry[]): Expr {
  const chosen = new Set(entries);
  const split = new Set(ledger.byOwner[owner].flatMap((it) => (chosen.has(it) ? [] : [it.whole])));
  const parts = entries.map(({ expr, whole }) => (split.has(whole) ? expr : (whole as Expr)));
  return sumAll([...new Set(parts)]);
}

/** Some gains of an equation as one rate. β S I − ε β S I is one, but r I − γ I is growth and recovery. */
function rateOf(ledger: Ledger, owner: number, gains: readonly Entry[]): Expr {
  const corrections = ledger.byOwner[owner].filter(
    (it) =>
      !it.isGain &&
      !ledger.isLinearIn(it, owner) &&
      gains.some(({ shape }) => isClose(shape, it.shape)),
  );
  return joined(ledger, owner, [...gains, ...corrections]);
}

/** By written compartment, the gains of the infected that are no other infected one's loss. */
export function gainsFromOutside(system: System): Terms {
  const found = infectedEquations(system).flatMap((i): [number, Expr][] => {
    const ledger = ledgerOf(system);
    const gains = ledger.byOwner[i].filter((it) => it.isGain && !isMove(ledger, it));
    return gains.length > 0 ? [[i, rateOf(ledger, i, gains)]] : [];
  });
  return new Map(found);
}

/** A term and its written compartment, for a message. */
export const describeTerm = (system: System, expr: Expr, owner: number): string =>
  `${quote(printExpression(expr))} in ${writtenOf(system).compartments[owner]}`;

/** The infections of the uninfected that `newInfections` does not have as they are written. */
export interface Omission {
  /** Them in words. */
  readonly terms: string;
  /** The model with them among its new infections. */
  readonly completed: System;
}

function findOmission(system: System): Omission[] {
  const [terms, rates] = [[] as string[], new Map<number, Expr>()];
  const { newInfections, compartments } = writtenOf(system);
  for (const i of infectedEquations(system)) {
    const ledger = ledgerOf(system);
    const { prints } = ledger;
    const given = new Splitter(prints, compartments[i]).split(newInfections?.get(i) ?? ZERO);
    const isGiven = ({ value }: Entry): boolean =>
      given.some(({ expr }) => isClose(value, prints.value(expr)));
    const gains = ledger.byOwner[i].filter(
      (it) => it.isGain && (isGiven(it) || (it.sources.length > 0 && !isMove(ledger, it))),
    );
    const omitted = gains.filter((it) => !isGiven(it));
    if (omitted.length === 0) continue;
    terms.push(describeTerm(system, joined(ledger, i, omitted), i));
    rates.set(i, rateOf(ledger, i, gains));
  }
  if (terms.length === 0) return [];
  const completed = variantOf(system, 'all infections', () => ({
    newInfections: new Map([...(system.newInfections ?? []), ...inCells(system, rates)]),
  }));
  return [{ terms: list(terms), completed }];
}

export const omissionOf = (system: System): Omission | undefined =>
  system.newInfections?.size
    ? memoize(system, 'omission', () => findOmission(system))[0]
    : undefined;

/** The flows, without the births that take up what an infected compartment's equation loses. */
export function flowsFromOutside(system: System): readonly Flow[] {
  const { flows = [] } = system;
  if (flows.length === 0 || infectedEquations(system).length === 0) return flows;
  const ledger = ledgerOf(system);
  const births = new Set(ledger.entries.flatMap((it) => (isMove(ledger, it) ? [] : [it.whole])));
  const moves = ledger.entries.flatMap(({ whole }) =>
    'origin' in whole && !births.has(whole) && whole.infection === undefined ? whole.origin : [],
  );
  return flows.filter(({ origin }) => !moves.includes(origin));
}

/** Whether the flows make the new cases, and the equations of the infected only have pathogen that is shed and grows. */
function onlySheds(system: System): boolean {
  const ledger = ledgerOf(system);
  const { prints, infected, byOwner } = ledger;
  // An infection needs two that meet. This gives the only one, or else −1.
  const makerOf = ({ expr }: Entry): number => {
    const factors = prints.factorsIn(expr);
    const makers = prints.written.compartments.flatMap((name, j) => (factors.has(name) ? j : []));
    return makers.length === 1 ? makers[0] : -1;
  };
  return (
    flowsFromOutside(system).some((flow) => isInfection(flow, system.infected)) &&
    infectedEquations(system).every((i) => {
      const makers = byOwner[i].filter((it) => it.isGain && !isMove(ledger, it)).map(makerOf);
      return makers.every((j) => infected.has(j) && makers.some((other) => other !== i));
    })
  );
}

/**
 * The terms that stand for `newInfections` where that is left out. An equation for the pathogen
 * beside flows for the hosts adds none, so that R0 is that of the whole cycle.
 */
export const inferredInfections = (system: System): Terms =>
  system.newInfections?.size || infectedEquations(system).length === 0
    ? new Map()
    : memoize(system, 'inferred infections', () =>
        onlySheds(system) ? new Map() : gainsFromOutside(system),
      );

/** The rate of new infections in each infected compartment, if there are any. */
export function findNewInfections(system: System): Expr[] | undefined {
  const inferred = inferredInfections(system);
  const newInfections = inferred.size > 0 ? inCells(system, inferred) : system.newInfections;
  return newInfectionsOf({ ...system, flows: flowsFromOutside(system), newInfections });
}

/** An entry of `newInfections` that is not simply some terms of its equation. */
export interface Claim {
  /** The gains of the equation, which it may not exceed. */
  readonly gains: Expr;
  /** Whether each of its terms is a multiple of one of the equation. If not, it has to equal them. */
  readonly isPart: boolean;
}

function claimOf(ledger: Ledger, owner: number, given: Expr): Claim | undefined {
  const { prints, byOwner } = ledger;
  const [entries, name] = [byOwner[owner], prints.written.compartments[owner]];
  const isSame = (a: Term, b: Term): boolean => isClose(prints.value(a.expr), prints.value(b.expr));
  const unused = new Set(entries);
  const others = new Splitter(prints, name).split(given).filter((term) => {
    const same = entries.find((entry) => unused.has(entry) && isSame(entry, term));
    return !(same && unused.delete(same));
  });
  if (others.length === 0) return undefined;
  const thorough = new Splitter(prints, name, true);
  const pieces = entries.flatMap((entry) => [entry, ...thorough.split(entry.expr)]);
  const isPart = ({ expr, isGain }: Term): boolean => {
    const own = prints.parametersIn(expr);
    const alike = pieces.filter(
      (it) => it.isGain === isGain && isClose(prints.shape(it.expr), prints.shape(expr)),
    );
    // β S I / N is a slip for β S I, and no share of it.
    const undivided = [...own].map((name) => prints.value(expr) * prints.value(symbol(name)));
    return (
      alike.some((it) => isWithin(prints.parametersIn(it.expr), own)) &&
      !alike.some((it) => undivided.some((value) => isClose(value, prints.value(it.expr))))
    );
  };
  // A loss may have a gain in it, as −(1 − p) μ I has the infected newborns.
  const hidden = entries
    .flatMap((entry) => (entry.isGain ? [] : thorough.split(entry.expr)))
    .filter((piece) => piece.isGain && others.some((term) => isSame(piece, term)));
  const gains = joined(
    ledger,
    owner,
    entries.filter(({ isGain }) => isGain),
  );
  return {
    gains: sumAll([gains, ...hidden.map(({ expr }) => expr)]),
    isPart: others.every(isPart),
  };
}

/** By cell, the entries of `newInfections` that the numbers have to bear out. */
export function claimsOf(system: System): ReadonlyMap<number, Claim> {
  const { newInfections = new Map<number, Expr>(), infected } = writtenOf(system);
  const claims = [...newInfections].flatMap(([i, given]) => {
    const claim = infected.includes(i) ? claimOf(ledgerOf(system), i, given) : undefined;
    return [...inCells(system, new Map(claim && [[i, claim.gains]]))].map(
      ([cell, gains]) => [cell, { gains: system.expand(gains), isPart: claim!.isPart }] as const,
    );
  });
  return new Map(claims);
}
