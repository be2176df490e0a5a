// Compiles assembly/ and embeds the result in source files, so that the package loads no file.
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

// Each half of a byte is the low half of a letter. Unlike base 64, that keeps the bytes aligned, and a
// bundle gzips to 5 kB less.
const letter = (half) => String.fromCharCode(half === 0 ? 0x70 : 0x60 + half);
const lettersOf = (bytes) => Array.from(bytes, (it) => letter(it >> 4) + letter(it & 15)).join('');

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
    `// Written by scripts/build-core.mjs.\nimport { fromLetters } from './core.js';\nexport const bytes = (): Uint8Array<ArrayBuffer> => fromLetters('${lettersOf(readFileSync(file))}');\n`,
  );
}
writeFileSync('src/wasm/bindings.ts', bindings(described));
