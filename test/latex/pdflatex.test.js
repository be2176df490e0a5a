import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { models } from 'epifrac';
import { expect, it } from 'vitest';
import { AWKWARD, AWKWARD_GROUPS, EVENTS, GROUP_EVENTS, LETTERS, LONG } from '../report/models.js';
import { epifrac, scratchFolder } from '../support/command.js';
import { speedModel } from '../support/strata.js';

const root = scratchFolder();
/** The points by which a line or a page may run into its margin, which has 71. */
const OVERFLOW = 20;

it.each([
  ...Object.entries({ ...models, EVENTS, AWKWARD, LETTERS, ...LONG }),
  ...Object.entries({
    GROUP_EVENTS,
    AWKWARD_GROUPS,
    ages16: speedModel(16),
    ages85: speedModel(85),
  }),
  ['several orders', models.mseicr, '--order', '0.5,0.9', '--set', 'rho=2'],
])('the report on %s compiles, and stays on its pages', (_, model, ...flags) => {
  const cwd = mkdtempSync(join(root, 'case-'));
  writeFileSync(join(cwd, 'model.json'), JSON.stringify(model));
  const written = epifrac(['report', 'model.json', '--out', 'report.tex', ...flags], { cwd });
  expect(written.status, written.stderr).toBe(0);

  const args = ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', 'report.tex'];
  const { error, status, stdout } = spawnSync('pdflatex', args, { cwd, encoding: 'utf8' });
  expect(error, 'These tests need pdflatex, as in texlive-latex-base.').toBeUndefined();
  expect(status, stdout.slice(-1500)).toBe(0);

  const log = readFileSync(join(cwd, 'report.log'), 'latin1');
  expect(log.match(/Missing character.*|Font shape .* undefined/g)).toBeNull();
  const overflows = [...log.matchAll(/Overfull \\[hv]box \(([\d.]+)pt.*/g)];
  expect(overflows.filter(([, size]) => size > OVERFLOW).map(([line]) => line)).toEqual([]);
});
