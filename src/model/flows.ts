import { checkLimit, LIMITS } from '../limits.js';
import { add, multiply, subtract, sumAll } from './expression/build.js';
import { printExpression } from './expression/print.js';
import { isLiteral, literal, ZERO, type Expr } from './expression/tree.js';
import type { Input } from './input.js';
import type { Scope } from './scope.js';
import type { Flow } from './system.js';
import { list, quote } from './wording.js';

export const FLOW_KEYS = ['name', 'from', 'to', 'change', 'rate', 'infection', 'along', 'via'];

/** A balance of more terms than this is not summed one after another. */
const LONGEST_CHAIN = 32;

type Jump = Pick<Flow, 'label' | 'from' | 'to' | 'change' | 'amounts' | 'parts'>;
/** What the equations need of a flow: its rate, and its ends or else its change. */
export type Term = Pick<Flow, 'rate'> & Partial<Flow>;
type IndexOf = (input: Input, compartment: string) => number;
type ReadAmount = (input: Input, what: string) => Expr;

/** An amount that is an expression stands as 1 in `change` until a scenario gives it a value. */
function readChange(input: Input, indexOf: IndexOf, read: ReadAmount): Jump {
  const [change, amounts, parts] = [
    new Map<number, number>(),
    new Map<number, Expr>(),
    new Map<string, Expr>(),
  ];
  for (const [name, amount] of input.entries()) {
    const index = indexOf(amount, name);
    const by = read(amount, `the change of ${name}`);
    if (isLiteral(by, 0)) continue;
    if (by.op !== 'number') amounts.set(index, by);
    change.set(index, by.op === 'number' ? by.value : 1);
    parts.set(name, by);
  }
  if (change.size === 0)
    input.fail(`${input.label} changes nothing. Give it an amount other than 0.`);
  const words = [...parts].map(
    ([name, by]) => `${name} ${printExpression(by).replace(/^(?!-)/, '+')}`,
  );
  return {
    label: `the jump (${list(words)})`,
    change,
    parts,
    ...(amounts.size > 0 && { amounts }),
  };
}

/** Checks that the two ends of a flow or a move differ. */
export function checkEnds(input: Input, { stratified }: Scope): void {
  const [from, to, along, via] = ['from', 'to', 'along', 'via'].map((key) => input.get(key));
  const route = along.given ? along : via;
  if (route.given && !stratified)
    route.fail(`${route.label} needs "strata" in the model. Add them.`);
  if (route.given && !(from.given && to.given))
    route.fail(`${route.label} needs a "from" and a "to".`);
  if (!from.given || from.value !== to.value || route.given) return;
  const other = stratified ? ', or lead it "along" a stratum' : '';
  input.fail(`${input.label} ends where it starts. Change "from" or "to"${other}.`);
}

export function changeBetween(from?: number, to?: number): Map<number, number> {
  const change = new Map<number, number>();
  if (from !== undefined) change.set(from, -1);
  return to === undefined ? change : change.set(to, 1);
}

function readJump(input: Input, indexOf: IndexOf, read: ReadAmount): Jump {
  const ends = [input.get('from'), input.get('to')];
  const [from, to] = ends.map((end) => end.optional((it) => indexOf(it, it.text())));
  const hasEnds = from !== undefined || to !== undefined;
  if (input.get('change').given === hasEnds) {
    input.fail(`${input.label} needs either "from" and/or "to", or else "change".`);
  }
  if (!hasEnds) return readChange(input.get('change'), indexOf, read);
  const change = changeBetween(from, to);
  return { label: `${ends[0].value ?? 'birth'} → ${ends[1].value ?? 'death'}`, from, to, change };
}

export function readFlows(
  input: Input,
  compartments: readonly string[],
  scope: Scope,
  parameters: ReadonlySet<string>,
): Flow[] {
  const items = input.items();
  if (items.length === 0) input.expected('a list of at least one flow');
  checkLimit(items.length, LIMITS.flows, 'flows', 'Merge flows or groups.');
  const names = new Set<string>();
  const readAmount: ReadAmount = (amount, what) =>
    scope.readConstant(amount, what, parameters, 'Put what varies in the rate.');
  const indexOf: IndexOf = (end, name) =>
    end.indexIn(compartments, 'compartment', scope.baseOf(name));
  return items.map((item, origin) => {
    const jump = readJump(item.only(FLOW_KEYS), indexOf, readAmount);
    checkEnds(item, scope);
    const name = item.get('name').optional((it) => it.text());
    if (name !== undefined && names.size === names.add(name).size) {
      item.get('name').fail(`Two flows are named ${quote(name)}. Rename one.`, 'duplicate-name');
    }
    const label = name === undefined ? jump.label : quote(name);
    const rate = scope.read(item.get('rate'), `the rate of ${label}`);
    const infection = item.get('infection').optional((it) => it.boolean());
    return { ...jump, name, label, rate, infection, origin };
  });
}

/** The derivative of each compartment: what flows in, less what flows out. */
export function balance(flows: readonly Term[], size: number): Expr[] {
  const [gains, losses] = [0, 1].map(() => Array.from({ length: size }, (): Expr[] => []));
  for (const flow of flows) {
    const { from, to, amounts, rate } = flow;
    if (from !== undefined) losses[from].push(rate);
    if (to !== undefined) gains[to].push(rate);
    for (const [i, amount] of (from ?? to) === undefined ? (flow.change ?? []) : [])
      (amount > 0 ? gains : losses)[i].push(
        multiply(amounts?.get(i) ?? literal(Math.abs(amount)), rate),
      );
  }
  return gains.map((gain, i) =>
    gain.length + losses[i].length > LONGEST_CHAIN
      ? subtract(sumAll(gain), sumAll(losses[i]))
      : losses[i].reduce(subtract, gain.reduce(add, ZERO)),
  );
}
