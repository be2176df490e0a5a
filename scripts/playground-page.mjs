// The Rollup plugin for the playground's page, which loads the library from dist/browser.
import { readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { read } from './plugins.mjs';

/** What is compiled into the page: two folders, and the calendar for the dates in a CSV. */
const OWN = ['playground', 'csv', 'io/calendar.', 'model/calendar.'].map((it) =>
  resolve('src', it),
);
const [PAGE] = OWN;
const isOwn = (path) => OWN.some((folder) => path?.startsWith(folder));

/** Where the page finds the library. The command puts dist/browser in that folder. */
const PUBLIC_LIBRARY = new Map([
  [resolve('src/index.js'), './epifrac/epifrac.js'],
  [resolve('src/plot/index.js'), './epifrac/plot.js'],
]);

export const playgroundPage = {
  name: 'playground-page',
  resolveId(id, importer) {
    if (!isOwn(importer) || !id.startsWith('.')) return null;
    const path = resolve(dirname(importer), id);
    if (isOwn(path)) return null;
    if (PUBLIC_LIBRARY.has(path)) return { id: PUBLIC_LIBRARY.get(path), external: true };
    return this.error(`${importer} imports ${id}, which is not the public library.`);
  },
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const file of ['index.html', 'icon.svg']) emit(file, read(PAGE, file));
    const sheets = readdirSync(join(PAGE, 'styles')).sort();
    emit('style.css', sheets.map((file) => read(PAGE, 'styles', file)).join('\n'));
  },
};
