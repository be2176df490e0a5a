// The Rollup plugins that the builds share.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';

export const read = (...path) => readFileSync(join(...path), 'utf8');

const TYPESCRIPT = { loader: 'ts', target: 'es2022' };
const compiled = new Map();

/** It only strips the types. The build of the declarations checks them. */
const typescript = {
  name: 'typescript',
  transform(code, id) {
    if (!id.endsWith('.ts')) return null;
    if (!compiled.has(code)) compiled.set(code, transform(code, TYPESCRIPT));
    return compiled.get(code).then((result) => ({ code: result.code, map: null }));
  },
};

/** Libraries are bundled in their browser builds, which need no module of Node and so run anywhere. */
export const sources = () => [
  nodeResolve({ browser: true, preferBuiltins: false, extensions: ['.js', '.ts', '.mjs'] }),
  commonjs({ include: /node_modules/ }),
  typescript,
];

/** Gives some source files other contents, which functions may make. */
export function replaceFiles(contents) {
  const byId = new Map(Object.entries(contents).map(([file, text]) => [resolve(file), text]));
  return { name: 'replace-files', load: (id) => byId.get(id)?.() ?? null };
}

/** The source names the pool's Node platform. `choice` is what Rollup is to take in its place. */
export const choosePlatform = (choice) => ({
  name: 'choose-platform',
  resolveId: (id, importer) =>
    id === './node.js' && /parallel.[^/\\]+$/.test(importer) ? choice : null,
});

export const minify = (options) => ({
  name: 'minify',
  renderChunk: (code) => transform(code, { minify: true, target: 'es2022', ...options }),
});

/**
 * Moves the packed modules to the end of their chunk. gzip gives each block of its input one table of
 * letters, so a block with both code and base 64 suits neither. In the middle there are two such blocks.
 */
export const packedTextLast = {
  name: 'packed-text-last',
  renderChunk(code) {
    const texts = [];
    const nameOf = (text) => `PACKED_${texts.push(text) - 1}`;
    const rest = code.replace(/"[A-Za-z\d+/]{1000,}=*"/g, nameOf);
    return rest + texts.map((text, i) => `\nconst PACKED_${i} = ${text};`).join('');
  },
};

/** The licences of the bundled packages ask that their notices travel with the code. */
export const collectLicences = {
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
