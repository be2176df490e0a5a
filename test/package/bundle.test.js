import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, createLogger } from 'vite';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';

const root = scratchFolder();

const APP = `import { defineModel, simulate } from 'epifrac';
const decay = defineModel({ compartments: { x: 1 }, equations: { x: '-x' } });
console.log(String(simulate(decay, { until: 1 }).series.x.at(-1)));`;

it('bundles an app that only simulates into 100 kB gzipped, with no setting', async () => {
  installPacked(root);
  writeFileSync(join(root, 'app.js'), APP);
  writeFileSync(join(root, 'index.html'), '<script type="module" src="/app.js"></script>');
  // Vite warns of each of Node's modules that it meets.
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const customLogger = { ...createLogger('error'), warn, warnOnce: warn };
  const { output } = await build({ root, customLogger, logLevel: 'warn' });
  expect(warnings).toEqual([]);

  const app = output.find((file) => file.isEntry);
  expect([...app.imports, ...app.dynamicImports]).toEqual([]);
  expect(gzipSync(app.code).length).toBeLessThanOrEqual(100_000);

  // That one file is enough, with only the part of a page that Vite's own preamble looks at.
  const page =
    'globalThis.document = { createElement: () => ({ relList: { supports: () => true } }) };';
  const printed = execFileSync(process.execPath, ['--input-type=module'], {
    input: page + app.code,
  });
  expect(Number(printed)).toBeCloseTo(Math.exp(-1), 7);
});
