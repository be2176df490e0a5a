import { checkLimit, LIMITS } from '../limits.js';
import { add, multiply, subtract } from './expression/build.js';
import { printExpression } from './expression/print.js';
import { isLiteral, literal, ZERO, type Expr } from './expression/tree.js';
import type { Input } from './input.js';
import type { Scope } from './scope.js';
import type { Flow } from './system.js';
import { list, quote } from './wording.js';

export const FLOW_KEYS = ['name', 'from', 'to', 'change', 'rate', 'infection'];

type Jump = Pick<Flow, 'label' | 'from' | 'to' | 'change' | 'amounts'>;
type ReadAmount = (input: Input, what: string) => Expr;

/** An amount that is an expression stands as 1 in `change` until a scenario gives it a value. */
function readChange(input: Input, compartments: readonly string[], read: ReadAmount): Jump {
  const [change, amounts, parts] = [
    new Map<number, number>(),
    new Map<number, Expr>(),
    [] as string[],
  ];
  for (const [name, amount] of input.entries()) {
    const index = amount.indexIn(compartments, 'compartment', name);
    const by = read(amount, `the change of ${name}`);
    if (isLiteral(by, 0)) continue;
    if (by.op !== 'number') amounts.set(index, by);
    change.set(index, by.op === 'number' ? by.value : 1);
    parts.push(`${name} ${printExpression(by).replace(/^(?!-)/, '+')}`);
  }
  if (change.size === 0)
    input.fail(`${input.label} changes nothing. Give it an amount other than 0.`);
  return { label: `the jump (${list(parts)})`, change, ...(amounts.size > 0 && { amounts }) };
}

function readJump(input: Input, compartments: readonly string[], read: ReadAmount): Jump {
  const [from, to] = ['from', 'to'].map((key) =>
    input.get(key).optional((end) => end.indexIn(compartments, 'compartment')),
  );
  const hasEnds = from !== undefined || to !== undefined;
  if (input.get('change').given === hasEnds) {
    input.fail(`${input.label} needs either "from" and/or "to", or else "change".`);
  }
  if (!hasEnds) return readChange(input.get('change'), compartments, read);
  if (from === to) input.fail(`${input.label} ends where it starts. Change "from" or "to".`);
  const change = new Map<number, number>();
  if (from !== undefined) change.set(from, -1);
  if (to !== undefined) change.set(to, 1);
  const source = from === undefined ? 'birth' : compartments[from];
  const target = to === undefined ? 'death' : compartments[to];
  return { label: `${source} → ${target}`, from, to, change };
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
  return items.map((item) => {
    const jump = readJump(item.only(FLOW_KEYS), compartments, readAmount);
    const name = item.get('name').optional((it) => it.text());
    if (name !== undefined && names.size === names.add(name).size) {
      item.get('name').fail(`Two flows are named ${quote(name)}. Rename one.`, 'duplicate-name');
    }
    const label = name === undefined ? jump.label : quote(name);
    const rate = scope.read(item.get('rate'), `the rate of ${label}`);
    const infection = item.get('infection').optional((it) => it.boolean());
    return { ...jump, name, label, rate, infection };
  });
}

/** The derivative of each compartment: what flows in, less what flows out. */
export function balance(flows: readonly Flow[], size: number): Expr[] {
  const sums = new Array<Expr>(size).fill(ZERO);
  for (const sign of [1, -1]) {
    for (const { change, amounts, rate } of flows) {
      for (const [i, amount] of change) {
        if (Math.sign(amount) !== sign) continue;
        sums[i] = (sign > 0 ? add : subtract)(
          sums[i],
          multiply(amounts?.get(i) ?? literal(sign * amount), rate),
        );
      }
    }
  }
  return sums;
}
