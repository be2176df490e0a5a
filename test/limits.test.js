// Each case runs in a process of its own, whose heap is too small for the work that it refuses.
import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ROOT } from './support/command.js';

const PRELUDE = `
  import * as epifrac from 'epifrac';
  const { defineModel, models, parseModel, readTable, simulate } = epifrac;
  const many = (count, item) => Array.from({ length: count }, (_, i) => item(i));
  const named = (count, value) => Object.fromEntries(many(count, (i) => ['x' + i, value]));
  const scalar = (x, rest) => ({ compartments: { x: 1 }, equations: { x }, until: 1, ...rest });
  const wide = (count) => ({ compartments: named(count, 1), equations: named(count, 0), until: 1 });`;

function printedBy(script) {
  const flags = ['--max-old-space-size=256', '--expose-gc', '--input-type=module'];
  const options = { cwd: ROOT, encoding: 'utf8', timeout: 100_000 };
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, '-e', PRELUDE + script],
    options,
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const REFUSALS = {
  compartments: 'defineModel(wide(5001))',
  parameters: 'defineModel(scalar(0, { parameters: named(50001, 1) }))',
  flows:
    "defineModel({ compartments: { x: 1 }, flows: many(20001, () => ({ to: 'x', rate: 1 })) })",
  'compartments in all groups': 'defineModel(scalar(0, { strata: { a: 1000, b: 1000 } }))',
  'flows in all groups': `defineModel({ strata: { a: 1500 }, compartments: { x: 1 },
    parameters: { M: { by: ['a', 'a'], values: many(1500, () => new Float64Array(1500)) } },
    flows: [{ from: 'x', to: 'x', along: 'a', via: 'M', rate: 'x' }] })`,
  'cells of a matrix':
    "defineModel(scalar(0, { strata: { a: 5e4 }, parameters: { M: { by: ['a', 'a'], value: 1 } } }))",
  'values in a table':
    "defineModel(scalar(0, { strata: { a: 5e4 }, parameters: { M: { by: ['a', 'a'], values: [] } } }))",
  signs: "defineModel(scalar('x+'.repeat(1e7) + 'x'))",
  nesting: "defineModel(scalar('('.repeat(1e4) + 'x' + ')'.repeat(1e4)))",
  brackets: "parseModel('['.repeat(1e6))",
  characters: "parseModel('#'.repeat(6e6))",
  'output values': 'simulate(models.sir, { points: 1e9 })',
  steps: 'simulate(models.sir, { step: 1e-9 })',
  'direct memory': "simulate(models.mseicr, { step: 1e-4, memory: 'direct' })",
  analy: 'epifrac.analyze({ ...scalar(0), strata: { town: 20001 } })',
  table: 'readTable(new Uint8Array(3e8))',
  states: 'epifrac.distribution(models.seir, { initial: { S: 1e6 } })',
  runs: 'await epifrac.ensemble(models.sis, { runs: 1e10 })',
  points:
    "await epifrac.sweep(models.sir, { vary: { beta: { min: 0, max: 1 } }, samples: 1e9, measure: ['r0'] })",
};

it.each(Object.entries(REFUSALS))('refuses too much: %s', (subject, call) => {
  const error = printedBy(`try { ${call}; } catch ({ code, message }) {
    console.log(JSON.stringify({ code, message }));
  }`);
  expect(error).toEqual({ code: 'limit-exceeded', message: expect.stringContaining(subject) });
});

it('keeps no more memory after 10,000 further runs and 1,000 further models', () => {
  const [before, after] = printedBy(`
    let made = 0;
    async function work(runs, distinct) {
      for (let i = 0; i < runs; i++) simulate(models.sir, { parameters: { beta: i / runs }, points: 11 });
      for (let i = 0; i < distinct; i++) simulate(scalar('-x / ' + ++made), { order: 0.8, points: 2 });
      for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    }
    console.log(JSON.stringify([await work(2000, 200), await work(10000, 1000)]));`);
  // A model that was kept would hold over 5 kB, and a run 1 kB.
  expect(after - before).toBeLessThan(1e6);
});
