// Runs what the manual shows, against the packed package in an empty folder.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { parseModel, simulate } from 'epifrac';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../support/command.js';
import { blocksOf, PAGES } from '../support/manual.js';
import { installPacked } from '../support/packed.js';

const cwd = scratchFolder();
const env = { ...process.env };

beforeAll(() => {
  const { target, manifest } = installPacked(cwd);
  const bin = join(cwd, 'node_modules/.bin');
  mkdirSync(bin);
  symlinkSync(join(target, manifest.bin.epifrac), join(bin, 'epifrac'));
  env.PATH = [bin, dirname(process.execPath), env.PATH].join(delimiter);
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
});

function expectSuccess(command, args) {
  const { status, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  expect(status, stderr).toBe(0);
}

const cases = (language) =>
  PAGES.flatMap((page) => blocksOf(page, language).map((code, i) => [page, i + 1, code]));

describe('the manual', () => {
  it.each(cases('js'))('%s: program %d runs', (_page, _number, code) => {
    expectSuccess(process.execPath, ['--input-type=module', '-e', code]);
  });

  it.each(cases('yaml').filter(([, , text]) => /^compartments:/m.test(text)))(
    '%s: model %d runs',
    (_page, _number, text) => {
      const model = parseModel(text);
      expect(simulate(model, { until: model.until ?? 1 }).warnings).toEqual([]);
    },
  );

  // The playground's server runs until it is stopped, and has its own tests.
  const lines = cases('sh')
    .flatMap(([, , text]) => text.replaceAll('\\\n', '').split('\n'))
    .map((line) => line.replace(/^npx /, ''))
    .filter((line) => line.startsWith('epifrac ') && !/^epifrac playground(?!.*--out)/.test(line));
  it.each(lines)('%s', (line) => expectSuccess('sh', ['-c', line]));
});

it.each(readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.mjs')))(
  'examples/%s runs',
  (name) => expectSuccess(process.execPath, [join('examples', name)]),
);
