import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensemble, models } from 'epifrac';
import { build } from 'vite';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';

const cwd = scratchFolder();
const OPTIONS = { runs: 40, seed: 1, points: 3 };
const CALL = `ensemble(models.sis, { ...${JSON.stringify(OPTIONS)}, workers: 2 }).then(({ sd }) => console.log(String(sd.I)));`;
const REQUIRE = `const { ensemble, models } = require('epifrac'); ${CALL}`;
const IMPORT = `import { ensemble, models } from 'epifrac'; ${CALL}`;

beforeAll(() => void installPacked(cwd));

it.each([
  ['a module', ['--input-type=module', '-e', IMPORT]],
  ['CommonJS', ['-e', REQUIRE]],
  [
    'another worker',
    ['-e', `new worker_threads.Worker(${JSON.stringify(REQUIRE)}, { eval: true })`],
  ],
])('workers serve %s, and let the process end', async (_, args) => {
  const printed = execFileSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 60_000 });
  expect(printed).toBe(`${(await ensemble(models.sis, OPTIONS)).sd.I}\n`);
});

it('Vite finds the worker, and no module of Node', async () => {
  writeFileSync(join(cwd, 'index.html'), `<script type="module">${IMPORT}</script>`);
  await build({ root: cwd, configFile: false, logLevel: 'silent' });
  const assets = join(cwd, 'dist/assets');
  const files = readdirSync(assets);
  const code = files.map((file) => readFileSync(join(assets, file), 'utf8')).join();
  expect(files.some((file) => file.startsWith('worker') && code.includes(file))).toBe(true);
  expect(code).not.toMatch(/worker_threads|node:|browser-external/);
});
