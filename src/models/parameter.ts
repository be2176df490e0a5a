import type { ParameterSpec } from '../model/spec.js';

/** A parameter with a plausible range from 0 to `max`. */
export const upTo = (value: number, max: number, description: string): ParameterSpec => ({
  value,
  min: 0,
  max,
  description,
});
