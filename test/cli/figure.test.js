import { Command } from 'commander';
import { models, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { expect, it } from 'vitest';
import { addFigureFlags, takeFigureFlags } from '../../src/cli/figure.ts';
import { expectError } from '../support/checks.js';

function parse(line) {
  const command = new Command().exitOverride().option('--out <file>').option('--format <name>');
  addFigureFlags(command, ['lines']);
  return command.parse(line.split(' '), { from: 'user' }).opts();
}

it('draws what the flags ask for, and hands back the other flags', async () => {
  const run = simulate(models.sir);
  const { svg, flags } = takeFigureFlags(
    parse('--plot panels --show S,I --log-y --width 400 --out a.SVG'),
  );
  expect(flags).toEqual({ out: 'a.SVG' });
  expect(await svg(run)).toBe(
    plot(run, { kind: 'panels', show: ['S', 'I'], logY: true, width: 400 }),
  );
});

it('keeps the commas within a measure', () => {
  expect(parse('--show r0,peak(max(E,I)) --show final(R)').show).toEqual([
    'r0',
    'peak(max(E,I))',
    'final(R)',
  ]);
});

it.each([
  ['--log-x --out a.csv', /--log-x is for a figure/],
  ['--plot phse --format svg', /Did you mean "phase"/],
  ['--width 5 --format svg', /pixels/],
])('refuses %s before any work', (line, message) => {
  expectError(() => takeFigureFlags(parse(line)), 'invalid-option', message);
});
