// Set-up for the fixed-step methods, which replace the integral in x = x₀ + I^α f by a convolution.
import { Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { DirectMemory } from './direct-memory';
import { FastMemory } from './fast-memory';
import { Kernel, Memory } from './memory';

/** h^α for each compartment. */
export function stepPowers(run: Run, steps: f64, orders: Vector): Vector {
  const h = (run.until - run.from) / steps;
  const powers = Vector.zeros(run.size);
  for (let i = 0; i < run.size; i++) powers[i] = Math.pow(h, orders[i]);
  return powers;
}

export function createMemory(kernel: Kernel, steps: f64, direct: bool): Memory {
  if (direct) return new DirectMemory(kernel, steps);
  return new FastMemory(kernel, steps);
}
