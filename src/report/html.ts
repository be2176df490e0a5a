// One page with no script and no request. Browsers typeset its MathML in their own fonts.
import katex from 'katex';
import { escapeMarkup } from '../io/markup.js';
import { respellLetters } from '../model/expression/latex.js';
import {
  orReason,
  partsOf,
  type Block,
  type Equation,
  type Phrase,
  type Report,
  type Table,
} from './document.js';
import { STYLE, WIDTHS } from './style.js';
import { isTall, isWide, termsOf } from './terms.js';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

/** Browsers would stretch a bracket for a mere subscript, and space a number's sign as a subtraction. */
function forBrowsers(latex: string): string {
  const signed = latex.replace(/= (-[\d.]+)/g, '= {$1}');
  return isTall(latex) ? signed : signed.replace(/\\(?:left|right)(?=[()])/g, '');
}

/** By its number, since KaTeX would take a letter's accents apart, and refuses some. */
const character = (letter: string): string => `{\\char${letter.codePointAt(0)}}`;

/** KaTeX counts each thin space against `maxExpand`, which guards against macros that users write. */
const KATEX = { output: 'mathml', strict: false, maxExpand: Infinity } as const;

function typeset(latex: string): string {
  try {
    // Chromium knows no script alphabet.
    return katex
      .renderToString(respellLetters(forBrowsers(latex), character), KATEX)
      .replaceAll('<mi mathvariant="script">R<', '<mi>ℛ<');
  } catch (error) {
    // A formula can nest more deeply than KaTeX follows.
    if (!(error instanceof katex.ParseError || error instanceof RangeError)) throw error;
    return `<code>${escapeMarkup(latex)}</code>`;
  }
}

const tag = (name: string, content: string, attributes = ''): string =>
  `<${name}${attributes && ` ${attributes}`}>${content}</${name}>`;

/** A formula in pieces, between which the browser may end a line. */
const breakable = (latex: string, style = ''): string =>
  termsOf(latex)
    .map((term, i) => typeset(`${style}${i > 0 ? '{}' : ''}${term}`))
    .join('<wbr>');

const inline = (latex: string): string => (isWide(latex) ? breakable(latex) : typeset(latex));

const phrase = (text: Phrase): string =>
  partsOf(text)
    .map((part) => (typeof part === 'string' ? escapeMarkup(part) : inline(part.latex)))
    .join('');

/** What is too wide for the window scrolls by itself, so that the page does not. */
const scrolling = (content: string): string => tag('div', content, 'class="wide"');

function equation({ left, right }: Equation): string {
  return (
    tag('div', typeset(`\\displaystyle ${left} ={}`), 'class="left"') +
    tag('div', breakable(right, '\\displaystyle '))
  );
}

function table({ head, rows, align }: Table): string {
  const row = (cells: readonly Phrase[], name: string): string =>
    tag('tr', cells.map((cell, i) => tag(name, phrase(cell), `class="${align[i]}"`)).join(''));
  const top = head.length > 0 ? tag('thead', row(head, 'th')) : '';
  return scrolling(
    tag('table', top + tag('tbody', rows.map((cells) => row(cells, 'td')).join('\n'))),
  );
}

/** A figure is drawn twice, since one that was only scaled down to a phone could not be read. */
function figure(draw: (width: number) => string): string {
  const drawings = orReason(() =>
    Object.entries(WIDTHS).map(([name, width]) => tag('div', draw(width), `class="${name}"`)),
  );
  return typeof drawings === 'string'
    ? tag('p', phrase(`There is no figure. ${drawings}`))
    : tag('figure', drawings.join(''));
}

function block(content: Block): string {
  switch (content.type) {
    case 'heading':
      return tag('h3', phrase(content.text));
    case 'paragraph':
      return tag('p', phrase(content.text));
    case 'list':
      return tag('ul', content.items.map((item) => tag('li', phrase(item))).join('\n'));
    case 'equations':
      return scrolling(tag('div', content.rows.map(equation).join('\n'), 'class="equations"'));
    case 'table':
      return table(content);
    case 'figure':
      return figure(content.draw);
  }
}

export function reportHtml({ title, lead, sections }: Report): string {
  const anchor = (name: string): string => name.toLowerCase().replace(/\W+/g, '-');
  const links = sections.map((each) =>
    tag('a', phrase(each.title), `href="#${anchor(each.title)}"`),
  );
  const body = sections.map((each) =>
    tag(
      'section',
      [tag('h2', phrase(each.title)), ...each.blocks.map(block)].join('\n'),
      `id="${anchor(each.title)}"`,
    ),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="generator" content="epifrac">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
${[tag('h1', phrase(title)), ...lead.map(block)].join('\n')}
${tag('nav', links.join('\n'), 'aria-label="Contents"')}
</header>
<main>
${body.join('\n')}
</main>
</body>
</html>
`;
}
