// The builds that a browser loads as they are: the library in dist/browser, and the playground's
// page in dist/playground. They follow dist/esm, and bundle from it.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transformWithEsbuild } from 'vite';

const read = (...path) => readFileSync(join(...path), 'utf8');

/** `new URL('./x.js', import.meta.url)`, on a line that is not part of a doc comment. */
const WORKER_URL = /new URL\(['"](\.[^'"]+)['"], import\.meta\.url\)(?<!^ +\* .*)/gm;

/** Makes a file of each worker's entry. */
const bundleWorkers = {
  name: 'bundle-workers',
  transform(code, importer) {
    const bundled = code.replace(WORKER_URL, (_, id) => {
      const name = `${basename(dirname(importer))}-${basename(id, '.js')}`;
      const file = this.emitFile({
        type: 'chunk',
        id: resolve(dirname(importer), id),
        importer,
        name,
      });
      return `import.meta.ROLLUP_FILE_URL_${file}`;
    });
    return bundled === code ? null : bundled;
  },
};

/** With esbuild, since terser would take longer than all the rest of these builds. */
const minify = {
  name: 'minify',
  renderChunk: (code, { fileName }) =>
    transformWithEsbuild(code, fileName, { minify: true, format: 'esm', target: 'es2022' }),
};

/** The licences of the bundled packages ask that their notices travel with the code. */
const collectLicences = {
  name: 'collect-licences',
  generateBundle(_, bundle) {
    const folders = Object.values(bundle)
      .flatMap((file) => file.moduleIds ?? [])
      .flatMap((id) => id.match(/^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/)?.[0] ?? []);
    const notices = [...new Set(['.', ...folders.sort()])].map((folder) => {
      const { name, version, license } = JSON.parse(read(folder, 'package.json'));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? read(folder, file) : ''}`;
    });
    this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: notices.join('\n\n') });
  },
};

const forBrowsers = (dir, input, plugins = []) => ({
  input,
  output: { dir, format: 'es', chunkFileNames: '[name]-[hash].js', generatedCode: 'es2015' },
  plugins: [
    ...plugins,
    bundleWorkers,
    nodeResolve({ browser: true, preferBuiltins: false }),
    commonjs({ include: /node_modules/ }),
    minify,
    collectLicences,
  ],
});

/** The folders that are compiled into the page. */
const OWN = [resolve('src/playground'), resolve('src/csv')];
const [PAGE] = OWN;
const isOwn = (path) => OWN.some((folder) => path?.startsWith(folder));

/** Where the page finds the library. The command puts dist/browser in that folder. */
const PUBLIC_LIBRARY = new Map([
  [resolve('src/index.js'), './epifrac/epifrac.js'],
  [resolve('src/plot/index.js'), './epifrac/plot.js'],
]);

/** Compiles the page, whose types the library's build has checked, and adds its other files. */
const playgroundPage = {
  name: 'playground-page',
  resolveId(id, importer) {
    if (!isOwn(importer) || !(id.startsWith('.') || isOwn(id))) return null;
    const path = resolve(dirname(importer), id);
    if (isOwn(path)) return path.replace(/\.js$/, '.ts');
    if (PUBLIC_LIBRARY.has(path)) return { id: PUBLIC_LIBRARY.get(path), external: true };
    return this.error(`${importer} imports ${id}, which is not the public library.`);
  },
  transform: (code, id) => (id.endsWith('.ts') ? transformWithEsbuild(code, id) : null),
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const file of ['index.html', 'icon.svg']) emit(file, read(PAGE, file));
    const sheets = readdirSync(join(PAGE, 'styles')).sort();
    emit('style.css', sheets.map((file) => read(PAGE, 'styles', file)).join('\n'));
  },
};

export default [
  forBrowsers('dist/browser', { epifrac: 'dist/esm/index.js', plot: 'dist/esm/plot/index.js' }),
  forBrowsers('dist/playground', { page: 'src/playground/page.ts' }, [playgroundPage]),
];
