import { inDependencyOrder } from './dependencies.js';
import { namesIn, type Expr } from './expression/tree.js';
import type { Input } from './input.js';
import { isSchedule, readSchedule, SCHEDULE_KEYS, type Schedule } from './schedule.js';
import type { Scope } from './scope.js';

export const PARAMETER_KEYS = ['value', 'min', 'max', 'description', ...SCHEDULE_KEYS];

function checkNotes(input: Input): void {
  input.get('description').optional((it) => it.text());
  const [min, max] = ['min', 'max'].map((key) => input.get(key).optional((it) => it.number()));
  if (min !== undefined && max !== undefined && min > max) {
    input.get('min').fail(`${input.label} has its "min" above its "max". Swap them.`);
  }
}

export function readParameters(section: Input, scope: Scope): Map<string, Expr | Schedule> {
  const entries = section.entries();
  const names = new Set(entries.map(([name]) => name));
  const read = (name: string, input: Input): Expr | Schedule => {
    if (input.isRecord) {
      checkNotes(input.only(PARAMETER_KEYS));
      if (SCHEDULE_KEYS.some((key) => input.get(key).given)) {
        if (!input.get('value').given) return readSchedule(input);
        input.fail(`${input.label} has both a value and a schedule. Keep one.`);
      }
    }
    const value = input.isRecord ? input.get('value') : input;
    return scope.readConstant(value, `the parameter ${name}`, names, 'Move it to "definitions".');
  };
  return inDependencyOrder(
    new Map(entries.map(([name, input]) => [name, read(name, input)])),
    (value) => (isSchedule(value) ? [] : namesIn(value).map(({ name }) => name)),
    section,
  );
}
