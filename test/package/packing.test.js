import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytes as chain } from '../../src/wasm/chain-bytes.ts';
import { bytes as core } from '../../src/wasm/core-bytes.ts';
import { mathTables } from '../../src/wasm/packing/math-tables.ts';
import { findReciprocals, pack } from '../../src/wasm/packing/pack.ts';
import { runCoder, unpack } from '../../src/wasm/packing/unpack.ts';

const read = (path) => readFileSync(new URL(`../../${path}.wasm`, import.meta.url));
const [encoder, decoder, module] = ['encoder', 'decoder', 'core'].map((name) =>
  read(`build/${name}`),
);

function expectRoundTrip(bytes) {
  const code = runCoder(encoder, bytes, bytes.length);
  expect(Buffer.compare(runCoder(decoder, code, bytes.length), bytes)).toBe(0);
  return code;
}

it.each(Object.entries({ core, chain }))("the embedded %s is Node's file", (name, bytes) => {
  expect(read(`dist/node/${name}`).equals(bytes())).toBe(true);
});

it('the coder restores random bytes', () => {
  const bytes = fc.uint8Array({ maxLength: 3000, size: 'max' });
  fc.assert(
    fc.property(bytes, (some) => void expectRoundTrip(some)),
    { examples: [[new Uint8Array()]] },
  );
});

it('the coder restores long runs, which end when it is surest of them', () => {
  const runs = fc.array(fc.tuple(fc.nat(255), fc.nat(20_000)), { maxLength: 8 });
  const join = (list) => Buffer.concat(list.map(([byte, length]) => Buffer.alloc(length, byte)));
  fc.assert(
    fc.property(runs.map(join), (bytes) => void expectRoundTrip(bytes)),
    { numRuns: 30 },
  );
});

it('the coder restores any part of a module', () => {
  const part = fc.tuple(fc.nat(module.length), fc.nat(20_000));
  fc.assert(
    fc.property(part, ([at, length]) => void expectRoundTrip(module.subarray(at, at + length))),
    { numRuns: 30 },
  );
});

it('the coder restores a megabyte', () => {
  expectRoundTrip(Buffer.alloc(2 ** 20, module));
});

it("the derived tables are the core's own", () => {
  const words = mathTables(findReciprocals(module));
  // A data segment may leave out a word's low bytes, where they are 0.
  const isAbsent = (_, i) => !module.includes(new Uint8Array(words.buffer, 8 * i + 2, 6));
  expect([...words].filter(isAbsent)).toEqual([]);
});

it('packing leaves out the tables', () => {
  const packed = Buffer.from(pack(encoder, module), 'base64');
  expect(packed.length).toBeLessThan(expectRoundTrip(module).length - 5000);
});

it('a module without the tables is packed too', () => {
  expect(decoder.equals(unpack(decoder.length, pack(encoder, decoder)))).toBe(true);
});
