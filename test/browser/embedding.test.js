// The examples and the static playground, each from the packed package.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'epifrac';
import { build, createServer } from 'vite';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { ROOT, scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';
import { host, useBrowser } from './support/browser.js';
import { seen, settled } from './support/playground.js';

const visit = useBrowser();
const folder = scratchFolder();
let installed;
beforeAll(() => void (installed = installPacked(folder)));

/** A Vite app goes in the folder itself, where the package is installed. */
function copyExample(name, target = folder) {
  const filter = (path) => !/node_modules$/.test(path);
  cpSync(join(ROOT, 'examples', name), target, { recursive: true, filter });
  return target;
}

const addBrowserBuild = (site) =>
  cpSync(join(installed.target, 'dist/browser'), join(site, 'epifrac'), { recursive: true });

const isWorker = (path) => /worker/.test(path);

it('runs an ensemble on workers in a page with no build step', async () => {
  addBrowserBuild(copyExample('embed-script', join(folder, 'embed-script')));
  const { address, requested } = await host(folder);
  const page = await visit(`${address}embed-script/`);
  await page.locator('figure svg').waitFor();
  const { extinct } = await library.ensemble(library.models.sis, {
    runs: 2000,
    seed: 1,
    workers: 1,
  });
  // A worker that failed would add a warning.
  expect(await seen(page, 'output')).toBe(`It died out in a share ${extinct.at(-1)} of 2000 runs.`);
  expect(requested.some(isWorker)).toBe(true);
});

async function expectSchoolOutbreak(address) {
  const page = await visit(address);
  await page.locator('#figure svg').waitFor();
  const options = { initial: { S: 762 }, until: 30, runs: 2000, seed: 1, workers: 1 };
  const parameters = { beta: 1.7, gamma: 0.45 };
  const { final } = await library.ensemble(library.models.sir, { ...options, parameters });
  // The built-in model has the same events, but may draw them differently.
  const [, mean] =
    /^On average (\S+) pupils have had it by day 30\.$/.exec(await seen(page, 'p')) ?? [];
  expect(Math.abs(mean - final.R.mean), await seen(page, 'p')).toBeLessThan(
    5 * final.R.standardError,
  );
  await page.getByRole('slider').fill('0');
  await expect.poll(() => seen(page, 'p')).toBe('On average 1.0 pupils have had it by day 30.');
}

it('runs an ensemble on workers in a built Vite app', async () => {
  const root = copyExample('embed-vite');
  await build({ root, logLevel: 'error' });
  const { address, requested } = await host(join(root, 'dist'));
  await expectSchoolOutbreak(address);
  expect(requested.some(isWorker)).toBe(true);
});

it('does so under Vite’s development server too', async () => {
  const server = { host: '127.0.0.1', port: 0, hmr: false };
  const vite = await createServer({ root: copyExample('embed-vite'), logLevel: 'error', server });
  onTestFinished(() => vite.close());
  await expectSchoolOutbreak((await vite.listen()).resolvedUrls.local[0]);
});

it('hosts the playground as static files under any path', async () => {
  const bin = join(installed.target, installed.manifest.bin.epifrac);
  execFileSync(process.execPath, [bin, 'playground', '--out', 'site/a/b'], { cwd: folder });
  const { address, requested } = await host(join(folder, 'site'));
  const page = await settled(await visit(`${address}a/b/`));
  expect(await seen(page, '#r0')).toBe('3');
  expect(await page.locator('#figure svg').isVisible()).toBe(true);
  expect(requested.filter((path) => !path.startsWith('/a/b/'))).toEqual([]);
});

/** Runs in Node and in the page. JSON writes each number with the digits that fix its bits. */
async function everyKindOfRun({ ensemble, models, simulate, sweep }, workers) {
  const [seed, step] = ['same bits', 0.01];
  return JSON.stringify([
    simulate(models.sir, { method: 'gillespie', seed, initial: { I: 20 } }),
    simulate(models.seiv, { method: 'tau-leap', seed }),
    ...['dtmc', 'sde', 'sde-log'].map((method) =>
      simulate(models.sis, { method, seed, step: step / 10 }),
    ),
    simulate(models.mseicr, { until: 1e9, spacing: 'log' }),
    simulate(models.mseicr, { method: 'gl', step }),
    await ensemble(models.sir, { runs: 300, points: 21, seed, workers }),
    await sweep(models.sir, {
      vary: { beta: { min: 0.1, max: 1 } },
      samples: 40,
      seed,
      measure: ['peak(I)'],
      workers,
    }),
  ]);
}

it('gives the same bits as Node, under a policy that forbids eval', async () => {
  const site = join(folder, 'bits');
  mkdirSync(site);
  addBrowserBuild(site);
  const script = `import * as library from './epifrac/epifrac.js';
document.body.textContent = await (${everyKindOfRun})(library, 2);
try { eval('1'); } catch (error) { document.title = error.name; }`;
  writeFileSync(join(site, 'main.js'), script);
  writeFileSync(
    join(site, 'index.html'),
    '<meta charset="utf-8"><script type="module" src="main.js"></script><body hidden>',
  );
  const page = await visit((await host(site)).address);
  await expect.poll(() => page.title()).toBe('EvalError');
  expect(JSON.parse(await page.textContent('body'))).toEqual(
    JSON.parse(await everyKindOfRun(library, 1)),
  );
});
