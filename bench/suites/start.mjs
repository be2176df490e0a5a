// Whole processes, from their start to their end, in a project that has the package installed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { figure, report } from '../measure.mjs';

const ROUNDS = 31;
const root = fileURLToPath(new URL('../..', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'epifrac-'));
mkdirSync(join(cwd, 'node_modules'));
symlinkSync(root, join(cwd, 'node_modules/epifrac'));

const run = (args) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd });
  if (status !== 0) throw new Error(String(stderr));
  return stdout;
};
const file = (name, text) => (writeFileSync(join(cwd, name), text), name);
const command = (...args) => [join(root, 'dist/node/bin.cjs'), ...args];

const RUN = 'simulate(models.mseicr);';
const [emptyModule, emptyScript] = [[file('empty.mjs', '')], [file('empty.cjs', '')]];
const CASES = [
  [
    'import, and run MSEICR',
    [file('run.mjs', `import { models, simulate } from 'epifrac'; ${RUN}`)],
    emptyModule,
    50,
  ],
  [
    'require, and run MSEICR',
    [file('run.cjs', `const { models, simulate } = require('epifrac'); ${RUN}`)],
    emptyScript,
    50,
  ],
  ['epifrac simulate sir', command('simulate', 'sir'), emptyScript, 80],
  [
    'epifrac simulate model.yaml',
    command('simulate', file('model.yaml', run(command('models', 'sir')))),
    emptyScript,
  ],
  ['epifrac analyze sir', command('analyze', 'sir'), emptyScript],
];

const times = new Map(
  [emptyModule, emptyScript, ...CASES.map(([, args]) => args)].map((args) => [args, []]),
);
for (let round = 0; round < ROUNDS; round++) {
  for (const [args, own] of times) {
    const start = performance.now();
    run(args);
    own.push(performance.now() - start);
  }
}
rmSync(cwd, { recursive: true });

const median = (args) => times.get(args).sort((a, b) => a - b)[ROUNDS >> 1];
for (const [what, args, empty, atMost] of CASES) {
  const detail = `${figure(median(args))} ms − ${figure(median(empty))} ms`;
  report(`${what}, beyond an empty script, median`, median(args) - median(empty), {
    unit: 'ms',
    atMost,
    detail,
  });
}
