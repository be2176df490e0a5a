// What is exported is a promise to users: add to these lists, but take nothing from them.
import { createRequire } from 'node:module';
import * as library from 'epifrac';
import * as plots from 'epifrac/plot';
import * as workbooks from 'epifrac/xlsx';
import { expect, it } from 'vitest';
import { ERROR_KINDS } from '../../src/errors.ts';
import { readPage } from '../support/manual.js';

const require = createRequire(import.meta.url);
const words = (text) => text.trim().split(/\s+/).sort();

const LIBRARY = words(`
  EpifracError defineModel parseModel formatModel models simulate mittagLeffler
  analyze threshold bifurcation ensemble mergeEnsembles
  distribution persistence generatorMatrix transitionMatrix deriveSde readTable fit sweep`);

const CODES = words(`
  syntax invalid-model unknown-key unknown-name duplicate-name circular-definition unknown-option
  invalid-option unsupported limit-exceeded invalid-data ambiguous-data file not-finite step-too-small
  step-too-large too-many-steps no-convergence negative-rate out-of-memory worker-failed cancelled`);

it.each([
  ['epifrac', library, LIBRARY],
  ['epifrac/plot', plots, ['plot']],
  ['epifrac/xlsx', workbooks, ['readWorkbook']],
])('%s exports just these names, which the manual lists', (entry, module, names) => {
  expect(Object.keys(module).sort()).toEqual(names);
  expect(Object.keys(require(entry)).sort()).toEqual(names);
  for (const name of names) expect(readPage('docs/library.md')).toMatch(RegExp(`\\b${name}\\b`));
});

it('has these built-in models', () => {
  expect(Object.keys(library.models).sort()).toEqual(
    words('sir seir sis mseicr seiv seiv-age seicr hbv malaria'),
  );
});

it('has these error codes, each under its kind in the manual', () => {
  expect(Object.keys(ERROR_KINDS).sort()).toEqual(CODES);
  const [, input, computation] = readPage('docs/errors.md').split(/^## /m);
  const listed = Object.entries({ input, computation }).flatMap(([kind, text]) =>
    [...text.matchAll(/^\| `([a-z-]+)`/gm)].map(([, code]) => [code, kind]),
  );
  expect(Object.fromEntries(listed)).toEqual(ERROR_KINDS);
});
