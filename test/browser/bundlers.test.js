// The packed package, bundled for the web by each bundler, and served from another folder.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'epifrac';
import { plot } from 'epifrac/plot';
import { beforeAll, expect, it } from 'vitest';
import { appOf, BUNDLERS, useEverything } from '../support/bundlers.js';
import { scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';
import { host, POLICY, useBrowser } from './support/browser.js';

const visit = useBrowser();
const [root, site, own] = [scratchFolder(), scratchFolder(), scratchFolder()];
let installed;

beforeAll(() => {
  installed = installPacked(root);
  writeFileSync(join(root, 'app.js'), appOf('(text) => (document.body.textContent = text)'));
});

async function bundle(bundler, folder, options = {}) {
  await BUNDLERS[bundler](root, join(root, folder), 'main.js', options);
  cpSync(join(root, folder), join(site, folder), { recursive: true });
  const type = bundler === 'webpack' || options.format === 'iife' ? 'defer' : 'type="module"';
  const page = `<meta charset="utf-8"><script ${type} src="main.js"></script><body hidden>`;
  writeFileSync(join(site, folder, 'index.html'), page);
}

/** A worker that fails adds a warning, and so changes the text. */
async function textOf(folder, policy, allowed) {
  const page = await visit(`${(await host(site, policy)).address}${folder}/`, { allowed });
  await expect.poll(() => page.textContent('body')).not.toBe('');
  return page.textContent('body');
}

it.each(['vite', 'webpack'])('%s keeps the workers under a strict policy', async (bundler) => {
  await bundle(bundler, bundler);
  expect(await textOf(bundler)).toBe(await useEverything(library, plot, 1));
});

it.each(['esm', 'iife'])('esbuild keeps the workers in one %s file', async (format) => {
  await bundle('esbuild', format, { format });
  expect(await textOf(format, `${POLICY}; worker-src blob:`)).toBe(
    await useEverything(library, plot, 1),
  );
});

it('a policy that forbids WebAssembly gets an error that names the remedy', async () => {
  const app =
    "import { models, simulate } from 'epifrac'; try { simulate(models.sir); } catch (error) { document.body.textContent = error.code + error.message; }";
  installPacked(own);
  writeFileSync(join(own, 'app.js'), app);
  await BUNDLERS.esbuild(own, join(site, 'forbidden'), 'main.js', {});
  writeFileSync(
    join(site, 'forbidden/index.html'),
    '<script type="module" src="main.js"></script><body hidden>',
  );
  expect(await textOf('forbidden', "default-src 'self'", /Content Security Policy/)).toMatch(
    /^unsupported.*'wasm-unsafe-eval'/,
  );
});

it('esbuild under a strict policy needs a copy of the worker, and warns without it', async () => {
  const refusal = /Content Security Policy|404/;
  await bundle('esbuild', 'strict');
  expect(await textOf('strict', POLICY, refusal)).toMatch(
    /ran on fewer threads.*epifrac-worker\.js/,
  );
  cpSync(
    join(installed.target, 'dist/esm/epifrac-worker.js'),
    join(site, 'strict/epifrac-worker.js'),
  );
  expect(await textOf('strict', POLICY, refusal)).toBe(await useEverything(library, plot, 1));
});
