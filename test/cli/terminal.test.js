import { afterEach, expect, it, vi } from 'vitest';
import { printWarnings, progressBar } from '../../src/cli/terminal.ts';

const { isTTY } = process.stderr;
afterEach(() => {
  process.stderr.isTTY = isTTY;
  vi.restoreAllMocks();
});

function written(action) {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  action();
  return write.mock.calls.map(([text]) => text);
}

it('draws a bar on a terminal once the work is slow, and erases it at the end', () => {
  process.stderr.isTTY = true;
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const lines = written(() => {
    const report = progressBar('running');
    report(0.1);
    now.mockReturnValue(1000);
    report(0.5);
    report(1);
  });
  expect(lines).toEqual([expect.stringMatching(/running █{15}░{15} 50%$/), '\r\x1b[K']);
});

it('draws none elsewhere, and passes on no control codes', () => {
  process.stderr.isTTY = false;
  expect(progressBar('running')).toBeUndefined();
  expect(written(() => printWarnings(['a\x1b[2Jb']))).toEqual(['warning: a [2Jb\n']);
});
