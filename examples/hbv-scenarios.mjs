// The stochastic hepatitis B model under other infection rates, recovery rates and starts.
import { ensemble, models, simulate } from 'epifrac';

const infection = (rate) => ({ parameters: { beta: rate, alpha: 0 } });
const SCENARIOS = {
  published: {},
  'β + α = 0.3': infection(0.3),
  'β + α = 0.7': infection(0.7),
  'γ = 0.6': { parameters: { gamma: 0.6 } },
  'γ = 0.8': { parameters: { gamma: 0.8 } },
  'I(0) = 60': { initial: { I: 60 } },
  'I(0) = 80': { initial: { I: 80 } },
};

const row = (cells) => console.log(cells.map((cell) => cell.padStart(14)).join(''));
const spread = ({ mean, sd }) => `${mean.toFixed(1)} ± ${sd.toFixed(1)}`;

console.log('HBV as an SDE, 300 runs each: the mean ± the standard deviation.\n');
row(['', 'peak of I', 'its time', 'S at t = 50', 'by the ODE']);
for (const [name, scenario] of Object.entries(SCENARIOS)) {
  const options = { ...scenario, method: 'sde', step: 0.02, points: 2, runs: 300, seed: 1 };
  const { peak, peakTime, final } = await ensemble(models.hbv, options);
  const ode = simulate(models.hbv, scenario).series.S.at(-1);
  row([name, spread(peak.I), spread(peakTime.I), spread(final.S), ode.toFixed(1)]);
}
