// Inputs of ten times the usual size or more. Each runs once, cold, in a process of its own.
import { execFileSync } from 'node:child_process';
import { report } from '../measure.mjs';

const TABLE = `'day,cases\\n' + Array.from({ length: 1e5 }, (_, i) => i + ',' + (i % 97)).join('\\n')`;

const CASES = {
  'a model file of 600 compartments, parsed and run':
    'simulate(parseModel(formatModel(towns(200))))',
  'the same with 4,998 compartments': 'simulate(parseModel(formatModel(towns(1666))))',
  '600 compartments at order 0.8': 'simulate(towns(200), { order: 0.8 })',
  'MSEICR with 10⁶ output times': 'simulate(models.mseicr, { points: 1e6 })',
  'MSEICR with 10⁸ gl steps': 'simulate(models.mseicr, { step: 5e-6 })',
  'a schedule of 1,000 steps at order 0.8': `const times = Array.from({ length: 1000 }, (_, i) => i);
    const beta = { times, values: times.map((t) => 0.3 + 0.1 * Math.sin(t)) };
    simulate(models.sir, { order: 0.8, until: 1000, parameters: { beta } })`,
  'a table of 100,000 rows': `readTable(${TABLE})`,
  'the distribution of SIR with 1,000 people, to t = 20':
    'distribution(models.sir, { times: [20] })',
};

for (const [what, work] of Object.entries(CASES)) {
  const script = `import { distribution, formatModel, models, parseModel, readTable, simulate } from 'epifrac';
    import { towns } from './groups.mjs';
    const start = performance.now();
    ${work};
    console.log(JSON.stringify([performance.now() - start, process.resourceUsage().maxRSS]));`;
  const cwd = new URL('..', import.meta.url);
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd });
  const [time, kilobytes] = JSON.parse(printed);
  report(what, time / 1000, {
    unit: 's',
    detail: `${Math.round(kilobytes / 1024)} MB at the peak`,
  });
}
