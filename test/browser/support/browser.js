import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.js';

export const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/**
 * A browser for a file's tests, as a function that opens an address. A test fails if its page throws,
 * logs an error, as a breach of its policy does, opens a dialog, or asks another origin for anything.
 * The option `allowed` is a pattern of errors that may be logged.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());

  return async (address, { allowed, ...options } = {}) => {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on('console', (entry) => {
      const isIcon = entry.location().url.endsWith('/favicon.ico');
      if (entry.type() === 'error' && !isIcon && !allowed?.test(entry.text()))
        faults.push(entry.text());
    });
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(address).origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

/** Serves a folder for one test, by default under a strict policy. `requested` lists the paths asked for. */
export async function host(folder, policy = POLICY) {
  const requested = [];
  const server = createServer(async ({ url }, response) => {
    const path = new URL(url, 'http://localhost').pathname.replace(/\/$/, '/index.html');
    requested.push(path);
    const body = await readFile(join(folder, path)).catch(() => undefined);
    const headers = { 'Content-Type': TYPES[extname(path)] ?? 'text/plain' };
    response
      .writeHead(body ? 200 : 404, { ...headers, 'Content-Security-Policy': policy })
      .end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}/`, requested };
}
