import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { models, parseModel, sweep } from 'epifrac';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { expectRelative } from './support.js';

it.each([
  ['boarding-school', /beta +1\.6692[^]*free order[^]*order +1\.0000/],
  ['jember', /36926 +│ 8\.193/],
  ['vaccination-and-treatment', /u1 = 1 [^]*rank correlations/],
])('runs the example %s', (name, output) => {
  const script = join(ROOT, 'examples', `${name}.mjs`);
  const env = { ...process.env, NO_COLOR: '1' };
  expect(execFileSync(process.execPath, [script], { encoding: 'utf8', env })).toMatch(output);
});

it("derives the built-in SEIV model's rounded rates from the registry's counts", async () => {
  const model = parseModel(readFileSync(join(ROOT, 'examples/jember.yaml')));
  const names = ['pi', 'rho', 'beta', 'mu', 'sigma', 'gamma', 'omega'];
  const measure = names.map((name) => `final(${name})`);
  const { outputs } = await sweep(model, { vary: { births: [36926] }, measure, until: 1 });
  names.forEach((name, i) =>
    expectRelative(outputs[measure[i]][0], models.seiv.parameters[name].value, 0.03),
  );
});
