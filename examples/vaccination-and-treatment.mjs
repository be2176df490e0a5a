// What vaccination (u1) and treatment (u2) do in the fractional MSEICR model of hepatitis B, at a
// rate of transmission at which the disease is endemic.
import { models, sweep } from 'epifrac';

const setting = { parameters: { rho: 2 }, measure: ['r0', 'final(I + C)'] };
const rates = [0, 0.1, 0.5, 1];

const { outputs } = await sweep(models.mseicr, { ...setting, vary: { u1: rates, u2: rates } });
for (const [measure, values] of Object.entries(outputs)) {
  const row = (i) => rates.map((u2, j) => [`u2 = ${u2}`, +values[i * rates.length + j].toFixed(4)]);
  console.log(measure);
  console.table(
    Object.fromEntries(rates.map((u1, i) => [`u1 = ${u1}`, Object.fromEntries(row(i))])),
  );
}

const range = { min: 0, max: 1 };
const vary = { u1: range, u2: range, c: range, order: { min: 0.5, max: 1 } };
const { prcc } = await sweep(models.mseicr, { ...setting, vary, samples: 300 });
console.log('Partial rank correlations, with immunisation at birth (c) and the order');
for (const [measure, byName] of Object.entries(prcc)) {
  const cells = Object.entries(byName).map(([name, r]) => `${name} ${r.toFixed(2).padStart(5)}`);
  console.log(`  ${measure.padEnd(14)}${cells.join('   ')}`);
}
