// Reads files of the size that publishers ship. Each is read by the command, in a process of its own.
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { figure, report } from '../measure.mjs';

const BIN = fileURLToPath(new URL('../../dist/node/bin.cjs', import.meta.url));
const USAGE = `data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))`;

const folder = mkdtempSync(join(tmpdir(), 'epifrac-'));
const file = join(folder, 'data.csv');
const range = (length) => [...Array(length).keys()];
const DAYS = range(1200).map((day) => new Date(Date.UTC(2020, 0, day + 1)).toJSON().slice(0, 10));

/** Writes a header, and then the rows of one region after another up to a size. */
function write(header, rowsOf, bytes) {
  const fd = openSync(file, 'w');
  let size = writeSync(fd, header);
  for (let region = 0; size < bytes; region++) size += writeSync(fd, rowsOf(region));
  closeSync(fd);
}

function measure(what, flags, targets = {}) {
  const args = ['--import', USAGE, BIN, 'data', file, ...flags, '--out', join(folder, 'out.csv')];
  const start = performance.now();
  const usage = JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' }));
  const seconds = (performance.now() - start) / 1000;
  const cpu = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  const detail = `${figure(statSync(file).size / 1e6)} MB, ${figure(cpu)} s of CPU`;
  report(what, seconds, { unit: 's', atMost: targets.seconds, detail });
  report('  its peak memory', usage.maxRSS / 1000, { unit: 'MB', atMost: targets.megabytes });
}

const TARGETS = { seconds: 10, megabytes: 1000 };
try {
  const measures = (k) => range(60).map((i) => (i % 3 ? ((k * i) % 9973) / 8 : ''));
  write(
    `code,region,date,${range(60).map((i) => `m${i}`)}\n`,
    (region) =>
      DAYS.map((day, k) => `R${region},Region ${region},${day},${measures(k)}\n`).join(''),
    1e8,
  );
  measure('one region, 63 columns', ['--where', 'region=Region 7'], TARGETS);

  write(
    '"date","region","cases"\r\n',
    (region) => DAYS.map((day, k) => `"${day}","Łódź ${region}",${k % 97}\r\n`).join(''),
    1e8,
  );
  measure('one region, 3 columns in quotes, CRLF', ['--where', 'region=Łódź 7'], TARGETS);

  write(`region,${DAYS}\n`, (region) => `R${region},${DAYS.map((_, k) => k * region)}\n`, 2e6);
  measure('running totals in 1,200 columns, added up', ['--cumulative', 'value', '--sum']);
} finally {
  rmSync(folder, { recursive: true });
}
