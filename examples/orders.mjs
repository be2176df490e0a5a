// The MSEICR model of hepatitis B at five fractional orders, as a table and as a figure.
import { mkdirSync, writeFileSync } from 'node:fs';
import { models, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';

const runs = [0.5, 0.75, 0.8, 0.9, 0.95].map((order) => simulate(models.mseicr, { order }));

const row = (cells) => console.log(cells.map((cell) => String(cell).padStart(10)).join(''));
console.log('MSEICR after 500 years. A lower order slows the decay of the infection.\n');
row(['order', ...Object.keys(runs[0].series), 'steps']);
for (const { order, series, stats } of runs) {
  row([order, ...Object.values(series).map((values) => values.at(-1).toFixed(6)), stats.steps]);
}

mkdirSync('out', { recursive: true });
const title = 'Hepatitis B (MSEICR) at five fractional orders';
writeFileSync('out/orders.svg', plot(runs, { title, width: 820 }));
console.log('\nThe figure is in out/orders.svg.');
