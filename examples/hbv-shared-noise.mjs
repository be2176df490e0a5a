// Infection and recovery are independent events, so each has its own Wiener process, and dI has the
// variance (a + b) dt. A commonly printed form drives both by one process, which gives (√a − √b)² dt.
// The exact Markov chain shows which is right.
import { defineModel, ensemble, models } from 'epifrac';

const shared = defineModel({
  ...models.hbv,
  definitions: { a: '(beta + alpha) * S * I / N', b: 'gamma * I' },
  noise: [{ S: '-sqrt(a)', I: 'sqrt(a) - sqrt(b)', R: 'sqrt(b)' }],
});

const options = { times: [0.5, 1, 2, 5], runs: 4000, seed: 1 };
const sde = { ...options, method: 'sde', step: 0.01 };
const results = {
  'Markov chain': await ensemble(models.hbv, options),
  'one W for each flow': await ensemble(models.hbv, sde),
  'one shared W': await ensemble(shared, sde),
};

const row = (name, cells) =>
  console.log(name.padEnd(20) + cells.map((cell) => cell.padStart(9)).join(''));
console.log('The standard deviation of I in the HBV model.\n');
row(
  '',
  options.times.map((t) => `t = ${t}`),
);
for (const [name, { sd }] of Object.entries(results))
  row(
    name,
    Array.from(sd.I, (value) => value.toFixed(2)),
  );
