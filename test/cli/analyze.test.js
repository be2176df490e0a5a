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

test('--symbolic prints the working in order, and breaks no line of MSEICR', () => {
  const { stdout, status } = epifrac('analyze mseicr --symbolic --set rho=2');
  expect(status).toBe(0);
  const titles = [
    'Sums of rates',
    'Disease-free equilibrium',
    'New infections',
    'Basic reproduction number',
    'Endemic equilibrium',
    'Jacobian',
    'Stability of the disease-free',
    'Stability of the endemic',
    'In numbers',
    'Bifurcation at R0 = 1: forward',
  ];
  const places = titles.map((title) => stdout.indexOf(`\n${title}`));
  expect(places).toEqual(places.filter((place) => place > 0).toSorted((a, b) => a - b));
  expect(stdout).toMatch(/\n {2}R0 = rho .*\n\nEndemic/);
  expect(stdout).toMatch(/(\n {2}[MSEICR]_star = .*){6}\n {2}where/);
  expect(stdout).toMatch(/a3 > 0 {2}\(fails\)/);
  expect(stdout).toMatch(/the % change in a compartment/);
});

test('a long formula for R0 gets named sums, and every line fits', () => {
  const flows = [1, 2].flatMap((k) => [
    { from: `S${k}`, to: `E${k}`, rate: `beta${k} * S${k} * I${k}` },
    { from: `E${k}`, to: `I${k}`, rate: `sigma${k} * E${k}` },
    { from: `I${k}`, to: `S${k}`, rate: `gamma${k} * I${k}` },
    ...[...'SEI'].map((X) => ({ from: X + k, to: X + (3 - k), rate: `travel${k} * ${X}${k}` })),
  ]);
  const names = ['beta', 'sigma', 'gamma', 'travel'].flatMap((name) => [`${name}1`, `${name}2`]);
  const input = JSON.stringify({
    compartments: { S1: 9, E1: 0, I1: 1, S2: 5, E2: 0, I2: 0 },
    parameters: Object.fromEntries(names.map((name, k) => [name, 0.1 + k / 20])),
    flows,
    infected: ['E1', 'I1', 'E2', 'I2'],
  });
  for (const flags of ['', ' --symbolic']) {
    const { stdout } = epifrac(`analyze -${flags}`, { input });
    expect(stdout).toMatch(/R0 = .*\n?.*sqrt.*\n {2}where\n/);
    expect(stdout.split('\n').filter((line) => line.length > 100)).toEqual([]);
  }
});
