import { chmodSync, rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import typescript from '@rollup/plugin-typescript';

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

const library = (format, input, plugin) => ({
  input,
  external: (id) => !id.startsWith('.') && !isAbsolute(id) && !id.startsWith('src/'),
  output: tree(format),
  plugins: [typescript({ outDir: `dist/${format}`, declaration: true }), plugin],
});

const markCommonJs = {
  name: 'mark-commonjs',
  generateBundle() {
    const source = '{ "type": "commonjs" }\n';
    this.emitFile({ type: 'asset', fileName: 'package.json', source });
  },
};

const markExecutable = {
  name: 'mark-executable',
  writeBundle: () => chmodSync('dist/esm/cli/bin.js', 0o755),
};

export default [
  library('esm', ['src/index.ts', 'src/cli/bin.ts'], markExecutable),
  library('cjs', ['src/index.ts'], markCommonJs),
];
