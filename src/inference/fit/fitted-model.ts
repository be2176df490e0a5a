// The model with a fit's values in place of its own.
import { EpifracError } from '../../errors.js';
import { dateAtTime, dateIn } from '../../io/calendar.js';
import { isoOf, readIso } from '../../model/dates.js';
import { defineModel, systemOf } from '../../model/define.js';
import { printExpression } from '../../model/expression/print.js';
import { namesIn, type Expr } from '../../model/expression/tree.js';
import { Input } from '../../model/input.js';
import { hasDate, isDateParameter } from '../../model/notes.js';
import { parameterValue, readInputs, scenarioOf, type Scenario } from '../../model/scenario.js';
import type { Schedule } from '../../model/schedule.js';
import type { Expression, Model, ParameterSpec, TableSpec, TableValues } from '../../model/spec.js';
import { baseOf, moved, suffixOf, type Axes, type Group } from '../../model/strata/axes.js';
import { support, type Field } from '../../model/strata/field.js';
import { RUN_OPTIONS } from '../runner.js';
import type { Fit } from './result.js';

/** A table with the value of each cell, as sparse as the one that it replaces. */
function tableOf(name: string, field: Field, valueOf: (cell: string) => Expression): TableSpec {
  const { axes } = field;
  const by = axes.length === 1 ? axes[0].name : axes.map((axis) => axis.name);
  const at = (group: Group): Expression => valueOf(name + suffixOf(axes, group));
  if (field.partners) {
    const labels = (group: Group): string[] => axes.map((axis) => axis.labels[group[axis.slot]]);
    return { by, entries: support(field).map((group) => [...labels(group), at(group)]) };
  }
  const nest = ([axis, ...inner]: Axes, group: Group): TableValues =>
    axis.labels.map((_, i) =>
      inner.length > 0 ? nest(inner, moved(group, axis, i)) : at(moved(group, axis, i)),
    );
  return { by, values: nest(axes, []) };
}

/** A cell's own formula. One that reads a matrix held as data has no text, and is written as its value. */
function formulaOf(expr: Expr | undefined, value: number, { system }: Scenario): Expression {
  if (!expr || expr.op === 'number') return value;
  const readsData = namesIn(expr).some(({ name }) => system.strata?.matrices.has(name));
  return readsData ? value : printExpression(expr);
}

/** A time as a date, to the millisecond so that the curve stays the fitted one. Far off it stays a number. */
function asDate(t: number, { system: { calendar } }: Scenario): Expression {
  const date = calendar && isoOf(dateAtTime(calendar, t));
  return date && !Number.isNaN(readIso(date)) ? date : t;
}

const scheduleSpec = (
  { times, values, linear }: Schedule,
  timeOf: (t: number) => Expression,
): ParameterSpec => ({
  times: Array.from(times, timeOf),
  values: [...values],
  ...(linear && { interpolate: 'linear' }),
});

/** Whether a model with the fit's `start`, which counts by the calendar, would give its times other dates. */
export function shiftsDates(result: Fit): boolean {
  const { start, timeUnit, dayCount, observations, forecast } = result;
  const differs = (t: number): boolean => dateIn(result, t) !== dateIn({ start, timeUnit }, t);
  const columns = [...Object.values(observations), ...Object.values(forecast)];
  return dayCount !== undefined && columns.some(({ t }) => t.some(differs));
}

/**
 * It has the estimates, the overrides, the order, the horizon and, unless that `shiftsDates`, the date
 * of t = 0. Whatever was not given a value keeps its formula. A model has no place for `from` or the
 * solver's options.
 */
export function fittedModel(model: Model, result: Fit): Model {
  const { options, trajectory } = result;
  const start = shiftsDates(result) ? undefined : result.start;
  const system = systemOf(model);
  const inputs = readInputs(system, Input.options(options, RUN_OPTIONS));
  const scenario = scenarioOf(system, inputs);
  const splitField = (name: string): Field | undefined => {
    const field = system.strata?.arrays.fields.get(name);
    return field?.axes.length ? field : undefined;
  };

  const written = (name: string, value: number): Expression =>
    isDateParameter(model, name) ? asDate(value, scenario) : value;
  const parameterCell = (cell: string): Expression => {
    const value = parameterValue(scenario, cell);
    if (value === undefined) {
      const problem = `${cell} is given a schedule, which a table in a model's file cannot hold.`;
      const remedy = 'Multiply the table by a schedule in a definition, and set or estimate that.';
      throw new EpifracError('unsupported', `${problem} ${remedy}`);
    }
    if (inputs.parameters.has(cell)) return written(cell, value);
    return formulaOf(system.parameters.get(cell) as Expr | undefined, value, scenario);
  };
  const parameters = { ...model.parameters };
  for (const name of new Set([...inputs.parameters.keys()].map(baseOf))) {
    const [{ min, max, description }, field] = [parameters[name], splitField(name)];
    const given = inputs.parameters.get(name) as number | Schedule;
    const own = field
      ? tableOf(name, field, parameterCell)
      : typeof given === 'number'
        ? { value: written(name, given) }
        : scheduleSpec(given, (t) => (hasDate(parameters[name]) ? asDate(t, scenario) : t));
    parameters[name] = { ...own, min, max, description };
  }

  const places = new Map(system.compartments.map((cell, i) => [cell, i]));
  const initialCell = (cell: string): Expression => {
    const i = places.get(cell) as number;
    return inputs.initial.get(cell) ?? formulaOf(system.initial[i], scenario.initial[i], scenario);
  };
  const compartments = { ...model.compartments };
  for (const name of new Set([...inputs.initial.keys()].map(baseOf))) {
    const field = splitField(name);
    if (field) compartments[name] = tableOf(name, field, initialCell);
    else
      compartments[name] = system.strata ? { by: [], value: initialCell(name) } : initialCell(name);
  }

  const until = trajectory.t[trajectory.t.length - 1];
  const { name, description, timeUnit } = model;
  return defineModel({
    // In this order, a new start is written beside the unit of time.
    ...{ name, description, timeUnit, start },
    ...model,
    compartments,
    parameters,
    order: options.order === undefined ? model.order : trajectory.order,
    until: until > 0 ? until : model.until,
  });
}
