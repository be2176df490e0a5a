import type { ModelSpec } from '../model/spec.js';
import { keyOf } from '../simulate/seed.js';
import type { Design } from './design.js';

/** Two hashes of 32 bits. Writing out the digits of a large matrix would take longer than many runs. */
function hashOf(numbers: ArrayLike<number>): string {
  let [a, b] = [1, 2];
  for (const word of new Int32Array(Float64Array.from(numbers).buffer)) {
    a = Math.imul(a ^ word, 0x85ebca6b);
    a ^= a >>> 15;
    b = Math.imul(b ^ a, 0xc2b2ae35);
    b ^= b >>> 13;
  }
  return `${numbers.length} ${a} ${b}`;
}

function withHashes(_: string, value: unknown): unknown {
  const isNumbers =
    value instanceof Float64Array ||
    (Array.isArray(value) && value.every((item) => typeof item === 'number'));
  return isNumbers ? hashOf(value) : value;
}

/** A digest of all that decides the runs. Saved parts hold it, so what a model lacks adds nothing. */
export function digest(spec: ModelSpec, { experiment, names }: Design): string {
  const { flows, equations, definitions, noise, events, parameters, strata } = spec;
  const { method, scenario, from, times, steps, key, series } = experiment;
  const { system, values, schedules, initial } = scenario;
  const model = [system.compartments, system.infected, flows, equations, definitions, noise];
  const run = [[...values], [...schedules], initial, method, from, times, steps, key];
  const further = [
    events?.length ? [[events, parameters]] : [],
    series ? [[names, series.key]] : [],
    system.calendar ? [system.calendar] : [],
    // A matrix that follows a formula has no values of its own.
    system.strata ? [[strata, parameters]] : [],
  ];
  const parts = [model, run, ...further.flat()];
  return keyOf(JSON.stringify(parts, system.strata && withHashes)).join('-');
}
