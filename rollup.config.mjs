import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import browserBuilds from './scripts/browser-builds.mjs';

rmSync('dist', { recursive: true, force: true });

// One output file for each source file, so that an app's bundler can drop whole modules together
// with the packages that they import.
const tree = (format) => ({
  dir: `dist/${format}`,
  format,
  preserveModules: true,
  preserveModulesRoot: 'src',
  interop: 'auto',
  generatedCode: 'es2015',
});

const workers = readdirSync('src', { recursive: true })
  .filter((file) => /^worker.*\.ts$/.test(basename(file)))
  .map((file) => `src/${file.replaceAll('\\', '/')}`);

// The source names the pool's Node platform. The build leaves the choice to the package's "imports".
const platforms = ['src/parallel/node.ts', 'src/parallel/web.ts'];
const choosePlatform = {
  name: 'choose-platform',
  resolveId: (id, importer) =>
    id === './node.js' && basename(dirname(importer)) === 'parallel'
      ? { id: '#platform', external: true }
      : null,
};

const library = (format, input, plugin) => ({
  input: [...input, ...workers, ...platforms],
  external: (id) => !id.startsWith('.') && !isAbsolute(id) && !id.startsWith('src/'),
  output: tree(format),
  plugins: [choosePlatform, typescript({ outDir: `dist/${format}`, declaration: true }), plugin],
});

const markCommonJs = {
  name: 'mark-commonjs',
  generateBundle() {
    const imports = { '#platform': { node: './parallel/node.js', default: './parallel/web.js' } };
    const source = `${JSON.stringify({ type: 'commonjs', imports }, null, 2)}\n`;
    this.emitFile({ type: 'asset', fileName: 'package.json', source });
  },
};

const markExecutable = {
  name: 'mark-executable',
  writeBundle: () => chmodSync('dist/esm/cli/bin.js', 0o755),
};

export default [
  library('esm', ['src/index.ts', 'src/plot/index.ts', 'src/cli/bin.ts'], markExecutable),
  library('cjs', ['src/index.ts', 'src/plot/index.ts'], markCommonJs),
  ...browserBuilds,
];
