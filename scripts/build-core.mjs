// Compiles assembly/ and embeds the result in source files, so that an app's bundle loads no file.
// `--target checked` builds it with assertions and bounds checks.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { bindings, describe } from './bindings.mjs';

/** Each module by the name of its interface. `read` lists the classes whose public fields the facade reads. */
const MODULES = {
  Exports: {
    name: 'core',
    entry: 'assembly/index',
    read: ['Run', 'Recorder', 'Events', 'Event', 'Jumps', 'PairList', 'Batch', 'Histograms'],
  },
  ChainExports: {
    name: 'chain',
    entry: 'assembly/distribution/index',
    read: ['Chain', 'States', 'Evolution'],
  },
};

/** The printable characters that need no escape in a string or an inline script. */
const LETTERS = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i))
  .filter((letter) => !`"'\`\\$<{}`.includes(letter))
  .join('');

/**
 * The arguments of `fromLetters`. The commonest bytes take one letter, and the others two. Base 64 would
 * blur the bytes' boundaries, and a bundle would gzip to 13 kB more.
 */
function encode(bytes) {
  const counts = Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codeOf = (rank) =>
    ['', '{', '}'][Math.floor(rank / LETTERS.length)] + LETTERS[rank % LETTERS.length];
  const codes = new Map(ranked.map((byte, rank) => [byte, codeOf(rank)]));
  return `'${LETTERS}', [${ranked}], '${Array.from(bytes, (byte) => codes.get(byte)).join('')}'`;
}

const described = {};
for (const [key, { name, entry, read }] of Object.entries(MODULES)) {
  class Describe {
    afterCompile() {
      described[key] = describe(this.program, entry, read);
    }
  }
  const file = `build/${name}.wasm`;
  const { error } = await asc.main([`${entry}.ts`, '--outFile', file, ...process.argv.slice(2)], {
    stderr: process.stderr,
    transforms: [Describe],
  });
  if (error) process.exit(1);
  writeFileSync(
    `src/wasm/${name}-bytes.ts`,
    `// Written by scripts/build-core.mjs.\nimport { fromLetters } from './core.js';\nexport const bytes = (): Uint8Array<ArrayBuffer> => fromLetters(${encode(readFileSync(file))});\n`,
  );
}
writeFileSync('src/wasm/bindings.ts', bindings(described));
