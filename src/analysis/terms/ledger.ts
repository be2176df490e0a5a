// Equations do not say who moves where. A gain is taken for a move if it is another compartment's loss.
import { multiply } from '../../model/expression/build.js';
import { argsOf, literal, namesIn, symbol, type Expr } from '../../model/expression/tree.js';
import { memoize, writtenOf, type Flow, type System } from '../../model/system.js';
import { sum } from '../../sum.js';
import { range } from '../algebra/matrix.js';
import { Fingerprints, isClose, OVER_GROUPS } from './fingerprints.js';
import { Splitter, summandsOf, type Term } from './split.js';

/** Up to this many terms of one shape, every set of them is tried for a balance. */
const MOST_COMBINED = 10;

/** A term of a written compartment. */
export interface Entry extends Term {
  readonly owner: number;
  /** What it is part of: a summand of the equation, or a flow that has only one end. */
  readonly whole: Expr | Flow;
  readonly value: number;
  readonly shape: number;
  /** For a gain: the compartments whose loss it is. */
  sources: number[];
  /** For a loss: the share of it that is no gain elsewhere. */
  left: number;
}

export const isWithin = (a: ReadonlySet<string>, b: ReadonlySet<string>): boolean =>
  [...a].every((name) => b.has(name));

function entriesOf(prints: Fingerprints): Entry[] {
  const { compartments, equations, unbalanced, flows = [] } = prints.written;
  const parts = compartments.map((_, i): [Expr | Flow, Expr][] =>
    unbalanced.has(i) ? summandsOf(equations[i]).map((expr) => [expr, expr]) : [],
  );
  for (const flow of flows) {
    const { from, to, change, amounts, rate } = flow;
    if (
      (from !== undefined && to !== undefined) ||
      new Set([...change.values()].map(Math.sign)).size > 1
    )
      continue;
    for (const [i, by] of change)
      parts[i].push([flow, multiply(amounts?.get(i) ?? literal(by), rate)]);
  }
  return parts.flatMap((list, owner) => {
    const splitter = new Splitter(prints, compartments[owner]);
    return list.flatMap(([whole, part]) =>
      splitter.split(part).map(({ expr, isGain }): Entry => {
        const [value, shape] = [prints.value(expr), prints.shape(expr)];
        return { expr, isGain, owner, whole, value, shape, sources: [], left: 1 };
      }),
    );
  });
}

function groupByShape(entries: readonly Entry[]): Entry[][] {
  const groups: Entry[][] = [];
  const usable = entries.filter(({ shape }) => Number.isFinite(shape));
  for (const entry of usable.sort((a, b) => a.shape - b.shape)) {
    if (isClose(entry.shape, groups.at(-1)?.[0].shape ?? NaN)) groups.at(-1)!.push(entry);
    else groups.push([entry]);
  }
  return groups.filter((group) => group.length > 1);
}

/** The compartments that are added up with an uninfected one, as in N = S + E + I + R. */
function countedIn(written: System, infected: ReadonlySet<number>): number[] {
  const { compartments, equations, definitions } = written;
  const places = new Map(compartments.map((name, i) => [name, i]));
  const placeOf = (expr: Expr): number =>
    expr.op === 'sum' ? placeOf(expr.args[0]) : (places.get('name' in expr ? expr.name : '') ?? -1);
  const counted: number[] = [];
  for (const pending = [...equations, ...definitions.values()]; pending.length > 0;) {
    const node = pending.pop()!;
    const parts = node.op === '+' || node.op === '-' ? summandsOf(node) : argsOf(node);
    const members = node.op === '+' ? parts.map(placeOf) : [-1];
    if (members.includes(-1)) for (const part of parts) pending.push(part);
    else if (members.some((i) => !infected.has(i))) for (const i of members) counted.push(i);
  }
  return counted;
}

/** Each term of a model's equations as they are written, and the losses that each gain comes from. */
export class Ledger {
  readonly prints: Fingerprints;
  readonly entries: readonly Entry[];
  /** By written compartment. */
  readonly byOwner: Entry[][];
  readonly infected: ReadonlySet<number>;
  /** The gains that could as well be a move as a birth, with the compartment that they would leave. */
  readonly doubts = new Map<Entry, number>();
  /** The compartments that plainly count hosts, and not pathogen. */
  private readonly hosts: Set<number>;
  /** The losses whose one rate is, in numbers, the moves out of a compartment and its deaths. */
  private readonly lumped = new Set<Entry>();
  /** The compartments that are in a term together with another. */
  private acting?: ReadonlySet<string>;
  private readonly used: ReadonlySet<string>;

  constructor(system: System) {
    const { written } = (this.prints = new Fingerprints(system));
    this.infected = new Set(written.infected);
    this.entries = entriesOf(this.prints);
    this.byOwner = written.compartments.map(() => []);
    for (const entry of this.entries) this.byOwner[entry.owner].push(entry);
    const exprs = [...written.equations, ...written.definitions.values()];
    this.used = new Set(namesIn(exprs).map(({ name }) => name));
    this.hosts = new Set(countedIn(written, this.infected));
    for (const { from, to } of written.flows ?? [])
      if (from !== undefined && to !== undefined && !this.infected.has(to)) this.hosts.add(from);
    const groups = groupByShape(this.entries);
    for (const group of groups) this.findInfections(group);
    for (const group of groups) this.findRecoveries(group);
    for (const group of groups) this.findLumped(group);
    for (const group of groups) this.balance(group);
    for (const group of groups) this.shareOut(group);
    this.findContacts();
  }

  /** Whether a term is in proportion to a compartment, and depends on no other. */
  isLinearIn({ shape }: Entry, compartment: number): boolean {
    return isClose(shape, this.prints.valueOf(compartment, 1) / this.prints.valueOf(compartment));
  }

  /** What the uninfected lose at the same contacts makes new cases, even if it also uses up virions. */
  private findInfections(group: Entry[]): void {
    const losses = group.filter(({ isGain, owner }) => !isGain && !this.infected.has(owner));
    if (losses.length === 0) return;
    const isContact = !group.some(
      (it) => this.infected.has(it.owner) && this.isLinearIn(it, it.owner),
    );
    for (const gain of group.filter(({ isGain, owner }) => isGain && this.infected.has(owner))) {
      const equal = losses.filter(({ value }) => isClose(gain.value, -value));
      gain.sources = (equal.length === 0 && isContact ? losses : equal).map(({ owner }) => owner);
    }
  }

  /** Only hosts recover. */
  private findRecoveries(group: Entry[]): void {
    const gains = group.filter(({ isGain, owner }) => isGain && !this.infected.has(owner));
    for (const loss of group) {
      if (loss.isGain || !this.infected.has(loss.owner) || !this.isLinearIn(loss, loss.owner))
        continue;
      const isRecovery = (gain: Entry): boolean =>
        isClose(gain.value, -loss.value) ||
        ((this.isRelated(gain, loss) ||
          (this.isNumeric(gain)
            ? this.isNumeric(loss) && !this.isCounter(gain)
            : this.isPassive(gain))) &&
          this.prints.ratio(gain.expr, loss.expr) <= 1);
      if (!this.hosts.has(loss.owner) && gains.some(isRecovery)) this.hosts.add(loss.owner);
    }
  }

  /** Finds a lone loss k E with k = σ + μ in numbers, where others gain σ E and the uninfected die at μ. */
  private findLumped(group: Entry[]): void {
    const { prints, infected } = this;
    const [loss, other] = group.filter((it) => !it.isGain && this.isLinearIn(it, it.owner));
    if (!loss || other || !infected.has(loss.owner)) return;
    const gains = group.filter((it) => it.isGain && it.owner !== loss.owner);
    if (gains.length === 0 || gains.some((it) => this.isVast(it))) return;
    const perHead = ({ expr }: Entry, of: number): number =>
      prints.ratio(expr, symbol(prints.written.compartments[of]));
    const rest = perHead(loss, loss.owner) - sum(gains.map((it) => perHead(it, loss.owner)));
    const isRest = (it: Entry): boolean =>
      !it.isGain &&
      !infected.has(it.owner) &&
      this.isLinearIn(it, it.owner) &&
      Math.abs(perHead(it, it.owner) - rest) < 1e-9 * rest;
    if (!(rest > 0 && this.entries.some(isRest))) return;
    this.lumped.add(loss);
    for (const { owner } of gains) if (infected.has(owner)) this.hosts.add(owner);
  }

  /** Finds the gains that add up to losses, as p γ I and (1 − p) γ I do to γ I, the fewest first. */
  private balance(group: Entry[]): void {
    for (const source of new Set(group.flatMap(({ isGain, owner }) => (isGain ? [] : owner)))) {
      const isOpen = (it: Entry): boolean =>
        it.isGain
          ? it.owner !== source && it.sources.length === 0
          : it.owner === source && it.left > 0;
      const open = group.filter(
        (it) => isOpen(it) && (!it.isGain || this.isPlain(it) || !this.isVast(it)),
      );
      // A counter may copy a move. It goes first only where two bare numbers may be equal by chance.
      const rank = (gain: Entry): number =>
        !this.infected.has(gain.owner)
          ? Number(this.isCounter(gain)) * 2
          : this.isPlain(gain)
            ? 1
            : 3;
      const gains = open.filter(({ isGain }) => isGain);
      if (gains.length === 0) continue;
      const ranks = new Map(open.map((it) => [it, it.isGain && gains.length > 1 ? rank(it) : 0]));
      const last = (set: Entry[]): number => Math.max(...set.map((it) => ranks.get(it)!));
      const sets = subsetsOf(open).filter(isBalanced);
      for (const set of sets.sort((a, b) => last(a) - last(b) || a.length - b.length)) {
        if (!set.every(isOpen)) continue;
        for (const entry of set) {
          if (entry.isGain) entry.sources = [source];
          else entry.left = 0;
        }
      }
      for (const gain of gains.filter((it) => isOpen(it) && ranks.get(it) === 3))
        if (open.some((it) => !it.isGain && isClose(gain.value, -it.value)))
          this.doubts.set(gain, source);
    }
  }

  /** Finds the gains that are part of a loss, as p γ I is of γ I, and that lead from group to group. */
  private shareOut(group: Entry[]): void {
    const { prints, infected, hosts } = this;
    for (const gain of group) {
      if (!gain.isGain || gain.sources.length > 0) continue;
      const { owner, expr } = gain;
      const operations = prints.operationsIn(expr);
      const isSpread = OVER_GROUPS.some((op) => operations.has(op)) && this.isLinearIn(gain, owner);
      if (isSpread && operations.has('mix')) gain.sources = [owner];
      for (const loss of group) {
        if (loss.isGain || loss.left <= 0 || gain.sources.length > 0) continue;
        const isRelated = this.isRelated(gain, loss) && !this.isDeath(loss);
        if (loss.owner === owner) {
          if (isSpread && isRelated) gain.sources = [owner];
          continue;
        }
        const isNumeric = this.isNumeric(gain, loss);
        const isHost = hosts.has(owner) || !infected.has(owner) || this.isCounter(gain);
        const isUnfed = this.byOwner[owner].every((it) => it.sources.length === 0);
        const isKnown = isRelated || isNumeric || (hosts.has(owner) && isUnfed);
        // Any other rate of leaving may have this gain in it, unless it is that of death.
        const mayHold = (): boolean =>
          infected.has(owner) &&
          infected.has(loss.owner) &&
          this.isLinearIn(loss, loss.owner) &&
          !this.isDeath(loss) &&
          !this.isVast(gain);
        if (!isKnown && !mayHold()) continue;
        const share = prints.ratio(expr, loss.expr);
        if (!(share <= loss.left + 1e-12)) continue;
        if (share === 0 && prints.ratio(expr, loss.expr, true) > 1) continue;
        // A further factor of 1 may be a burst size, and a gain that leads back to the first stage a birth.
        const hasFactor = !isWithin(prints.parametersIn(expr), prints.parametersIn(loss.expr));
        const leadsBack = this.isFirstStage(owner) && !this.isFirstStage(loss.owner);
        const isShare = !hasFactor || (share < 1 && !this.isVast(gain));
        const isLumped = this.lumped.has(loss);
        const isMove = isLumped || (isRelated ? isHost || isShare : isHost && !leadsBack);
        if (isMove) [gain.sources, loss.left] = [[loss.owner], loss.left - share];
        const isGuess = (!isHost && hasFactor) || !(isKnown || isLumped || this.isCounter(gain));
        if (infected.has(owner) && (!isMove || isGuess)) this.doubts.set(gain, loss.owner);
        else this.doubts.delete(gain);
      }
    }
  }

  /** Where the two sides of an infection are written differently, both still have the two that meet. */
  private findContacts(): void {
    const { prints, infected, byOwner } = this;
    const { compartments } = prints.written;
    const places = new Map(compartments.map((name, i) => [name, i]));
    const factorsOf = ({ expr }: Entry): number[] =>
      [...prints.factorsIn(expr)].flatMap((name) => places.get(name) ?? []);
    for (const gain of this.entries) {
      if (!gain.isGain || gain.sources.length > 0 || !infected.has(gain.owner)) continue;
      const factors = factorsOf(gain);
      const isContact = (loss: Entry): boolean =>
        !loss.isGain && factorsOf(loss).some((i) => infected.has(i) && factors.includes(i));
      gain.sources = factors.filter((i) => !infected.has(i) && byOwner[i].some(isContact));
    }
  }

  private isCounter({ owner }: Entry): boolean {
    return !this.used.has(this.prints.written.compartments[owner]);
  }

  /** Whether a gain's compartment only fills and empties, as the recovered do and antibodies do not. */
  private isPassive({ owner }: Entry): boolean {
    const { prints, entries } = this;
    const { compartments } = prints.written;
    this.acting ??= new Set(
      entries.flatMap((it) => {
        const names = prints.namesOf(it.expr).filter((name) => prints.compartments.has(name));
        return names.length > 1 ? names : [];
      }),
    );
    return !this.acting.has(compartments[owner]);
  }

  /** Whether a compartment starts above every uninfected one, as pathogen may and hosts seldom do. */
  private isVast({ owner }: Entry): boolean {
    const { compartments } = this.prints.written;
    const startOf = (i: number): number => this.prints.defaultOf(compartments[i])!;
    return (
      this.infected.has(owner) &&
      compartments.every((_, i) => this.infected.has(i) || startOf(owner) > startOf(i))
    );
  }

  private isFirstStage(compartment: number): boolean {
    const isContact = ({ sources }: Entry): boolean => sources.some((i) => !this.infected.has(i));
    return this.infected.has(compartment) && this.byOwner[compartment].some(isContact);
  }

  private isPlain(gain: Entry): boolean {
    return this.hosts.has(gain.owner) || !this.isNumeric(gain);
  }

  private isNumeric(...entries: Entry[]): boolean {
    return entries.every(({ expr }) => this.prints.parametersIn(expr).size === 0);
  }

  /** Whether one term has all the parameters of the other. */
  private isRelated(gain: Entry, loss: Entry): boolean {
    const [a, b] = [gain, loss].map(({ expr }) => this.prints.parametersIn(expr));
    return a.size > 0 && b.size > 0 && (isWithin(a, b) || isWithin(b, a));
  }

  /** Whether the uninfected have the same loss per head. Births that make up for it are no move. */
  private isDeath(loss: Entry): boolean {
    const perHead = ({ value, owner }: Entry): number => value / this.prints.valueOf(owner);
    return (
      this.infected.has(loss.owner) &&
      this.entries.some(
        (it) =>
          !it.isGain &&
          it.left > 0 &&
          !this.infected.has(it.owner) &&
          isClose(perHead(it), perHead(loss)),
      )
    );
  }
}

/** Every set of some terms, or where they are many, the pairs and all together. */
function subsetsOf(entries: Entry[]): Entry[][] {
  if (entries.length <= MOST_COMBINED)
    return range(2 ** entries.length).map((mask) => entries.filter((_, k) => (mask >> k) & 1));
  const [gains, losses] = [true, false].map((side) => entries.filter((it) => it.isGain === side));
  const equalTo = (loss: Entry): Entry[] =>
    gains.filter(({ value }) => isClose(value, -loss.value));
  return [...losses.flatMap((loss) => equalTo(loss).map((gain) => [gain, loss])), entries];
}

function isBalanced(set: Entry[]): boolean {
  const total = (side: boolean): number =>
    sum(set.map((it) => (it.isGain === side ? it.value : 0)));
  return set.length > 1 && isClose(total(true), -total(false));
}

export const ledgerOf = (system: System): Ledger =>
  memoize(writtenOf(system), 'ledger', () => new Ledger(system));
