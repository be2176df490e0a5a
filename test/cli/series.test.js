import { describe, expect, it } from 'vitest';
import { readFigure } from '../plot/read-svg.js';
import { expectWithin } from '../support/checks.js';
import { epifrac, parseCsv } from '../support/command.js';

const DECAY = `compartments: { I: 100, R: 0 }
definitions: { N: I + R }
flows: [{ name: recovery, from: I, to: R, rate: I }]
until: 2
`;
const run = (line, events = '[]') => epifrac(line, { input: `${DECAY}events: ${events}` });

describe('--series', () => {
  it('chooses the columns, by name or by their text', () => {
    const { stdout } = run(
      'simulate - --points 3 --series well=incidence(recovery),N,min(I,R) --series I>=50,all=I==100,-I',
    );
    expect(stdout.split('\n')[0]).toBe(`t,well,N,"min(I,R)",I>=50,all,'-I`);
    const [I1, I2] = [100 / Math.E, 100 / Math.E ** 2];
    const { rows } = parseCsv(stdout);
    expect(rows[0]).toEqual([0, 0, 100, 0, 1, 1, -100]);
    expectWithin(rows[2], [2, I1 - I2, 100, I2, 0, 0, -I2], 1e-5);
  });

  it('chooses what an ensemble summarises, in every format', () => {
    const line = 'ensemble - --runs 10 --seed 1 --points 3 --quantiles 0.5 --series total=N';
    const { header, rows } = parseCsv(run(line).stdout);
    expect(header.join()).toBe('t,total_mean,total_sd,total_se,total_q0.5,extinct,extinct_se');
    expect(rows[2].slice(0, 5)).toEqual([2, 100, 0, 0, 100]);
    expect(JSON.parse(run(`${line} --format json`).stdout).mean).toEqual({
      total: [100, 100, 100],
    });
    expect(readFigure(run(`${line} --format svg`).stdout).texts).toContain('total');
  });

  it.each([
    ['simulate - --series t=I', /already has a column "t".*t2=I/],
    ['simulate - --order 0.5,1 --series order', /already has a column "order"/],
    ['ensemble - --series extinct=I==0', /already has a column "extinct"/],
    ['simulate - --series a=I --series a=R', /"a" is given twice/],
    ['simulate - --series I,,R', /no expression/],
    ['simulate - --series recovery', /Write incidence\(recovery\)/],
  ])('refuses %s', (line, message) => {
    const { status, stdout, stderr } = run(line);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });
});

describe('events', () => {
  const EVENTS = `[{ name: half, when: I < 50, set: { R: 0 } },
  { name: dose, at: 0.25, every: 0.25, set: { R: R + 1 } }]`;

  it('are told on standard error, and are all in JSON', () => {
    const { stdout, stderr } = run('simulate - --format json', EVENTS);
    expect(stderr).toBe('events: dose 8 times from t = 0.25 to 2; half at t = 0.693147\n');
    expect(JSON.parse(stdout).events).toHaveLength(9);
  });

  it('are cut short if there are many', () => {
    const many = Array.from({ length: 90 }, (_, i) => ({ at: i / 50, set: { R: 0 } }));
    const { stderr } = run('simulate -', JSON.stringify(many));
    expect(stderr).toMatch(/^events: event 1 at t = 0; .{0,400}; and \d+ more\n$/);
  });

  it('of an ensemble have times only if those are fixed', () => {
    expect(run('ensemble - --runs 5 --seed 1', EVENTS).stderr).toBe(
      'events: dose 8 times from t = 0.25 to 2\nevents whose times differ from run to run: half\n',
    );
  });
});
