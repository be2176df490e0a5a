// What it means to scale each of a model's parameters, tables and cells.
import { fold, namesIn, type Expr } from '../../model/expression/tree.js';
import { isSchedule } from '../../model/schedule.js';
import { baseOf, columnsIn } from '../../model/strata/axes.js';
import { writtenOf } from '../../model/system.js';
import type { Slopes } from '../dynamics/tape.js';
import type { Study } from '../study.js';

/** The change in each cell for a relative change of 1. A matrix that is data changes by shares. */
export type Changes = (readonly [cell: string, by: number])[];

/** The change of a quantity with these `slopes`. */
export const effectOf = (changes: Changes, slopes: Slopes): number =>
  changes.reduce((total, [cell, by]) => total + (by && by * (slopes.get(cell) ?? 0)), 0);

/** The power of s by which an expression grows if all the `matrices` in it grow by s, or NaN. */
function degreeIn(expr: Expr, matrices: readonly string[]): number {
  return fold<number>(expr, (node, args) => {
    if (node.op === 'name') return Number(matrices.includes(node.name));
    if (node.op === '*' || node.op === '/') return args[0] + (node.op === '*' ? args[1] : -args[1]);
    const [first, ...rest] = node.op === 'if' && args[0] === 0 ? args.slice(1) : args;
    if (!['+', '-', 'neg', 'if', 'min', 'max'].includes(node.op))
      return args.every((degree) => degree === 0) ? 0 : NaN;
    return rest.every((degree) => degree === first) ? first : NaN;
  });
}

/** The names that the written model's rates and constants use, but for the definition of `except`. */
function usedApartFrom({ system, model }: Study, except: string): Set<unknown> {
  const { parameters, definitions, initial, equations } = writtenOf(system);
  const others = [...parameters, ...definitions].flatMap(([name, own]) =>
    name === except || isSchedule(own) ? [] : [own],
  );
  const rates = (writtenOf(system).flows ?? []).map(({ rate }) => rate);
  const names = namesIn([...others, ...initial, ...equations, ...rates]).map(({ name }) => name);
  return new Set([...names, ...(model.flows ?? []).map(({ via }) => via)]);
}

/** The constant parameters in the model's order, and then the cells of the tables that are no matrices. */
export function scalingsOf(study: Study): [name: string, changes: Changes][] {
  const { system, values, schedules } = study.scenario;
  const { strata } = system;
  const isMatrix = (name: string): boolean =>
    !!columnsIn(strata?.arrays.fields.get(name)?.axes ?? []);
  const tables = new Map<string, Changes>();
  for (const name of strata?.matrices.keys() ?? []) tables.set(name, [[name, 1]]);
  for (const cell of system.parameters.keys()) {
    const [name, value] = [strata ? baseOf(cell) : cell, values.get(cell)];
    if (value !== undefined)
      (tables.get(name) ?? tables.set(name, []).get(name))?.push([cell, value]);
  }
  // A matrix that is a formula has no cells. It grows with the matrices that it is made of, which
  // is a scaling of it alone if nothing else uses them.
  for (const [name, own] of strata?.written.parameters ?? []) {
    if (tables.has(name) || isSchedule(own) || !isMatrix(name)) continue;
    const parts = [...new Set(namesIn(own).map((it) => it.name))].filter(isMatrix);
    const used = usedApartFrom(study, name);
    if (degreeIn(own, parts) === 1 && parts.every((part) => tables.has(part) && !used.has(part)))
      tables.set(
        name,
        parts.flatMap((part) => tables.get(part) as Changes),
      );
  }
  const declared = Object.keys(study.model.parameters ?? {}).filter((name) => tables.has(name));
  const cells = declared.flatMap((name) =>
    isMatrix(name) ? [] : (tables.get(name) as Changes).filter(([cell]) => cell !== name),
  );
  const scheduled = new Set([...schedules.keys()].map(baseOf));
  return [
    ...declared
      .filter((name) => !scheduled.has(name))
      .map((name): [string, Changes] => [name, tables.get(name) as Changes]),
    ...cells.map((change): [string, Changes] => [change[0], [change]]),
  ];
}
