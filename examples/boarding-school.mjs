// Fits SIR to an outbreak of influenza, at order 1 and with a free order.
// The data is from the British Medical Journal of 4 March 1978, as read off by De Vries et al. (2006).
import { readFileSync } from 'node:fs';
import { fit, models, readTable } from 'epifrac';

const table = readTable(readFileSync(new URL('boarding-school.csv', import.meta.url)));
const setting = { observe: { in_bed: 'I' }, initial: { S: 762, I: 1 } };

for (const estimate of [
  ['beta', 'gamma'],
  ['beta', 'gamma', 'order'],
]) {
  const { estimates, loss, aic, warnings } = await fit(models.sir, table, { ...setting, estimate });
  console.log(`\n${estimate.includes('order') ? 'With a free order' : 'At order 1'}`);
  for (const [name, { value, lower, upper }] of Object.entries(estimates)) {
    const interval = `${lower.toFixed(4)} to ${upper.toFixed(4)}`;
    console.log(`  ${name.padEnd(6)} ${value.toFixed(4)}  (95%: ${interval})`);
  }
  console.log(`  sum of squares ${loss.toFixed(2)}, AIC ${aic.toFixed(2)}`);
  for (const warning of warnings) console.log(`  ${warning}`);
}
