import { join } from 'node:path';
import { expect, it } from 'vitest';
import { epifrac, ROOT } from '../support/command.js';

const run = (command, flags) =>
  epifrac([command, join(ROOT, 'examples/lockdown-dates.yaml'), ...flags.split(' ')]);

it('takes dates in flags, and writes them beside the times', () => {
  const dated = run('simulate', '--set lockdown=2020-03-16 --from 2020-02-25 --times 2020-07-02');
  expect(dated.stdout).toMatch(/^t,date,S,I,R\n129,2020-07-02,/);
  expect(dated.stdout).toBe(run('simulate', '--set lockdown=21 --from 1 --times 129').stdout);
  expect(dated.stderr).toContain('vaccination on 2020-07-01');
  const { stdout } = run(
    'sweep',
    '--vary lockdown=2020-03-09:2020-03-23:2 --measure r0 --at 2020-03-16',
  );
  expect(stdout).toMatch(
    /^lockdown,r0,lockdown_date\n14,1\.2\d*,2020-03-09\n28,[23][.\d]*,2020-03-23/,
  );
});

it('shows dates in the report', () => {
  const { stdout } = run('report', '--at 2020-03-01 --format html');
  for (const date of ['on 2020-02-24', '2020-03-23', 'from 2020-06-01', '(2020-07-01)'])
    expect(stdout).toContain(date);
});
