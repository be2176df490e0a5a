// The Rollup plugin that writes the entries for Node. Only CommonJS can load a chunk within a synchronous
// call, so `import` and `require` share that one build.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';

/** The chunks that hold a class or data. Every other public name is a function. */
const EAGER = ['core.cjs', 'models.cjs'];

function lazyEntry({ importedBindings, exports }) {
  const lines = exports.map((name) => {
    const chunk = Object.keys(importedBindings).find((it) => importedBindings[it].includes(name));
    if (!chunk) throw new Error(`No chunk exports ${name}.`);
    const value = `require('./${chunk}').${name}`;
    return EAGER.includes(chunk)
      ? `exports.${name} = ${value};`
      : `exports.${name} = function ${name}(...args) { return ${value}(...args); };`;
  });
  return ["'use strict';", ...lines, ''].join('\n');
}

// An `import` of CommonJS would have Node start a parser to guess its names.
const moduleEntry = ({ fileName, exports }) =>
  [
    "import { createRequire } from 'node:module';",
    `export const { ${exports.join(', ')} } = createRequire(import.meta.url)('./${fileName}');`,
    '',
  ].join('\n');

/** One other character makes V8 hold all the source at two bytes each. Only patterns still have any. */
const inAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`);

export const nodeEntries = {
  name: 'node-entries',
  // Commander loads this for commands that are other programs, and ours has none.
  resolveId: (id, importer) =>
    id === 'node:child_process' && /commander/.test(importer) ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? 'export default {};' : null),
  generateBundle(_, bundle) {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const chunk of Object.values(bundle)) {
      if (EAGER.includes(chunk.fileName)) chunk.code = inAscii(chunk.code);
      if (!chunk.isEntry || chunk.name === 'bin') continue;
      chunk.code = lazyEntry(chunk);
      emit(`${chunk.name}.mjs`, moduleEntry(chunk));
      emit(`${chunk.name}.d.mts`, `export * from './${chunk.fileName}';\n`);
    }
  },
  writeBundle: ({ dir }) => chmodSync(join(dir, 'bin.cjs'), 0o755),
};
