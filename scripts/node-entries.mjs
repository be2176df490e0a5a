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

const moduleEntry = ({ fileName, exports }) =>
  [
    `import library from './${fileName}';`,
    `export const { ${exports.join(', ')} } = library;`,
    '',
  ].join('\n');

export const nodeEntries = {
  name: 'node-entries',
  generateBundle(_, bundle) {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const chunk of Object.values(bundle)) {
      if (!chunk.isEntry || chunk.name === 'bin') continue;
      chunk.code = lazyEntry(chunk);
      emit(`${chunk.name}.mjs`, moduleEntry(chunk));
      emit(`${chunk.name}.d.mts`, `export * from './${chunk.fileName}';\n`);
    }
  },
  writeBundle: ({ dir }) => chmodSync(join(dir, 'bin.cjs'), 0o755),
};
