// Runs R's deSolve on the model of seirs.c.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const beside = (file) => fileURLToPath(new URL(file, import.meta.url));

/** A function from the groups and rtol to each method's time and outputs; none without gcc, R or deSolve. */
export function openDeSolve() {
  const folder = mkdtempSync(join(tmpdir(), 'epifrac-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const library = join(folder, 'seirs.so');
  const steps = [
    ['gcc', ['-O3', '-shared', '-fPIC', beside('seirs.c'), '-o', library, '-lm']],
    ['Rscript', ['-e', 'library(deSolve)']],
  ];
  if (steps.some((step) => spawnSync(...step).status !== 0)) return undefined;
  return (groups, rtol) => {
    const args = [beside('seirs.R'), library, groups, rtol, folder];
    const lines = execFileSync('Rscript', args, { encoding: 'utf8' }).trim().split('\n');
    return lines.map((line) => {
      const [method, time] = line.split(' ');
      const bytes = new Uint8Array(readFileSync(join(folder, method)));
      return { method, time: Number(time), cells: new Float64Array(bytes.buffer) };
    });
  };
}
