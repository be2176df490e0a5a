import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './command.js';

/**
 * Puts the files that npm would pack into `folder/node_modules`, with links to the declared
 * dependencies and no others. It needs no network.
 */
export function installPacked(folder) {
  const staging = fs.mkdtempSync(join(folder, 'staging-'));
  const { scripts: _, ...manifest } = JSON.parse(
    fs.readFileSync(join(ROOT, 'package.json'), 'utf8'),
  );
  // Packing the project itself would rebuild it under the other tests.
  fs.writeFileSync(join(staging, 'package.json'), JSON.stringify(manifest));
  for (const entry of [...manifest.files, 'README.md', 'LICENSE']) {
    fs.cpSync(join(ROOT, entry), join(staging, entry), { recursive: true });
  }
  const archive = execFileSync('npm', ['pack', '--silent'], {
    cwd: staging,
    encoding: 'utf8',
  }).trim();
  const target = join(folder, 'node_modules/epifrac');
  fs.mkdirSync(target, { recursive: true });
  execFileSync('tar', ['-xzf', join(staging, archive), '-C', target, '--strip-components=1']);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, 'node_modules', name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(join(ROOT, 'node_modules', name), link);
  }
  return { target, manifest, archive: join(staging, archive) };
}
