import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatModel, models, parseModel, readTable, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { epifrac, scratchFolder } from '../support/command.js';
import { variant } from './two-groups.js';

const scratch = scratchFolder();
const folder = join(scratch, 'model');
mkdirSync(join(folder, 'data'), { recursive: true });

function save(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function output(...args) {
  const { status, stdout, stderr } = epifrac(args);
  expect(status, stderr).toBe(0);
  return stdout;
}
const json = (...args) => JSON.parse(output(...args, '--format', 'json'));

describe('the files of a model', () => {
  const text = (file) =>
    `strata: { age: [a, b] }\ncompartments:\n  S: { by: age, file: ${JSON.stringify(file)} }\nequations: { S: 0 }`;
  const TABLE = 'b,2\na,1\n';
  save('data/s.csv', TABLE);
  const outside = save('../outside.csv', TABLE);
  symlinkSync(outside, join(folder, 'out.csv'));
  symlinkSync(scratch, join(folder, 'up'));
  symlinkSync('data/s.csv', join(folder, 'in.csv'));

  it.each(['data/s.csv', 'in.csv'])('are read from its folder, as %s is', (file) => {
    expect(json('models', save('m.yaml', text(file))).compartments.S.values).toEqual([1, 2]);
  });

  it.each([
    ['../outside.csv', /within its own folder/],
    [outside, /within its own folder/],
    ['out.csv', /a link leads out/],
    ['up/outside.csv', /a link leads out/],
    ['data', /no plain file/],
    ['s.csv', /no such file beside the model. Put the file in .*model/],
  ])('are not read from %s', (file, message) => {
    const { status, stderr } = epifrac(['models', save('m.yaml', text(file))]);
    expect(status).not.toBe(0);
    expect(stderr).toMatch(message);
    expect(stderr).toContain('m.yaml:3:');
  });

  it('are not read for a model from standard input, and not replaced by --out', () => {
    const options = { cwd: folder, input: text('data/s.csv') };
    expect(epifrac('models -', options).stderr).toMatch(/has no folder/);
    save('m.yaml', options.input);
    const { stderr } = epifrac('simulate m.yaml --until 1 --out data/s.csv', options);
    expect(stderr).toMatch(/would replace the input/);
    expect(readFileSync(join(folder, 'data/s.csv'), 'utf8')).toBe(TABLE);
  });
});

describe('the flags', () => {
  const [A, B] = ['a=1, b:2', '(5+ {x'];
  const model = variant({}, { strata: { age: [A, B] } });
  const path = save('odd.yaml', formatModel(model));

  it('take cells and whole tables, and the CSV keeps the names of cells', () => {
    const set = `seed[${A}]=5,C=[[0.01,0],[0.003,0.01]],gamma={"${A}":0.1,"${B}":0.4}`;
    const flags = ['--set', set, '--init', 'S=[10,20]', '--series', `I[${A}],x=R[${B}],I`];
    const { columns } = readTable(output('simulate', path, ...flags, '--points', '3'));
    const { series } = simulate(model, {
      parameters: {
        seed: [5, 2],
        C: [
          [0.01, 0],
          [0.003, 0.01],
        ],
        gamma: [0.1, 0.4],
      },
      initial: { S: [10, 20] },
      points: 3,
    });
    expect(columns.slice(1).map(({ name, values }) => [name, values])).toEqual([
      [`I[${A}]`, [...series[`I[${A}]`]]],
      ['x', [...series[`R[${B}]`]]],
      ['I', [...series.I]],
    ]);
    expect(epifrac(['simulate', path, '--set', 'seed={a:1}']).stderr).toMatch(/no table in JSON/);
  });

  it('take any label in a fit, a sweep and a distribution', () => {
    const data = save('run.csv', output('simulate', path, '--set', 'gamma=0.25', '--points', '9'));
    const { estimates } = json(
      ...['fit', path, data, '--observe', `I[${A}]=I[${A}],R[${B}]=R[${B}]`, '--starts', '1'],
      ...['--estimate', `gamma[${A}],gamma[${B}]`, '--bounds', `gamma[${A}]=0.1:0.5`],
      ...['--weights', `I[${A}]=2`],
    );
    expectWithin(
      [A, B].map((it) => estimates[`gamma[${it}]`].value),
      [0.25, 0.25],
      1e-4,
    );
    const measures = [`final(R[${B}])`, `peak(I[${A}])`];
    const vary = `seed[${A}]=1,2,seed[${B}]=0:2:3`;
    const { grid, outputs } = json('sweep', path, '--vary', vary, '--measure', measures.join());
    expect(grid).toEqual({ [`seed[${A}]`]: [1, 2], [`seed[${B}]`]: [0, 1, 2] });
    expect(Object.keys(outputs)).toEqual(measures);
    const small = ['--init', 'S=2', '--max-counts', `I[${A}]=1`, '--times', '1'];
    expect(Math.max(...json('distribution', path, ...small).states[`I[${A}]`])).toBe(1);
  });
});

it('lists and prints the built-in stratified model', () => {
  expect(output('models')).toMatch(/^seiv-age +S E I V /m);
  expect(parseModel(output('models', 'seiv-age'))).toEqual({ version: 1, ...models['seiv-age'] });
});

it('says how to write a table without brackets, and a label that starts with ">"', () => {
  const { stderr } = epifrac(['simulate', 'seiv-age', '--set', 'rho=1,contacts[0-4]=1,2,3,4,mu=1']);
  expect(stderr).toContain("'contacts[0-4]=[1,2,3,4]'");
  for (const labels of [' [<5, >65]', '\n    - <5\n    - >65'])
    expect(() => parseModel(`strata:\n  age:${labels}\n`)).toThrow(/Put quotes around .*">65"/);
});
