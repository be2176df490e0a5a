// Each bundler as a user would call it: an entry, a target and a folder, with no other setting.
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { expect } from 'vitest';
import webpack from 'webpack';

/** Each bundles `root/app.js` into the folder `out`, as the file `name`, and allows no warning. */
export const BUNDLERS = {
  async esbuild(root, out, name, { node, format = 'esm' }) {
    const { warnings } = await esbuild.build({
      entryPoints: [join(root, 'app.js')],
      outfile: join(out, name),
      bundle: true,
      minify: true,
      platform: node ? 'node' : 'browser',
      format,
    });
    expect(warnings).toEqual([]);
  },

  async webpack(root, out, name, { node }) {
    const stats = await promisify(webpack)({
      mode: 'production',
      context: root,
      entry: './app.js',
      target: node ? 'node' : 'web',
      output: { path: out, filename: name },
      performance: false,
    });
    expect([...stats.compilation.errors, ...stats.compilation.warnings]).toEqual([]);
  },

  async vite(root, out, name, { node }) {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    const rollupOptions = { input: join(root, 'app.js'), output: { entryFileNames: name } };
    await vite.build({
      root,
      base: './',
      configFile: false,
      customLogger: { ...vite.createLogger('error'), warn, warnOnce: warn },
      ssr: { noExternal: true },
      build: {
        ssr: node,
        outDir: out,
        emptyOutDir: false,
        chunkSizeWarningLimit: 2000,
        rollupOptions,
      },
    });
    expect(warnings).toEqual([]);
  },
};

/** Uses every chunk of the library, and the workers. It runs in an app, and in the test to compare. */
export async function useEverything(
  {
    analyze,
    distribution,
    ensemble,
    fit,
    formatModel,
    models,
    parseModel,
    readTable,
    simulate,
    sweep,
  },
  plot,
  workers,
) {
  const model = parseModel(formatModel(models.sir));
  const many = await ensemble(model, { runs: 40, seed: 1, points: 3, workers });
  const swept = await sweep(model, { vary: { beta: [0.2, 0.3, 0.4] }, measure: ['r0'], workers });
  const table = readTable('t,I\n5,2.7\n10,7.3\n15,19.4');
  return JSON.stringify([
    plot(simulate(model, { order: 0.8, points: 5 })).length,
    analyze(model).r0,
    distribution(models.sis, { until: 1, points: 2 }).mean,
    (await fit(model, table, { observe: { I: 'I' }, estimate: ['beta'] })).estimates,
    many.sd,
    swept,
    many.warnings,
  ]);
}

/** An app that passes the result of `useEverything` on two workers to `report`. */
export const appOf = (report) => `import * as library from 'epifrac';
import { plot } from 'epifrac/plot';
(${useEverything})(library, plot, 2).then(${report});`;
