import { expect, it } from 'vitest';
import { withMachine } from '../../src/wasm/main.ts';
import { expectError } from '../support/checks.js';

// A module whose start function is `unreachable`.
const TRAP = new WebAssembly.Module(
  Uint8Array.of(
    0,
    97,
    115,
    109,
    1,
    0,
    0,
    0,
    1,
    4,
    1,
    96,
    0,
    0,
    3,
    2,
    1,
    0,
    8,
    1,
    0,
    10,
    5,
    1,
    3,
    0,
    0,
    11,
  ),
);

it('a trap is no lack of memory', () => {
  expect(() => withMachine(() => new WebAssembly.Instance(TRAP))).toThrow(WebAssembly.RuntimeError);
  const error = new Error('unreachable');
  expect(() =>
    withMachine(() => {
      throw error;
    }),
  ).toThrow(error);
});

it('a block that does not fit is, and the next call works', () => {
  expectError(() => withMachine((machine) => machine.allocate(2 ** 28)), 'out-of-memory');
  const fill = (machine) => {
    for (;;) machine.core.createRecorder(0, 1e8, 1, 1, 0, 0, 0);
  };
  expectError(() => withMachine(fill), 'out-of-memory');
  expect(withMachine((machine) => machine.read(machine.write([7]), 1)[0])).toBe(7);
});
