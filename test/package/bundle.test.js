import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { BUNDLERS } from '../support/bundlers.js';
import { scratchFolder } from '../support/command.js';
import { installPacked } from '../support/packed.js';

const root = scratchFolder();

const APP = `import { defineModel, simulate } from 'epifrac';
const decay = defineModel({ compartments: { x: 1 }, equations: { x: '-x' } });
console.log(String(simulate(decay, { until: 1 }).series.x.at(-1)));`;

const PACKED = /[A-Za-z\d+/]{1000,}/g;

beforeAll(() => {
  installPacked(root);
  writeFileSync(join(root, 'app.js'), APP);
});

it.each(Object.keys(BUNDLERS))(
  '%s bundles an app that only simulates into 100 kB gzipped',
  async (name) => {
    await BUNDLERS[name](root, join(root, name), 'app.js', {});
    const code = readFileSync(join(root, name, 'app.js'), 'utf8');
    expect(gzipSync(code).length).toBeLessThanOrEqual(100_000);
    // Base 64 may spell anything.
    expect(code.replace(PACKED, '')).not.toMatch(
      /createChain|quasi|negative-binomial|YAML|postMessage/,
    );
    expect(code.match(PACKED), 'the decoder and the main module').toHaveLength(2);
    const printed = execFileSync(process.execPath, ['--input-type=module'], { input: code });
    expect(Number(printed)).toBeCloseTo(Math.exp(-1), 7);
  },
);
