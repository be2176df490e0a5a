import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { formatModel, models } from 'epifrac';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { readLink } from '../../src/playground/link.ts';
import { startPlayground } from '../support/chromium.js';
import { epifrac, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
let server;
beforeAll(async () => void (server = await startPlayground()));
afterAll(() => server?.stop());

/** Unlike fetch, this sends the path as it is written. */
async function statusOf(path) {
  const [response] = await once(get(server.address, { path }), 'response');
  return response.resume().statusCode;
}

describe('the server', () => {
  it('listens on loopback, and serves the page under a strict policy', async () => {
    expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const response = await fetch(`${server.address}?from=a-mail`);
    expect(response.headers.get('content-type')).toBe('text/html; charset=utf-8');
    expect(response.headers.get('content-security-policy')).toMatch(
      /script-src 'self' 'wasm-unsafe-eval'$/,
    );
    expect(await response.text()).toContain('<title>epifrac playground</title>');
  });

  it.each([
    '/package.json',
    '/../esm/index.js',
    '/../../package.json',
    '/%2e%2e/%2e%2e/package.json',
    '/epifrac/..%2f..%2f..%2fpackage.json',
    '/..\\..\\package.json',
    '//page.js',
    '/epifrac/',
    '/page.js%00',
    '/%',
    '/__proto__',
  ])('has nothing at %s', async (path) => {
    expect([await statusOf(path), await statusOf('/page.js')]).toEqual([404, 200]);
  });

  it('takes no upload', async () => {
    expect((await fetch(server.address, { method: 'PUT', body: 'x' })).status).toBe(405);
  });

  it('starts with a model, and finds a port beside another playground', async () => {
    const both = await Promise.all([startPlayground(['seir']), startPlayground([])]);
    onTestFinished(() => both.forEach(({ stop }) => stop()));
    const [first, second] = both.map(({ address }) => new URL(address));
    expect(first.port).not.toBe(second.port);
    expect((await readLink(first.hash)).model).toBe(formatModel(models.seir));
  });

  it('refuses a port that is in use', () => {
    const { status, stderr } = epifrac(['playground', '--port', new URL(server.address).port]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('it is in use. Choose another')]);
  });
});

describe('--out', () => {
  it('writes the files that the server serves, also over an earlier copy', async () => {
    for (let i = 0; i < 2; i++) expect(epifrac('playground --out a/b', { cwd }).status).toBe(0);
    const site = join(cwd, 'a/b');
    const files = readdirSync(site, { recursive: true }).filter((it) =>
      statSync(join(site, it)).isFile(),
    );
    expect(files).toEqual(expect.arrayContaining(['index.html', join('epifrac', 'epifrac.js')]));
    for (const file of files) {
      const served = await (await fetch(new URL(file, server.address))).text();
      expect(served === readFileSync(join(site, file), 'utf8'), file).toBe(true);
    }
  });

  it('leaves a site of the user’s own alone', () => {
    mkdirSync(join(cwd, 'mine'));
    writeFileSync(join(cwd, 'mine/index.html'), 'mine');
    for (const out of ['mine', 'mine/index.html']) {
      const { status, stderr } = epifrac(['playground', '--out', out], { cwd });
      expect([status, stderr]).toEqual([2, expect.stringContaining('Name a new or empty folder')]);
    }
    expect(readdirSync(join(cwd, 'mine'))).toEqual(['index.html']);
    expect(readFileSync(join(cwd, 'mine/index.html'), 'utf8')).toBe('mine');
  });
});

it.each([
  ['--port 70000', 'A port is a whole number'],
  ['--port 0 --out c', 'cannot be used with'],
  ['sir --out c', 'hold no model'],
  ['sirr', 'no built-in model'],
])('refuses %s', (flags, reason) => {
  const { status, stderr } = epifrac(`playground ${flags}`, { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
});
