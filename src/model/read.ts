// Checks a spec and turns it into a System.
import { checkLimit, LIMITS } from '../limits.js';
import { calendarOf, type Calendar } from './calendar.js';
import { readIso } from './dates.js';
import { inDependencyOrder } from './dependencies.js';
import { readEvents } from './events.js';
import { isName } from './expression/tokens.js';
import { namesIn, substitute, type Expr } from './expression/tree.js';
import { balance, readFlows } from './flows.js';
import type { Input } from './input.js';
import { readOrder } from './order.js';
import { readParameters } from './parameters.js';
import { Scope } from './scope.js';
import { readStrata } from './strata/axes.js';
import { Declarations } from './strata/declarations.js';
import { stratify } from './strata/stratify.js';
import { TABLE_KEYS } from './strata/table.js';
import type { System } from './system.js';
import { describe, list, quote } from './wording.js';

const TEXT_KEYS = ['name', 'description', 'timeUnit', '$schema'];
const NAMING_KEYS = ['compartments', 'parameters', 'definitions'];
const DYNAMICS_KEYS = ['flows', 'equations', 'newInfections', 'noise', 'infected', 'events'];
export const MODEL_KEYS = [
  'version',
  ...TEXT_KEYS,
  'strata',
  ...NAMING_KEYS,
  ...DYNAMICS_KEYS,
  'order',
  'start',
  'until',
];

export const COMPARTMENT_KEYS = ['value', ...TABLE_KEYS];

/** The names that each of NAMING_KEYS declares. */
function readNames(spec: Input): string[][] {
  const sections = new Map<string, string>();
  return NAMING_KEYS.map((section) =>
    spec
      .get(section)
      .entries()
      .map(([name, input]) => {
        if (!isName(name)) {
          const remedy = 'Use letters, digits and "_", and start with a letter.';
          input.fail(`${quote(name)} in "${section}" is not a valid name. ${remedy}`);
        }
        if (name === 't') input.fail(`"t" in "${section}" is reserved for the time. Rename it.`);
        if (sections.has(name)) {
          const both = `"${sections.get(name)}" and "${section}"`;
          input.fail(`${quote(name)} is in both ${both}. Rename one.`, 'duplicate-name');
        }
        sections.set(name, section);
        return name;
      }),
  );
}

/** Expressions keyed by compartment. `what` precedes the compartment's name in messages. */
function readTerms(
  input: Input,
  compartments: readonly string[],
  scope: Scope,
  what: string,
): Map<number, Expr> {
  if (!input.isRecord) input.expected('an object of compartments and expressions');
  const terms = input.entries().map(([name, term]): [number, Expr] => {
    return [term.indexIn(compartments, 'compartment', name), scope.read(term, `${what} ${name}`)];
  });
  return new Map(terms);
}

function readDynamics(
  spec: Input,
  compartments: readonly string[],
  scope: Scope,
  parameters: ReadonlySet<string>,
): Pick<System, 'flows' | 'equations' | 'unbalanced' | 'newInfections' | 'zeroOverZero'> {
  const [flowsInput, equationsInput, marked] = DYNAMICS_KEYS.map((key) => spec.get(key));
  if (!flowsInput.given && !equationsInput.given) {
    spec.fail('The model has no dynamics. Give it "flows" or "equations".');
  }
  const flows = flowsInput.optional((it) => readFlows(it, compartments, scope, parameters));
  const written = equationsInput.optional((it) =>
    readTerms(it, compartments, scope, 'the equation of'),
  );
  const missing = compartments.filter((_, i) => !flows && !written?.has(i));
  if (missing.length > 0) {
    equationsInput.fail(`There is no equation for ${list(missing)}. Add one; 0 keeps it constant.`);
  }
  for (const { change, label } of written ? (flows ?? []) : []) {
    const name = compartments[[...change.keys()].find((i) => written?.has(i)) ?? -1];
    if (name === undefined) continue;
    const problem = `${name} is in both "flows" and "equations": ${label} changes it.`;
    equationsInput.get(name).fail(`${problem} Keep one.`);
  }
  const newInfections = marked.optional((it) =>
    readTerms(it, compartments, scope, 'the new infections of'),
  );
  if (newInfections && (!written || [...newInfections.keys()].some((i) => !written.has(i)))) {
    marked.fail('"newInfections" goes with "equations". Mark a flow with "infection: true".');
  }
  return {
    flows,
    equations: balance(flows ?? [], compartments.length).map((sum, i) => written?.get(i) ?? sum),
    unbalanced: new Set(written?.keys()),
    newInfections,
    zeroOverZero: flows !== undefined,
  };
}

function readInfected(input: Input, compartments: readonly string[]): number[] {
  const infected = new Set<number>();
  for (const item of input.items()) {
    const index = item.indexIn(compartments, 'compartment');
    if (infected.has(index)) {
      item.fail(`"infected" lists ${compartments[index]} twice. Remove one.`, 'duplicate-name');
    }
    infected.add(index);
  }
  return [...infected];
}

function readDefinitions(section: Input, scope: Scope): Pick<System, 'definitions' | 'expand'> {
  const written = section
    .entries()
    .map(([name, input]): [string, Expr] => [name, scope.read(input, `the definition of ${name}`)]);
  const uses = (expr: Expr): string[] => namesIn(expr).map(({ name }) => name);
  const definitions = inDependencyOrder(new Map(written), uses, section);
  const expanded = new Map<string, Expr>();
  const expand = (expr: Expr): Expr => substitute(expr, (name) => expanded.get(name));
  for (const [name, expr] of definitions) expanded.set(name, expand(expr));
  return { definitions, expand };
}

function readCalendar(start: Input, timeUnit: Input): Calendar {
  const date = readIso(start.value);
  if (Number.isNaN(date)) start.expected('a valid date such as 2020-03-23');
  return (
    calendarOf(date, timeUnit.value as string | undefined) ??
    timeUnit.expected('a unit such as day, in a model with "start"')
  );
}

export function readSystem(spec: Input): System {
  const version = spec.isRecord ? spec.get('version') : undefined;
  if (version?.given && version.value !== 1) {
    const remedy = 'This release reads version 1: correct it, or upgrade epifrac.';
    version.fail(`The model's "version" is ${describe(version.value)}. ${remedy}`, 'unsupported');
  }
  spec.only(MODEL_KEYS);
  for (const key of TEXT_KEYS) spec.get(key).optional((it) => it.text());

  const [compartments, parameters, definitions] = readNames(spec);
  const initial = spec.get('compartments');
  if (compartments.length === 0) {
    initial.fail('The model has no compartments. Add them, as in "compartments: { S: 99, I: 1 }".');
  }
  checkLimit(compartments.length, LIMITS.compartments, 'compartments', 'Merge groups.');
  const named = parameters.length + definitions.length;
  checkLimit(named, LIMITS.parameters, 'parameters and definitions', 'Write some in place.');

  const declared = new Declarations(readStrata(spec.get('strata')));
  const stratified = declared.strata.length > 0;
  const calendar = spec.get('start').optional((it) => readCalendar(it, spec.get('timeUnit')));
  const scope = new Scope([...compartments, ...parameters, ...definitions], stratified, calendar);
  const constants = new Set(parameters);
  const remedy = 'Use numbers and parameters there.';
  const ones = compartments.map(() => 1);
  const names = {
    compartments,
    initial: compartments.map((name) => {
      const input = initial.get(name);
      const read = (value: Input): Expr =>
        scope.readConstant(value, `the initial value of ${name}`, constants, remedy);
      if (!input.isRecord) return declared.read(name, input, true, read);
      const isLong = stratified || input.get('by').given;
      return isLong ? declared.read(name, input.only(COMPARTMENT_KEYS), true, read) : read(input);
    }),
    parameters: readParameters(spec.get('parameters'), scope, declared),
    ...readDefinitions(spec.get('definitions'), scope),
  };
  const written: System = {
    ...names,
    counters: 0,
    ...readDynamics(spec, compartments, scope, constants),
    events: readEvents(spec.get('events'), names, scope),
    settable: [],
    noise: spec
      .get('noise')
      .optional((it) =>
        it.items().map((item) => readTerms(item, compartments, scope, 'the noise of')),
      ),
    infected: readInfected(spec.get('infected'), compartments),
    order: readOrder(spec.get('order'), compartments, ones),
    until: spec.get('until').optional((it) => it.time(calendar)),
    calendar,
    usesOrder: scope.usesOrder,
    isArithmetic: scope.isArithmetic && !spec.get('events').given,
  };
  return stratified ? stratify(written, declared, spec) : written;
}
