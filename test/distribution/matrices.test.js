import { distribution, generatorMatrix, models, transitionMatrix } from 'epifrac';
import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { birthDeath, dense, sirs } from './support.js';

it('lists the generator by row and column, with flows of the same jump summed', () => {
  const { size, start, states, rows, columns, values } = generatorMatrix(models.sis, {
    initial: { S: 1, I: 1 },
  });
  expect([size, start, [...states.I]]).toEqual([3, 1, [0, 1, 2]]);
  expect([rows, columns, values].map((list) => [...list])).toEqual([
    [1, 1, 1, 2, 2],
    [0, 1, 2, 1, 2],
    [0.5, -1, 0.5, 1, -1],
  ]);
});

it('has powers that are the distribution of dtmc', () => {
  const matrix = transitionMatrix(sirs(8), { step: 0.1 });
  const { states, probabilities } = distribution(sirs(8), { step: 0.1, times: [2] });
  let p = Matrix.zeros(1, matrix.size).set(0, matrix.start, 1);
  for (let n = 0; n < 20; n++) p = p.mmul(dense(matrix));
  expect(matrix.states).toEqual(states);
  expectWithin(p.getRow(0), probabilities[0], 1e-15);
});

it('takes the rates at a time, and shows what truncation loses', () => {
  const matrix = generatorMatrix(birthDeath('t', 'X', 0), { time: 3, maxCounts: { X: 1 } });
  expect(dense(matrix).to2DArray()).toEqual([
    [-3, 3],
    [1, -4],
  ]);
  expect([...matrix.lost]).toEqual([0, 3]);
  expectError(() => generatorMatrix(birthDeath(1, 'X', 0)), 'limit-exceeded', /"maxCounts"/);
});

it('allows the longest step and no longer one', () => {
  expect(Math.min(...transitionMatrix(models.sis, { step: 1 / 56.25 }).values)).toBeGreaterThan(0);
  expectError(() => transitionMatrix(models.sis, { step: 0.0178 }), 'step-too-large', /0\.0177 /);
  expectError(() => transitionMatrix(models.sis), 'invalid-option', /"step"/);
});
