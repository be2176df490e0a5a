import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { PAGES, readPage } from '../support/manual.js';

const prose = (page) => readPage(page).replace(/^```.*?^```$/gms, '');

const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );

it('every link of the manual leads to a file and a heading', () => {
  for (const page of PAGES) {
    for (const [link, path, anchor] of prose(page).matchAll(
      /\]\((?!https?:)([^)#]*)#?([^)]*)\)/g,
    )) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(join(ROOT, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
});

it.each(PAGES.slice(1))('the README links to %s', (page) => {
  expect(readPage('README.md')).toContain(`](${page})`);
});
