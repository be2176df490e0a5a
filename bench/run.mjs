// Runs every suite in suites/, or those named: `npm run bench -- fixed-step adaptive`.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = new URL('suites/', import.meta.url);
const all = readdirSync(folder).map((file) => file.replace(/\.mjs$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`There is no suite ${unknown.join(', ')}. The suites are ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  // Each suite has a process of its own, so that none inherits another's compiled code or garbage.
  const suite = fileURLToPath(new URL(`${name}.mjs`, folder));
  const { status } = spawnSync(process.execPath, ['--expose-gc', suite], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
