import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import browserBuilds from './scripts/browser-builds.mjs';

rmSync('dist', { recursive: true, force: true });

// One output file for each source file, so that an app's bundler can drop whole modules together
// with the packages that they import.
const tree = (format, root) => ({
  dir: `dist/${format}`,
  format,
  preserveModules: true,
  preserveModulesRoot: root,
  interop: 'auto',
  generatedCode: 'es2015',
});

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((file) => file.replaceAll('\\', '/'));

const workers = filesIn('src')
  .filter((file) => /^worker.*\.ts$/.test(basename(file)))
  .map((file) => `src/${file}`);

// The source names the pool's Node platform. The build leaves the choice to the package's "imports".
const platforms = ['src/parallel/node.ts', 'src/parallel/web.ts'];
const choosePlatform = {
  name: 'choose-platform',
  resolveId: (id, importer) =>
    id === './node.js' && basename(dirname(importer)) === 'parallel'
      ? { id: '#platform', external: true }
      : null,
};

const entries = ['src/index.ts', 'src/plot/index.ts', ...workers, ...platforms];
const external = (id) => !id.startsWith('.') && !isAbsolute(id) && !/^(src|dist)\//.test(id);

const markCommonJs = {
  name: 'mark-commonjs',
  generateBundle() {
    const browser = { './parallel/node.js': './parallel/web.js' };
    const source = `${JSON.stringify({ type: 'commonjs', browser }, null, 2)}\n`;
    this.emitFile({ type: 'asset', fileName: 'package.json', source });
  },
};

const markExecutable = {
  name: 'mark-executable',
  writeBundle: () => chmodSync('dist/esm/cli/bin.js', 0o755),
};

const copyTypes = {
  name: 'copy-types',
  generateBundle() {
    for (const fileName of filesIn('dist/esm').filter((file) => file.endsWith('.d.ts'))) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(`dist/esm/${fileName}`) });
    }
  },
};

const esm = {
  input: [...entries, 'src/cli/bin.ts'],
  external,
  output: tree('esm', 'src'),
  plugins: [choosePlatform, typescript({ outDir: 'dist/esm', declaration: true }), markExecutable],
};

// Made from the ES modules, so that TypeScript runs once.
const cjs = {
  input: entries.map((file) => file.replace(/^src(.*)ts$/, 'dist/esm$1js')),
  external,
  output: {
    ...tree('cjs', 'dist/esm'),
    paths: { '#platform': './node.js' },
  },
  plugins: [copyTypes, markCommonJs],
};

export default [esm, cjs, ...browserBuilds];
