import { inDependencyOrder } from './dependencies.js';
import { namesIn, type Expr } from './expression/tree.js';
import type { Input } from './input.js';
import { isSchedule, readSchedule, SCHEDULE_KEYS, type Schedule } from './schedule.js';
import type { Scope } from './scope.js';
import type { Declarations } from './strata/declarations.js';
import { TABLE_KEYS } from './strata/table.js';

export const PARAMETER_KEYS = [
  'value',
  'min',
  'max',
  'description',
  'times',
  'interpolate',
  ...TABLE_KEYS,
];

function checkNotes(input: Input, { calendar }: Scope): void {
  input.get('description').optional((it) => it.text());
  const [min, max] = ['min', 'max'].map((key) =>
    input.get(key).optional((it) => it.time(calendar)),
  );
  if (min !== undefined && max !== undefined && min > max) {
    input.get('min').fail(`${input.label} has its "min" above its "max". Swap them.`);
  }
}

export function readParameters(
  section: Input,
  scope: Scope,
  declared: Declarations,
): Map<string, Expr | Schedule> {
  const entries = section.entries();
  const names = new Set(entries.map(([name]) => name));
  const read = (name: string, input: Input): Expr | Schedule => {
    if (input.isRecord) {
      checkNotes(input.only(PARAMETER_KEYS), scope);
      const has = (key: string): boolean => input.get(key).given;
      const isSplit = ['by', 'entries', 'file'].some(has);
      if (isSplit && (has('times') || has('interpolate')))
        input.fail(
          `${input.label} is both a table and a schedule. Multiply the two in a definition.`,
        );
      if (!isSplit && SCHEDULE_KEYS.some(has) && (has('times') || !scope.stratified)) {
        if (!has('value')) return readSchedule(input, scope.calendar);
        input.fail(`${input.label} has both a value and a schedule. Keep one.`);
      }
    }
    return declared.read(name, input, false, (value) =>
      scope.readConstant(value, `the parameter ${name}`, names, 'Move it to "definitions".'),
    );
  };
  return inDependencyOrder(
    new Map(entries.map(([name, input]) => [name, read(name, input)])),
    (value) => (isSchedule(value) ? [] : namesIn(value).map(({ name }) => name)),
    section,
  );
}
