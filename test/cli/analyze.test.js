import { analyze, models } from 'epifrac';
import { expect, test } from 'vitest';
import { epifrac } from '../support/command.js';

test('the report shows R0, its working and each equilibrium', () => {
  const { status, stdout, stderr } = epifrac('analyze seiv');
  expect([status, stderr]).toEqual([0, '']);
  for (const line of [
    'R0 = 8.13219',
    'R0 = beta * sigma * S / ((sigma + mu) * (gamma + mu))',
    'Next-generation matrix',
    'Equilibrium 1: disease-free, unstable',
    'Routh table, with 1 change of sign',
    'Equilibrium 2: endemic, stable',
    '-0.001318, -0.212176 ± 0.21388i, -0.74878',
  ]) {
    expect(stdout).toContain(line);
  }
});

test("JSON is the library's result", () => {
  const { stdout } = epifrac('analyze sis --set beta=2 --init I=1 --order 0.5 --format json');
  const options = { parameters: { beta: 2 }, initial: { I: 1 }, order: 0.5 };
  expect(stdout).toBe(`${JSON.stringify(analyze(models.sis, options))}\n`);
});

test('a model without an R0 gets the reason', () => {
  const input = 'compartments: { x: 1 }\nequations: { x: sin(t) - x }';
  const { status, stdout, stderr } = epifrac('analyze -', { input });
  expect(status).toBe(0);
  expect(stdout).toContain('R0 is not defined.');
  expect(stderr).toMatch(/^warning: The rates depend on the time/);
});

test('a threshold, and branches as text and as CSV', () => {
  expect(epifrac('analyze sir --threshold gamma').stdout).toMatch(/^R0 = 1 at gamma = 0.3\./);
  expect(epifrac('analyze sis --bifurcation beta').stdout).toMatch(/endemic +0.5 +4 +stable/);
  const lines = epifrac('analyze sis --bifurcation beta --max 1 --format csv').stdout.split('\n');
  expect(lines[0]).toBe('branch,beta,stability,S,I');
  expect(lines.at(-2)).toMatch(/^2,1,stable,(50|49\.9{9})/);
});

test.each([
  ['--max 3', /--max has no effect/],
  ['--threshold beta --bifurcation beta', /cannot be used with/],
  ['--format csv', /cannot write the format "csv"/],
])('%s is bad input', (flags, message) => {
  const { status, stderr } = epifrac(`analyze sir ${flags}`);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});
