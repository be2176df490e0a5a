// docs/architecture.md says what each build is for.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { dts } from 'rollup-plugin-dts';
import { nodeEntries } from './scripts/node-entries.mjs';
import { playgroundPage } from './scripts/playground-page.mjs';
import {
  choosePlatform,
  collectLicences,
  minify,
  packedTextLast,
  read,
  replaceFiles,
  sources,
} from './scripts/plugins.mjs';

rmSync('dist', { recursive: true, force: true });

const ENTRIES = { index: 'src/index.ts', plot: 'src/plot/index.ts', xlsx: 'src/io/xlsx/index.ts' };

/** The first match is a source file's chunk. A library goes with its importer, and the command splits itself. */
const CHUNKS = {
  chain: /^(wasm\/chain|simulate\/mittag-leffler)/,
  distribution: /^(distribution\/|engine\/(chain|evolution|elimination))/,
  'model-file': /^io\/(model-file|yaml)/,
  table: /^io\/table\//,
  workbook: /^io\/xlsx\//,
  models: /^models\//,
  latex: /^model\/expression\/latex/,
  analysis: /^analysis\//,
  parallel: /^parallel\/(?!node|web|quota)/,
  ensemble: /^ensemble\//,
  inference: /^inference\//,
  core: /^(\w+\.ts|(wasm|model|compiler|engine|simulate|io)\/|plot\/(options|limits))/,
  figures: /^plot\//,
};

function manualChunks(id) {
  const file = relative('src', id).replaceAll('\\', '/');
  if (Object.values(ENTRIES).includes(`src/${file}`)) return undefined;
  if (id.includes('commonjsHelpers')) return 'core';
  return Object.keys(CHUNKS).find((name) => CHUNKS[name].test(file));
}

const output = (dir, format, extension, more) => ({
  dir,
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `[name].${extension}`,
  generatedCode: 'es2015',
  hoistTransitiveImports: false,
  minifyInternalExports: false,
  manualChunks,
  ...more,
});

const isNodeModule = (id) => id.startsWith('node:');

const WORKER = 'build/worker.js';
const worker = {
  input: 'src/worker.ts',
  output: { file: WORKER, format: 'iife' },
  plugins: [
    replaceFiles({ 'src/wasm/core-bytes.ts': () => 'export const bytes = undefined;' }),
    ...sources(),
    minify(),
  ],
};

const embedWorker = replaceFiles({
  'src/parallel/script.ts': () => `export const SCRIPT = ${JSON.stringify(read(WORKER))};`,
});

/** Also writes the workers' script as a file, under the name that `nameOf` gives its text. */
const copyWorker = (nameOf) => ({
  name: 'copy-worker',
  renderChunk: (code) => code.replace('"./epifrac-worker.js"', `"./${nameOf(read(WORKER))}"`),
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: nameOf(read(WORKER)), source: read(WORKER) });
  },
});

const CORES = ['core', 'chain'];

/** Node reads a file sooner than it parses the same bytes as a string. */
const coreAsFiles = {
  ...replaceFiles(
    Object.fromEntries(
      CORES.map((name) => [
        `src/wasm/${name}-bytes.ts`,
        () => `import { readFileSync } from 'node:fs';
          export const bytes = () => readFileSync(__dirname + '/${name}.wasm');`,
      ]),
    ),
  ),
  generateBundle() {
    for (const fileName of CORES.map((name) => `${name}.wasm`))
      this.emitFile({ type: 'asset', fileName, source: readFileSync(`build/${fileName}`) });
  },
};

const forNode = {
  input: { ...ENTRIES, bin: 'src/cli/bin.ts' },
  external: (id) => (isNodeModule(id) && id !== 'node:child_process') || id === 'katex',
  output: output('dist/node', 'cjs', 'cjs', {
    chunkFileNames: ({ moduleIds }) =>
      moduleIds.some((id) => id.startsWith(resolve('src/cli'))) ? 'cli-[name].cjs' : '[name].cjs',
    dynamicImportInCjs: false,
    // Jest's jsdom hides these globals.
    intro: ({ name }) =>
      name === 'bin' ? '' : "const { TextDecoder, TextEncoder } = require('node:util');",
  }),
  plugins: [
    embedWorker,
    coreAsFiles,
    ...sources(),
    minify({ minify: false, minifyWhitespace: true, minifySyntax: true }),
    nodeEntries,
    collectLicences,
  ],
};

const forBundlers = {
  input: {
    ...ENTRIES,
    'platform-node': 'src/parallel/node.ts',
    'platform-web': 'src/parallel/web.ts',
  },
  external: isNodeModule,
  output: output('dist/esm', 'es', 'js', {
    // The loader makes one as it loads. Jest takes this build for an ES module under jsdom, which has none.
    intro: ({ name }) =>
      name === 'core' ? 'const TextDecoder = globalThis.TextDecoder ?? Object;' : '',
  }),
  plugins: [
    choosePlatform({ id: '#platform', external: true }),
    embedWorker,
    ...sources(),
    copyWorker(() => 'epifrac-worker.js'),
    packedTextLast,
    collectLicences,
  ],
};

const hashOf = (text) => createHash('sha256').update(text).digest('hex').slice(0, 8);

const forBrowsers = {
  input: { epifrac: ENTRIES.index, plot: ENTRIES.plot, xlsx: ENTRIES.xlsx },
  output: output('dist/browser', 'es', 'js', {
    chunkFileNames: '[name]-[hash].js',
    manualChunks: undefined,
    minifyInternalExports: true,
  }),
  plugins: [
    choosePlatform(resolve('src/parallel/web.ts')),
    embedWorker,
    ...sources(),
    copyWorker((text) => `worker-${hashOf(text)}.js`),
    minify({ format: 'esm' }),
    collectLicences,
  ],
};

const playground = {
  input: { page: 'src/playground/page.ts', compute: 'src/playground/work/compute.ts' },
  output: output('dist/playground', 'es', 'js', { manualChunks: undefined }),
  plugins: [playgroundPage, ...sources(), minify({ format: 'esm' })],
};

const declare = {
  name: 'declare',
  buildStart() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const flags = ['--declaration', '--emitDeclarationOnly', '--outDir', 'build/types'];
    execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  },
};

const types = {
  input: {
    index: 'build/types/index.d.ts',
    plot: 'build/types/plot/index.d.ts',
    xlsx: 'build/types/io/xlsx/index.d.ts',
  },
  output: {
    dir: 'dist/node',
    entryFileNames: '[name].d.cts',
    chunkFileNames: 'types-[hash].d.cts',
  },
  plugins: [declare, dts()],
};

export default [worker, forNode, forBundlers, forBrowsers, playground, types];
