import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { models, simulate } from 'epifrac';
import { eulerLoop, grunwaldLoop } from '../baselines.mjs';
import { bestTimes, report, reportRatio } from '../measure.mjs';

const run = (steps, options) =>
  simulate(models.mseicr, { method: 'gl', step: 500 / steps, ...options });

function assertSame({ series }, state) {
  Object.values(series).forEach((values, i) => assert(Math.abs(values.at(-1) - state[i]) < 1e-10));
}

/** What a script prints in a new process, as a number. */
const inNewProcess = (script) =>
  Number(
    execFileSync(
      process.execPath,
      ['--input-type=module', '-e', `import * as epifrac from 'epifrac'; ${script}`],
      {
        cwd: new URL('..', import.meta.url),
      },
    ),
  );

assertSame(run(1e4, { order: 1 }), eulerLoop(1e4));
assertSame(run(1e4, { memory: 'direct' }), grunwaldLoop(1e4, 0.8));

const [euler, million, tenth, implicit, pece] = await bestTimes(
  [
    () => eulerLoop(1e6),
    () => run(1e6),
    () => run(1e5),
    () => run(1e6, { method: 'gl-implicit' }),
    () => run(1e6, { method: 'pece' }),
  ],
  { rounds: 8 },
);
reportRatio('gl, 10⁶ steps / JavaScript Euler, 10⁶ steps', million, euler, { atMost: 3 });
reportRatio('gl-implicit, 10⁶ steps / JavaScript Euler', implicit, euler);
reportRatio('pece, 10⁶ steps / JavaScript Euler', pece, euler);
reportRatio('gl, 10⁶ steps / 10⁵ steps', million, tenth, { atMost: 13 });
reportRatio(
  'gl, 10⁷ steps / 10⁶ steps',
  ...(await bestTimes([() => run(1e7), () => run(1e6)], { rounds: 3 })),
  { atMost: 13 },
);

const memory = (steps) =>
  inNewProcess(
    `epifrac.simulate(epifrac.models.mseicr, { step: ${500 / steps} }); console.log(String(process.resourceUsage().maxRSS));`,
  );
report('gl, peak memory of the process, 10⁷ steps / 10⁶ steps', memory(1e7) / memory(1e6), {
  atMost: 1.05,
});

const [plain, direct, fast] = await bestTimes(
  [() => grunwaldLoop(1e4, 0.8), () => run(1e4, { memory: 'direct' }), () => run(1e4)],
  { rounds: 3 },
);
reportRatio('JavaScript GL / gl with the direct memory, 10⁴ steps', plain, direct, { atLeast: 5 });
reportRatio('JavaScript GL / gl with the fast memory, 10⁴ steps', plain, fast);

const FIRST_RUN = `const start = performance.now();
  epifrac.simulate(epifrac.defineModel(epifrac.models.mseicr), { step: 0.1, until: 10 });
  console.log(String(performance.now() - start));`;
const starts = Array.from({ length: 7 }, () => inNewProcess(FIRST_RUN)).sort((a, b) => a - b);
report('defining MSEICR and a first run of 100 steps, median', starts[3], {
  unit: 'ms',
  atMost: 30,
});
