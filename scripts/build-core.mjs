// Compiles assembly/ and embeds the result in a source file, so that the package loads no file.
// `--target checked` builds it with assertions and bounds checks.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { bindings } from './bindings.mjs';

/** The classes whose public fields the facade reads. */
const READ = [
  ...['Run', 'Recorder', 'Events', 'Event', 'Jumps', 'PairList', 'Batch', 'Histograms'],
  ...['Chain', 'States', 'Evolution'],
];

class WriteBindings {
  afterCompile() {
    writeFileSync('src/wasm/bindings.ts', bindings(this.program, READ));
  }
}

const { error } = await asc.main(process.argv.slice(2), {
  stderr: process.stderr,
  transforms: [WriteBindings],
});
if (error) process.exit(1);

// Each half of a byte is the low half of a letter. Unlike base 64, that keeps the bytes aligned, and a
// bundle gzips to 5 kB less.
const letter = (half) => String.fromCharCode(half === 0 ? 0x70 : 0x60 + half);
const letters = Array.from(
  readFileSync('build/core.wasm'),
  (byte) => letter(byte >> 4) + letter(byte & 15),
);
writeFileSync(
  'src/wasm/core-bytes.ts',
  `// Written by scripts/build-core.mjs.\nexport const CORE_LETTERS: string = '${letters.join('')}';\n`,
);
