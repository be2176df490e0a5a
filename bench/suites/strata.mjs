import { execFileSync } from 'node:child_process';
import { defineModel, simulate } from 'epifrac';
import { speedModel } from '../../test/support/strata.js';
import { openDeSolve } from '../desolve.mjs';
import { towns } from '../groups.mjs';
import { bestTimes, figure, relativeError, report, reportRatio } from '../measure.mjs';

const deSolve = openDeSolve();
if (!deSolve) console.log('The rows against deSolve are skipped: they need gcc, R and deSolve.');

const cellsOf = ({ series }) =>
  Object.entries(series).flatMap(([name, values]) => (name.includes('[') ? [...values] : []));

async function compareWithDeSolve(n, model, [ode, fractional]) {
  const reference = { cells: cellsOf(simulate(model, { rtol: 1e-13 })) };
  const errorOf = (cells) => relativeError({ cells }, reference);
  const [best] = deSolve(n, 1e-8).sort((a, b) => a.time - b.time);
  const error = errorOf(best.cells);
  let rtol = 1e-4;
  while (errorOf(cellsOf(simulate(model, { rtol }))) > error) rtol /= 2;
  const [ours] = await bestTimes([() => simulate(model, { rtol })]);
  const against = `${best.method}, at its error of ${error.toExponential(0)}`;
  reportRatio(`${n} groups, the ODE / ${against}`, ours, best.time, { atMost: 1 });
  const own = errorOf(cellsOf(simulate(model))).toExponential(0);
  reportRatio(`  with both at rtol 1e-8, where ours errs by ${own}`, ode, best.time);
  reportRatio('  order 0.9 / that ODE', fractional, best.time, { atMost: 5 });
}

const eventTimes = [];
for (const n of [85, 200, 400]) {
  const model = defineModel(speedModel(n));
  const chain = { method: 'gillespie', initial: { S: 250, I: 1 }, until: 30, points: 2, seed: 1 };
  const options = [{}, { order: 0.9 }, { order: 0.9, until: 1e6 }, chain];
  const times = await bestTimes(options.map((each) => () => simulate(model, each)));
  if (deSolve) await compareWithDeSolve(n, model, times);
  reportRatio(`${n} groups at order 0.9, to 10⁶ / to 730`, times[2], times[1], { atMost: 5 });
  eventTimes.push((1000 * times[3]) / simulate(model, chain).stats.steps);
}
report('gillespie, an event among 400 groups / among 85', eventTimes[2] / eventTimes[0], {
  atMost: Number((400 / 85).toFixed(1)),
  detail: `${eventTimes.map(figure).join(', ')} µs`,
});

/** The milliseconds and the peak megabytes of some work in a process of its own; the least of three. */
function cold(spec, options) {
  const script = `import { defineModel, simulate } from 'epifrac';
    import { ring } from './groups.mjs';
    import { speedModel } from '../test/support/strata.js';
    const spec = ${spec};
    const start = performance.now();
    simulate(defineModel(spec), ${JSON.stringify(options)});
    console.log(JSON.stringify([performance.now() - start, process.resourceUsage().maxRSS / 1024]));`;
  const cwd = new URL('..', import.meta.url);
  const run = () => execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd });
  return [run(), run(), run()].map((text) => JSON.parse(text)).sort(([a], [b]) => a - b)[0];
}

const [first] = cold('speedModel(400)', { until: 1, points: 11 });
report('defining 400 groups and a first short run', first, { unit: 'ms', atMost: 300 });

for (const [coupling, travel] of [
  ['mix', false],
  ['travel', true],
]) {
  const [[small], [large, memory]] = [1000, 10000].map((n) =>
    cold(`ring(${n}, ${travel})`, { order: 0.8, points: 51 }),
  );
  reportRatio(`order 0.8 on a ring with ${coupling}, 10,000 / 1,000 towns`, large, small, {
    atMost: 15,
  });
  report('  the peak memory of 10,000', memory, { unit: 'MB', atMost: 500 });
}

const runs = [2, 100].map(towns).map((model) => () => simulate(model, { order: 0.8, points: 51 }));
const [two, hundred] = (await bestTimes(runs)).map((time, i) => time / runs[i]().stats.steps);
reportRatio('a ring in scalars, per step and town, 100 / 2 towns', hundred / 100, two / 2, {
  atMost: 3,
});
