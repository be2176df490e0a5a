import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { epifrac, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
const read = (file) => readFileSync(join(cwd, file), 'utf8');

it('writes a page with the overrides and the orders', () => {
  const { status, stdout } = epifrac('report sir --set beta=0.45 --order 0.7,1 --out sir.html', {
    cwd,
  });
  expect([status, stdout]).toEqual([0, '']);
  expect(read('sir.html')).toMatch(
    /^<!doctype html>.*\\mathcal\{R\}_0 = 4\.5<.*<h3>Order 0\.7<.*<h3>Order 1</s,
  );
});

it('writes LaTeX by extension or by format', () => {
  epifrac('report sis --out sis.tex', { cwd });
  expect(read('sis.tex')).toMatch(/^\\documentclass/);
  expect(epifrac('report sis --format latex').stdout).toBe(read('sis.tex'));
});

it('warns of what it could not compute, and writes the rest', () => {
  writeFileSync(join(cwd, 'burst.yaml'), 'compartments: { y: 1 }\nequations: { y: y^2 }\nuntil: 2');
  const { status, stdout, stderr } = epifrac('report burst.yaml', { cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: The run failed/);
  expect(stdout).toMatch(/The model’s equations are.*The run failed/s);
});

it.each([
  ['--set bta=1 --out bad.html', /Did you mean "beta"/],
  ['--order 0.5,2 --out bad.html', /at most 1/],
  ['--until -1 --out bad.html', /not after the start/],
  ['--out bad.pdf', /html, latex/],
])('refuses %s', (flags, message) => {
  const { status, stderr } = epifrac(`report sir ${flags}`, { cwd });
  expect([status, existsSync(join(cwd, flags.split(' ').at(-1)))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});
