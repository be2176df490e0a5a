import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { models, parseModel, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { finalState } from '../support/checks.js';
import { BIN, epifrac, parseCsv, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
const read = (name) => fs.readFileSync(join(cwd, name), 'utf8');

describe('models', () => {
  it('lists the built-in models', () => {
    for (const name of Object.keys(models))
      expect(epifrac('models --format csv').stdout).toContain(`\n${name},`);
    expect(epifrac('models').stdout).toMatch(/mseicr +M S E I C R/);
  });

  it('writes one as a file that runs alike', () => {
    epifrac('models seiv --out seiv.yaml', { cwd });
    expect(parseModel(read('seiv.yaml')).flows).toEqual(models.seiv.flows);
    const { stdout } = epifrac('simulate seiv');
    expect(epifrac('simulate seiv.yaml', { cwd }).stdout).toBe(stdout);
    expect(epifrac('simulate -', { input: read('seiv.yaml') }).stdout).toBe(stdout);
  });
});

describe('simulate', () => {
  it("writes the library's numbers as CSV", () => {
    const { stdout, stderr, status } = epifrac(
      'simulate sir --set beta=0.4,mu=0.01 --set gamma=0.2 --init I=5 --from -2 --order S=0.9,I=0.7',
    );
    const options = {
      parameters: { beta: 0.4, mu: 0.01, gamma: 0.2 },
      initial: { I: 5 },
      from: -2,
      order: { S: 0.9, I: 0.7 },
    };
    const { header, rows } = parseCsv(stdout);
    expect([status, stderr, header, rows.length]).toEqual([0, '', ['t', 'S', 'I', 'R'], 501]);
    expect(rows.at(-1)).toEqual([160, ...finalState(simulate(models.sir, options))]);
  });

  it('takes a million steps, and writes JSON', () => {
    const { t, series, stats } = JSON.parse(
      epifrac('simulate mseicr --step 0.0005 --times 1,500 --format json').stdout,
    );
    expect([t, stats]).toEqual([[1, 500], { method: 'gl', steps: 1e6, step: 0.0005 }]);
    expect(series.I[1]).toBeCloseTo(0.040101463381, 6);
  });

  it('compares orders', () => {
    const { header, rows } = parseCsv(epifrac('simulate sis --order 0.5,1 --points 2').stdout);
    expect([header, rows.map((row) => row.slice(0, 2))]).toEqual([
      ['order', 't', 'S', 'I'],
      [
        [0.5, 0],
        [0.5, 25],
        [1, 0],
        [1, 25],
      ],
    ]);
    epifrac('simulate sis --order 0.5,1 --out two.json', { cwd });
    expect(JSON.parse(read('two.json')).map((run) => run.order)).toEqual([0.5, 1]);
  });

  it('keeps warnings out of the data', () => {
    const { stdout, stderr, status } = epifrac(
      'simulate sis --method euler --step 5 --until 15 --set gamma=1',
    );
    expect([status, parseCsv(stdout).rows.length]).toEqual([0, 501]);
    expect(stderr).toMatch(/^warning: I went negative/);
  });

  it.each([
    ['simulate sri', /Did you mean "sir"/],
    ['simulate nothing.yaml', /Cannot read nothing.yaml: there is no such file/],
    ['simulate ./', /is a folder/],
    ['simulate sir --untill 5', /Did you mean --until/],
    ['simulate sir --until 5d', /not a number/],
    ['simulate sir --set beta', /name=value/],
    ['simulate sir --order 2', /at most 1/],
    ['simulate sir --out x.xlsx', /csv, json/],
    ['simulate sir --out x.csv --format json', /contradicts/],
    ['simulate sir --out no/x.csv', /Cannot write/],
    ['simulate', /missing required argument/],
    ['simulat sir', /Did you mean simulate/],
  ])('refuses "%s" with status 2', (line, message) => {
    expect(epifrac(line, { cwd })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  it('has help', () => {
    expect(epifrac('simulate --help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--order'),
    });
  });

  it('leaves --out as it was when the run fails, with status 1', () => {
    fs.writeFileSync(join(cwd, 'kept.csv'), 'old');
    const { status, stderr } = epifrac(
      'simulate sir --set beta=5 --order 0.8 --step 1 --out kept.csv',
      { cwd },
    );
    expect([status, read('kept.csv')]).toEqual([1, 'old']);
    expect(stderr).toMatch(/^error \[not-finite\]: .* at t = /);
  });

  it('writes through a link', () => {
    fs.writeFileSync(join(cwd, 'target.csv'), 'old');
    fs.symlinkSync('target.csv', join(cwd, 'link.csv'));
    epifrac('simulate sis --out link.csv', { cwd });
    expect(read('target.csv')).toMatch(/^t,S,I\n/);
  });

  it('takes a closed pipe as no error', () => {
    const line = `set -o pipefail; "${process.execPath}" "${BIN}" simulate sir --points 200000 | head -n 1`;
    expect(spawnSync('bash', ['-c', line], { encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: 't,S,I,R\n',
      stderr: '',
    });
  });

  it.each([
    ['computing', ['--step', '1e-7'], () => sleep(700)],
    [
      'writing',
      ['--points', '5000000'],
      async (folder) => {
        while (fs.readdirSync(folder).length < 2) await sleep(5);
      },
    ],
  ])('stops at Ctrl-C while %s, and leaves the file as it was', async (_, flags, ready) => {
    const folder = fs.mkdtempSync(join(cwd, 'stop-'));
    const out = join(folder, 'out.csv');
    fs.writeFileSync(out, 'old');
    const child = spawn(process.execPath, [BIN, 'simulate', 'mseicr', '--out', out, ...flags]);
    await ready(folder);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect([fs.readdirSync(folder), fs.readFileSync(out, 'utf8')]).toEqual([['out.csv'], 'old']);
  });
});
