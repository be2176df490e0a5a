// The packed package in each tool that runs in Node.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as library from 'epifrac';
import { plot } from 'epifrac/plot';
import { beforeAll, expect, it } from 'vitest';
import { appOf, BUNDLERS, useEverything } from '../support/bundlers.js';
import { ROOT, scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';

const root = scratchFolder();
const elsewhere = scratchFolder();
let expected;

beforeAll(async () => {
  installPacked(root);
  writeFileSync(join(root, 'package.json'), '{}');
  expected = await useEverything(library, plot, 1);
});

function expectSuccess(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}
const tool = (path, ...args) =>
  expectSuccess(root, process.execPath, join(ROOT, 'node_modules', path), ...args);

it.each([
  ['esbuild', 'esm.mjs', {}],
  ['esbuild', 'common.cjs', { format: 'cjs' }],
  ['webpack', 'webpack.cjs', {}],
  ['vite', 'vite.mjs', {}],
])(
  '%s makes %s, one file that has workers wherever it is moved',
  async (bundler, name, options) => {
    writeFileSync(join(root, 'app.js'), appOf('console.log'));
    await BUNDLERS[bundler](root, join(root, 'out'), name, { node: true, ...options });
    cpSync(join(root, 'out', name), join(elsewhere, name));
    rmSync(join(root, 'out'), { recursive: true });
    expect(readFileSync(join(elsewhere, name), 'utf8')).not.toContain(root);
    expect(expectSuccess(elsewhere, process.execPath, name)).toBe(`${expected}\n`);
  },
);

it('TypeScript takes it under nodenext, without the DOM library', () => {
  mkdirSync(join(root, 'node_modules/@types'));
  symlinkSync(join(ROOT, 'node_modules/@types/node'), join(root, 'node_modules/@types/node'));
  const source = `import * as library from 'epifrac';
import { plot } from 'epifrac/plot';
export const run = library.simulate(library.models.sir, { signal: AbortSignal.timeout(1) });
export const variant = library.simulate({ ...library.models.sir, until: 5 }).series.I;
export const svg: string = plot(run);
export const many = library.ensemble(library.models.sir, { series: { cases: 'incidence(S -> I)' } });
export const fitted = library.fit(library.models.sir, library.readTable(''), { observe: { y: 'I' }, estimate: ['beta'] });
export const others = [library.analyze(library.models.sir), library.distribution(library.models.sis)];
`;
  for (const name of ['use.mts', 'use.cts']) writeFileSync(join(root, name), source);
  const flags =
    '--strict --exactOptionalPropertyTypes --declaration --outDir typed --module nodenext --lib es2022 --types node';
  expect(tool('typescript/bin/tsc', ...flags.split(' '), 'use.mts', 'use.cts')).toBe('');
});

it('Jest runs it under jsdom', () => {
  writeFileSync(
    join(root, 'page.spec.js'),
    `test('everything', async () => {
  expect(typeof document).toBe('object');
  const library = require('epifrac');
  expect(await (${useEverything})(library, require('epifrac/plot').plot, 2)).toBe(${JSON.stringify(expected)});
  expect(library.readTable(Buffer.from('t,I\\n1,2')).columns).toBeDefined();
  expect(() => library.simulate({})).toThrow(library.EpifracError);
});`,
  );
  tool(
    'jest/bin/jest.js',
    '--no-watchman',
    '--env',
    join(ROOT, 'node_modules/jest-environment-jsdom'),
  );
});

it('Jest runs it under jsdom as an ES module too', () => {
  const source = `import { models, simulate } from 'epifrac';
test('a run', () => expect(simulate(models.sir).series.I.at(-1)).toBe(${library.simulate(library.models.sir).series.I.at(-1)}));`;
  writeFileSync(join(root, 'module.mjs'), source);
  const [jest, jsdom] = ['jest/bin/jest.js', 'jest-environment-jsdom'].map((path) =>
    join(ROOT, 'node_modules', path),
  );
  const flags = ['--no-watchman', '--env', jsdom, '--testMatch', '**/module.mjs'];
  expectSuccess(root, process.execPath, '--experimental-vm-modules', jest, ...flags);
});

// It builds a copy of the working tree from its sources, and so needs the registry.
it('npm installs it from a git URL', () => {
  const [repository, project] = ['repository', 'project'].map((name) => join(elsewhere, name));
  const listed = execFileSync('git', ['ls-files', '-z', '-co', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const file of String(listed).split('\0').filter(Boolean))
    cpSync(join(ROOT, file), join(repository, file));
  const git = (...args) =>
    expectSuccess(
      repository,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@localhost',
      ...args,
    );
  git('init');
  git('add', '.');
  git('commit', '-m', 'Copy');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  expectSuccess(project, 'npm', 'install', '--no-audit', `git+${pathToFileURL(repository)}`);
  writeFileSync(join(project, 'app.mjs'), appOf('console.log'));
  expect(expectSuccess(project, process.execPath, 'app.mjs')).toBe(`${expected}\n`);
  expect(expectSuccess(project, 'node_modules/.bin/epifrac', 'analyze', 'sir')).toMatch(/R0/);
  expect(
    readdirSync(join(project, 'node_modules/epifrac'), { recursive: true }).length,
  ).toBeLessThan(150);
});
