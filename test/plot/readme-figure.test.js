import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();

it('docs/orders.svg is the figure that `npm start` writes', () => {
  execFileSync(process.execPath, [join(ROOT, 'examples/orders.mjs')], { cwd });
  const [made, shown] = [join(cwd, 'out'), join(ROOT, 'docs')].map((folder) =>
    readFileSync(join(folder, 'orders.svg'), 'utf8'),
  );
  expect(shown === made, 'To renew it: npm start && cp out/orders.svg docs/').toBe(true);
});
