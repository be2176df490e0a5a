import { models } from 'epifrac';
import { expect, test } from 'vitest';
import { r0Of } from '../../src/analysis/r0.ts';
import { systemOf } from '../../src/model/define.ts';
import { Input } from '../../src/model/input.ts';
import { readScenario } from '../../src/model/scenario.ts';
import { expectError } from '../support/checks.js';

const r0 = (model, parameters) =>
  r0Of(readScenario(systemOf(model), Input.options({ parameters }, ['parameters'])));

test('R0 alone follows the parameters', () => {
  expect(r0(models.sir)).toBeCloseTo(3, 13);
  expect(r0(models.seir, { mu: 0.05 })).toBeCloseTo((0.3 * 0.2) / (0.25 * 0.15), 13);
  expect(r0(models.mseicr)).toBeCloseTo(0.6011242818, 9);
  expect(r0(models.malaria)).toBeCloseTo(4.74152, 5);
});

test('it throws the reason where there is none', () => {
  const beta = { times: [0, 10], values: [0.3, 0.1] };
  expectError(() => r0(models.sir, { beta }), 'unsupported', /depend on the time, through beta/);
  expectError(() => r0(models.sir, { gamma: 0 }), 'unsupported', /I would never empty/);
});
