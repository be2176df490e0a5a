// The core's module for Markov chains and the Mittag-Leffler function.
import type { ChainExports } from './bindings.js';
import { bytes } from './chain-bytes.js';
import type { Machine } from './machine.js';
import { MachinePool } from './pool.js';

export type ChainMachine = Machine<ChainExports>;

const machines = new MachinePool<ChainExports>(bytes);

export const withChainMachine = <T>(work: (machine: ChainMachine) => T): T => machines.lend(work);
