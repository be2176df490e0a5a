import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { replaceFile } from '../../src/cli/replace-file.ts';
import { BIN, scratchFolder } from '../support/command.js';

const root = scratchFolder();
const CSV = 't,S,I,R\n1,1,0,0\n';
let cwd;
beforeEach(() => void (cwd = fs.mkdtempSync(join(root, 'case-'))));

const read = (name) => fs.readFileSync(join(cwd, name), 'utf8');
const stat = (name) => fs.lstatSync(join(cwd, name));

/** Runs a script in which `run` is a command that writes CSV. */
function shell(script) {
  const prelude = `set -e; epifrac() { "$NODE" "$BIN" "$@"; }; run() { epifrac simulate sir --init S=1,I=0 --times 1 "$@"; }`;
  const env = { ...process.env, NODE: process.execPath, BIN };
  return spawnSync('bash', ['-c', `${prelude}; ${script}`], { cwd, env, encoding: 'utf8' });
}
const succeed = (script) => expect(shell(script)).toMatchObject({ status: 0, stderr: '' });

it.each([
  'run --out - >> log',
  'run --out /dev/stdout >> log',
  'run --out /dev/stderr 2>> log',
  'run --out /dev/fd/3 3>> log',
  'ln -s /dev/stdout a; ln -s a b.csv; run --out b.csv >> log',
  'ln -s /dev/fd fds; run --out fds/3 3>> log',
  'mkfifo pipe; run --out pipe & timeout 60 cat pipe >> log; wait $!; test -p pipe',
  'run --out >(cat >> log); wait $!',
  ...(process.platform === 'linux'
    ? [
        'run --out /proc/self/fd/1 >> log',
        'run --out /proc/thread-self/fd/4 4>> log',
        'exec 3>> log; run --out /proc/$$/fd/3',
      ]
    : []),
])('%s appends', (script) => {
  succeed(`echo old > log; ${script}`);
  expect(read('log')).toBe(`old\n${CSV}`);
});

it("shares a descriptor's position with the shell", () => {
  succeed('{ echo before >&3; run --out /dev/fd/3; echo after >&3; } 3> log');
  expect(read('log')).toBe(`before\n${CSV}after\n`);
});

it('writes to a socket and to a device, and takes a closed pipe as no error', () => {
  expect(shell('run --out /dev/stdout').stdout).toBe(CSV);
  succeed('run --out /dev/null; test -c /dev/null');
  succeed('epifrac simulate sir --points 100000 --out >(head -n 1)');
});

it('keeps the mode against the umask, and the owner', () => {
  succeed('echo old > a.csv; chmod 666 a.csv');
  if (process.getuid() === 0) fs.chownSync(join(cwd, 'a.csv'), 1234, 5678);
  const { mode, uid, gid } = stat('a.csv');
  succeed('umask 077; run --out a.csv; umask 022; run --out new.csv');
  expect(stat('a.csv')).toMatchObject({ mode, uid, gid });
  expect([read('a.csv'), stat('new.csv').mode & 0o777]).toEqual([CSV, 0o644]);
});

it.each([1, 1000])('keeps the hard links of a file of %d lines', (lines) => {
  succeed(`seq ${lines} > a.csv; ln a.csv b.csv; run --out a.csv`);
  expect([read('b.csv'), stat('a.csv').nlink]).toEqual([CSV, 2]);
  expect(fs.readdirSync(cwd)).toEqual(['a.csv', 'b.csv']);
});

it('writes through dangling links, each relative to its own folder', () => {
  succeed('mkdir -p x/y; ln -s x/y z; ln -s ../new.csv z/a; ln -s z/a b.csv; run --out b.csv');
  expect([read('x/new.csv'), stat('b.csv').isSymbolicLink()]).toEqual([CSV, true]);
});

it('leaves a linked file as it was when writing fails midway', async () => {
  succeed('echo old > a.csv; ln a.csv b.csv');
  function* chunks() {
    yield 'new';
    throw new Error('midway');
  }
  await expect(replaceFile(join(cwd, 'a.csv'), chunks(), stat('a.csv'))).rejects.toThrow('midway');
  expect([read('a.csv'), fs.readdirSync(cwd)]).toEqual(['old\n', ['a.csv', 'b.csv']]);
});

it.each([
  ['ln -s a a; run --out a', /in a circle/],
  ['ln -s no/a a; run --out a', /no such file or folder/],
  ['run --out new/', /is a folder/],
  ['run --out /dev/fd/200', /not open/],
  ['touch a; run --out /dev/fd/3 3< a', /not open/],
  ['epifrac playground --out -', /Name a folder/],
])('refuses %s', (script, message) => {
  expect(shell(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it.runIf(process.platform === 'linux')("refuses Node's own descriptors", () => {
  for (const fd of [3, 5, 7]) {
    const refusal = { status: 2, stderr: expect.stringMatching(/not open/) };
    expect(shell(`run --out /dev/fd/${fd} 3>&- 4>&- 5>&- 6>&- 7>&-`)).toMatchObject(refusal);
  }
});
