// Compiles assembly/ and embeds the result in source files, so that an app's bundle loads no file.
// `--target checked` builds it with assertions and bounds checks.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';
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

async function compile(entry, name, flags, transforms) {
  const file = `build/${name}.wasm`;
  const options = { stderr: process.stderr, transforms };
  const { error } = await asc.main([`${entry}.ts`, '--outFile', file, ...flags], options);
  if (error) process.exit(1);
  return readFileSync(file);
}

const writeBytes = (name, code) =>
  writeFileSync(`src/wasm/${name}-bytes.ts`, `// Written by scripts/build-core.mjs.\n${code}\n`);

const encoder = await compile('assembly/packing/encoder', 'encoder', []);
const decoder = await compile('assembly/packing/decoder', 'decoder', []);
writeBytes('decoder', `export const decoderText = (): string => '${decoder.toString('base64')}';`);

// Node cannot import TypeScript.
await build({
  entryPoints: ['src/wasm/packing/pack.ts'],
  outfile: 'build/pack.mjs',
  bundle: true,
  format: 'esm',
});
const { pack } = await import('../build/pack.mjs');

const described = {};
for (const [key, { name, entry, read }] of Object.entries(MODULES)) {
  class Describe {
    afterCompile() {
      described[key] = describe(this.program, entry, read);
    }
  }
  const module = await compile(entry, name, process.argv.slice(2), [Describe]);
  writeBytes(
    name,
    `import { unpack } from './packing/unpack.js';
export const bytes = (): Uint8Array<ArrayBuffer> => unpack(${module.length}, '${pack(encoder, module)}');`,
  );
}
writeFileSync('src/wasm/bindings.ts', bindings(described));
