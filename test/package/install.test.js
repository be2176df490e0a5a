import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { models, simulate } from 'epifrac';
import { beforeAll, expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';

const cwd = scratchFolder();
let installed;
beforeAll(() => void (installed = installPacked(cwd)));

const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });

it.each([
  ['module', "import { models, simulate } from 'epifrac';"],
  ['commonjs', "const { models, simulate } = require('epifrac');"],
])('loads as %s, with no eval', (type, load) => {
  const script = `${load} console.log(String(simulate(models.mseicr).series.I.at(-1)));`;
  const printed = node(
    '--disallow-code-generation-from-strings',
    // Without this, Node would load a dependency that is only an ES module, as it does from 20.19 on.
    ...(process.features.require_module ? ['--no-experimental-require-module'] : []),
    `--input-type=${type}`,
    '-e',
    script,
  );
  expect(Number(printed)).toBe(simulate(models.mseicr).series.I.at(-1));
});

it('has a command', () => {
  const { target, manifest } = installed;
  expect(
    execFileSync(join(target, manifest.bin.epifrac), ['--version'], { encoding: 'utf8' }),
  ).toBe(`${manifest.version}\n`);
});

it('types the compartments by name, for both kinds of module', () => {
  const source = `import { defineModel, models, simulate } from 'epifrac';
const model = defineModel({ compartments: { A: 1, B: 0 }, flows: [{ from: 'A', to: 'B', rate: 'A' }] });
const b: Float64Array = simulate(model, { until: 1, initial: { A: 2 } }).series.B;
// @ts-expect-error
simulate(model).series.C;
// @ts-expect-error
simulate(models.sir, { initial: { E: 1 } });
export const both = [b, simulate(models.mseicr).series.C];
`;
  for (const name of ['use.mts', 'use.cts']) writeFileSync(join(cwd, name), source);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = [
    '--strict',
    '--noEmit',
    '--module',
    'node16',
    '--target',
    'es2022',
    'use.mts',
    'use.cts',
  ];
  expect(spawnSync(process.execPath, [tsc, ...flags], { cwd, encoding: 'utf8' })).toMatchObject({
    stdout: '',
    status: 0,
  });
});
