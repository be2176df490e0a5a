import { Dopri } from 'dopri';
import { models, simulate } from 'epifrac';
import { eulerLoop } from '../baselines.mjs';
import { bestTimes, figure, relativeError, report, reportRatio } from '../measure.mjs';

/** A model's runs by tolerance, and their error over all 501 outputs against a run at rtol 1e-13. */
function problem(model, options) {
  const reference = simulate(model, { ...options, method: 'collocation', rtol: 1e-13 });
  const errorOf = ({ series }) => relativeError(series, reference.series);
  const run = (rtol) => simulate(model, { ...options, rtol });
  /** The loosest tolerance, in steps of √10, whose error is at most `error`. */
  const toleranceFor = (error) => {
    let rtol = 1e-4;
    while (errorOf(run(rtol)) > error) rtol /= Math.sqrt(10);
    return rtol;
  };
  return { t: reference.t, run, errorOf, toleranceFor };
}

function dopriSeiv(times, tolerance) {
  const [pi, rho, beta, mu, sigma, gamma, omega, kappa] = [
    3077, 0.5103, 5.9e-7, 0.001318, 0.4, 0.1667, 0.14, 0,
  ];
  const seiv = (t, y, dy) => {
    const infection = (beta * y[0] * y[2]) / (1 + kappa * y[2]);
    dy[0] = (1 - rho) * pi - infection - mu * y[0] + omega * y[3];
    dy[1] = infection - (mu + sigma) * y[1];
    dy[2] = sigma * y[1] - (mu + gamma) * y[2];
    dy[3] = rho * pi + gamma * y[2] - (mu + omega) * y[3];
  };
  const solver = new Dopri(seiv, 4, { atol: tolerance, rtol: tolerance });
  solver.initialise(0, [280447, 0, 1095, 226108]);
  return solver.run(6000)(times);
}

const near = problem(models.mseicr, {});
const far = problem(models.mseicr, { until: 1e9, spacing: 'log' });
const [nearTolerance, farTolerance] = [near, far].map(({ toleranceFor }) => toleranceFor(1e-9));
const TIGHT = { rtol: 1e-10, atol: 1e-12 };
const [euler, toNear, toFar, tightNear, tightFar] = await bestTimes([
  () => eulerLoop(1e6),
  () => near.run(nearTolerance),
  () => far.run(farTolerance),
  () => simulate(models.mseicr, TIGHT),
  () => simulate(models.mseicr, { ...TIGHT, until: 1e9 }),
]);
reportRatio('collocation, MSEICR with error 1e-9 / JavaScript Euler, 10⁶ steps', toNear, euler, {
  atMost: 0.1,
});
reportRatio('the same at rtol 1e-10, atol 1e-12', tightNear, euler, { atMost: 0.1 });
reportRatio('collocation, MSEICR with error 1e-9, to t = 10⁹ / to t = 500', toFar, toNear, {
  atMost: 3,
});
reportRatio('the same at rtol 1e-10, atol 1e-12', tightFar, tightNear, { atMost: 3 });

const seiv = problem(models.seiv, {});
const times = [...seiv.t];
const rows = dopriSeiv(times, 1e-8);
const dopriError = seiv.errorOf({
  series: Object.fromEntries([...'SEIV'].map((name, i) => [name, rows.map((row) => row[i])])),
});
const equalTolerance = seiv.toleranceFor(dopriError);
const [dopri, equal, same] = await bestTimes([
  () => dopriSeiv(times, 1e-8),
  () => seiv.run(equalTolerance),
  () => simulate(models.seiv, { rtol: 1e-8, atol: 1e-8 }),
]);
reportRatio(`dopri / auto, SEIV at equal error (${dopriError.toExponential(0)})`, dopri, equal, {
  atLeast: 5,
});
reportRatio('the same with both at tolerances 1e-8, where auto errs less', dopri, same);

const brusselator = {
  compartments: { x: 1.2, y: 2.8 },
  equations: { x: '1 - 4*x + x^2*y', y: '3*x - x^2*y' },
  order: 0.8,
};
const cycles = await bestTimes([4000, 400].map((until) => () => simulate(brusselator, { until })));
report('collocation, a limit cycle to t = 4000 / to t = 400', cycles[0] / cycles[1], {
  atMost: 13,
});

console.log('\nWork and precision: error, steps and milliseconds\n');
const COLUMNS = {
  'MSEICR to 500': near,
  'MSEICR to 10⁹': far,
  'SEIV, auto': seiv,
  'SEIV, rk45': problem(models.seiv, { method: 'rk45' }),
  'SEIV, stiff': problem(models.seiv, { method: 'stiff' }),
};
const line = (first, cells) =>
  console.log(`| ${[first.padEnd(5), ...cells.map((cell) => cell.padEnd(21))].join(' | ')} |`);
line('rtol', Object.keys(COLUMNS));
for (const rtol of [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]) {
  const problems = Object.values(COLUMNS);
  const costs = await bestTimes(
    problems.map(
      ({ run }) =>
        () =>
          run(rtol),
    ),
    { seconds: 0.3 },
  );
  const cell = ({ run, errorOf }, i) =>
    `${errorOf(run(rtol)).toExponential(0)}, ${run(rtol).stats.steps}, ${figure(costs[i])}`;
  line(rtol.toExponential(), problems.map(cell));
}
