// The core's main module: the solvers and the samplers.
import type { Exports } from './bindings.js';
import { bytes } from './core-bytes.js';
import type { Core } from './core.js';
import type { Machine } from './machine.js';
import { MachinePool } from './pool.js';

export const machines = new MachinePool<Exports>(bytes);

export const withMachine = <T>(work: (machine: Machine) => T): T => machines.lend(work);

/** The core's functions of numbers. They give the same bits in every engine. */
export const coreMath = (): Core => machines.any;
