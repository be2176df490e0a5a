import { models, sweep } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { epifrac, parseCsv } from '../support/command.js';

it('writes a row for each point of lists and ranges', () => {
  const { stdout } = epifrac(
    'sweep sir --vary beta=0.2,0.4,gamma=0.01:1:3:log --measure r0,peak(max(I,R))',
  );
  expect(stdout).toMatch(/^beta,gamma,r0,"peak\(max\(I,R\)\)"\n/);
  expectWithin(
    parseCsv(stdout).rows.map((row) => row[2]),
    [20, 2, 0.2, 40, 4, 0.4],
    1e-10,
  );
});

it("gives the library's correlations, as JSON and as text", async () => {
  const line =
    'sweep sir --vary beta=0.2:0.5 --vary order=0.6:1 --samples 30 --seed 7 --measure final(R)';
  const vary = { beta: { min: 0.2, max: 0.5 }, order: { min: 0.6, max: 1 } };
  const { prcc } = await sweep(models.sir, { vary, samples: 30, seed: 7, measure: ['final(R)'] });
  expect(JSON.parse(epifrac(`${line} --workers 2 --format json`).stdout).prcc).toEqual(prcc);
  expect(epifrac(`${line} --format text`).stdout).toContain(
    `${prcc['final(R)'].order.toFixed(3)} *`,
  );
});

it('marks a failed point, and fails only if all do', () => {
  const input = 'compartments: { x: 1 }\nparameters: { a: 1 }\nequations: { x: a * x^2 }\nuntil: 1';
  const some = epifrac('sweep - --vary a=0,2 --measure final(x)', { input });
  expect([some.status, some.stdout]).toEqual([0, 'a,final(x),failed\n0,1,\n2,,not-finite\n']);
  expect(some.stderr).toMatch(/^warning: 1 of 2 points failed/);
  expect(epifrac('sweep - --vary a=2,3 --measure final(x)', { input }).status).toBe(1);
});

it.each(['beta', 'beta=0:1:0.1', 'beta=a,b'])('exits with 2 for --vary %s', (vary) => {
  const { status, stderr } = epifrac(`sweep sir --vary ${vary} --measure r0`);
  expect(status).toBe(2);
  expect(stderr).toMatch(/is not/);
});

it('measures the endemic state and a seasonal R0', () => {
  const endemic = epifrac('sweep sis --vary beta=0.25,1 --measure endemic(I)');
  expectWithin(parseCsv(endemic.stdout).rows.flat(), [0.25, 0, 1, 50], 1e-9);
  const input = `compartments: { S: 1, I: 0 }
parameters: { b: 1 }
flows: [{ from: S, to: I, rate: 'if(mod(t, 7) < 5, b, 0) * S * I' }, { from: I, to: S, rate: I }]
infected: [I]`;
  const seasonal = epifrac('sweep - --vary b=7,14 --measure r0 --season 7', { input });
  expectWithin(parseCsv(seasonal.stdout).rows.flat(), [7, 5, 14, 10], 1e-9);
});
