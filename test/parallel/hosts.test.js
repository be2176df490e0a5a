import { execFileSync } from 'node:child_process';
import { ensemble, models } from 'epifrac';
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

it('an ensemble starts at most 8 workers by itself, however many cores it sees', () => {
  const script = `require('node:os').availableParallelism = () => 32;
let started = 0;
process.on('worker', () => started++).on('exit', () => console.log(started));
const { ensemble, models } = require('epifrac');
ensemble(models.sis, { runs: 20000, points: 2 });`;
  const started = execFileSync(process.execPath, ['-e', script], { cwd, encoding: 'utf8' });
  expect(Number(started)).toBeLessThanOrEqual(8);
});
