import { ensemble, models, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { bestTimes, report, reportRatio } from '../measure.mjs';

const run = simulate(models.mseicr);
const long = simulate(models.mseicr, { points: 1_000_001 });
const orders = [0.5, 0.75, 0.8, 0.9, 0.95].map((order) => simulate(models.mseicr, { order }));
const spread = await ensemble(models.sir, { runs: 200, seed: 1 });

const [drawing, solving] = await bestTimes([() => plot(run), () => simulate(models.mseicr)]);
reportRatio('MSEICR, 6 series of 501 points: plot / simulate', drawing, solving);

const FIGURES = {
  'MSEICR at five orders': orders,
  'an ensemble of SIR': spread,
  'the flow diagram of MSEICR': models.mseicr,
  '6 series of a million points': long,
};
for (const [what, result] of Object.entries(FIGURES)) {
  const [time] = await bestTimes([() => plot(result)], { rounds: 3, seconds: 0.5 });
  report(`plot, ${what}`, time, {
    unit: 'ms',
    detail: `${Math.round(plot(result).length / 1000)} kB`,
  });
}
