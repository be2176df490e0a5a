// Hepatitis B in Jember regency. The model's rates are expressions of the registry's counts, so a
// sweep over a count moves every rate and initial value that rests on it.
import { readFileSync } from 'node:fs';
import { parseModel, sweep } from 'epifrac';

const model = parseModel(readFileSync(new URL('jember.yaml', import.meta.url)));
const { inputs, outputs } = await sweep(model, {
  vary: { births: [18463, 27695, 36926, 46158] },
  measure: ['r0', 'final(I)', 'peak(S)', 'peakTime(S)'],
});

console.log('The registry counted 36926 births a year.');
const columns = Object.entries({ ...inputs, ...outputs });
const point = (_, i) => columns.map(([name, values]) => [name, Number(values[i].toPrecision(6))]);
console.table(Array.from(inputs.births, point).map(Object.fromEntries));
