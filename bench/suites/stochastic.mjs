import assert from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineModel, ensemble, models, simulate } from 'epifrac';
import { bestTimes, figure, report, reportRatio } from '../measure.mjs';

const sirWith = (infection) =>
  defineModel({
    compartments: { S: 9990, I: 10, R: 0 },
    flows: [
      { from: 'S', to: 'I', rate: infection },
      { from: 'I', to: 'R', rate: '0.01 * I' },
    ],
    until: 250,
  });
const SIR = sirWith('1e-5 * S * I');

/** The least time of a whole call for each step or event, in nanoseconds. Each call has a new seed. */
function timePerStep(model, options, calls) {
  let best = Infinity;
  for (let seed = 0; seed < calls; seed++) {
    const start = performance.now();
    const { stats } = simulate(model, { method: 'gillespie', seed, ...options });
    best = Math.min(best, (1e6 * (performance.now() - start)) / stats.steps);
  }
  return best;
}

async function compareWithC() {
  const folder = mkdtempSync(join(tmpdir(), 'epifrac-'));
  const [source, program] = [
    fileURLToPath(new URL('../gillespie.c', import.meta.url)),
    join(folder, 'gillespie'),
  ];
  try {
    if (spawnSync('gcc', ['-O3', source, '-o', program, '-lm']).status !== 0) {
      return console.log('gillespie / C: skipped, since there is no gcc');
    }
    const { final } = await ensemble(SIR, { runs: 300, points: 2, seed: 1 });
    let [ours, theirs] = [Infinity, Infinity];
    for (let round = 0; round < 10; round++) {
      const [time, recovered] = execFileSync(program, { encoding: 'utf8' }).split(' ').map(Number);
      assert(Math.abs(recovered - final.R.mean) < 6 * final.R.standardError);
      theirs = Math.min(theirs, time);
      ours = Math.min(ours, timePerStep(SIR, {}, 300));
    }
    const detail = `${figure(ours)} ns / ${figure(theirs)} ns`;
    report('gillespie / C, for each event of SIR', ours / theirs, { atMost: 1, detail });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await compareWithC();

const unit = { unit: 'ns' };
report(
  'gillespie, an event of SIR with a season',
  timePerStep(sirWith('1e-5 * (1 + 0.5 * sin(t / 10)) * S * I'), {}, 100),
  unit,
);
for (const method of ['dtmc', 'tau-leap', 'sde', 'sde-log']) {
  report(`${method}, a step of SIR`, timePerStep(SIR, { method, step: 0.002 }, 20), unit);
}

/** SIS in patches, with two flows each, and about 600,000 events in all. */
function patches(flows, force) {
  const places = [...Array(flows / 2).keys()];
  return defineModel({
    compartments: Object.fromEntries(
      places.flatMap((i) => [
        [`S${i}`, 500],
        [`I${i}`, 500],
      ]),
    ),
    definitions: {
      I: places.map((i) => `I${i}`).join(' + '),
      N: places.map((i) => `S${i} + I${i}`).join(' + '),
    },
    flows: places.flatMap((i) => [
      { from: `S${i}`, to: `I${i}`, rate: `2 * S${i} * ${force(i, (i + 1) % places.length)}` },
      { from: `I${i}`, to: `S${i}`, rate: `I${i}` },
    ]),
    until: 1200 / flows,
  });
}

for (const [name, force] of [
  ['a ring', (i, next) => `(0.9 * I${i} + 0.1 * I${next}) / (S${i} + I${i})`],
  ['even mixing', () => 'I / N'],
]) {
  const [few, many] = [40, 4000].map((flows) =>
    timePerStep(patches(flows, force), { points: 2 }, 8),
  );
  const detail = `${figure(many)} ns / ${figure(few)} ns`;
  report(`gillespie, an event among 4,000 flows / 40 flows, in ${name}`, many / few, {
    atMost: 10,
    detail,
  });
}

const runs = (workers) => () => ensemble(SIR, { runs: 20_000, seed: 1, workers });
if (availableParallelism() > 1) {
  const [one, two] = await bestTimes([runs(1), runs(2)], { rounds: 3 });
  reportRatio('ensemble, 20,000 runs of SIR on one thread / two workers', one, two, {
    atLeast: 1.7,
  });
}
const [quick] = await bestTimes([() => ensemble(models.sis, { runs: 200, seed: 1 })]);
report('ensemble, 200 runs of SIS', quick, { unit: 'ms' });

function reportGrowth(what, few, many) {
  const detail = `${figure(many / 2 ** 20)} MB / ${figure(few / 2 ** 20)} MB`;
  report(what, many / few, { atMost: 1.2, detail });
}

/** The engine's heap takes the first 10⁵ runs or so to reach its working size. */
function peakMemory(count) {
  const script = `import { ensemble, models } from 'epifrac';
    await ensemble(models.sis, { runs: ${count}, workers: 1, until: 5, points: 51 });
    console.log(String(process.resourceUsage().maxRSS));`;
  const cwd = new URL('..', import.meta.url);
  return 1024 * execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd });
}
reportGrowth('ensemble, peak memory, 10⁶ runs / 10⁵ runs', peakMemory(1e5), peakMemory(1e6));

/** Each call's result is garbage, so the peak would show only when the collector chose to run. */
function retainedMemory(count) {
  for (let seed = 0; seed < count; seed++) simulate(models.sis, { method: 'gillespie', seed });
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}
reportGrowth(
  'simulate, memory that is kept, 10⁵ runs / 10⁴ runs',
  retainedMemory(1e4),
  retainedMemory(1e5),
);
