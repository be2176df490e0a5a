// A document for pdflatex that needs only the packages of LaTeX's base distribution.
import { escapeLatex } from '../model/expression/latex.js';
import {
  partsOf,
  type Block,
  type Equation,
  type Phrase,
  type Report,
  type Table,
} from './document.js';
import { declareLetters } from './latex-letters.js';
import { isWide, LINE, printedLength, termsOf } from './terms.js';

const PREAMBLE = String.raw`\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx,longtable}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6\baselineskip}
\setlength{\jot}{5pt}
\setlength{\emergencystretch}{3em}
\renewcommand{\arraystretch}{1.2}
\setcounter{LTchunksize}{1000}
% Shrinks what is wider than #1.
\newcommand{\fitted}[2]{\sbox0{#2}%
  \ifdim\wd0>#1\resizebox{#1}{!}{\usebox0}\else\leavevmode\usebox0\fi}`;

/** A table with more lines may run on to the next page. */
const PAGE_LINES = 24;
/** About the characters in a line of a table's prose. */
const CELL = 45;
/** What is wider than this could not be read once it is shrunk to a line. */
const WIDEST = 4 * LINE;

/** In LaTeX's default fonts a straight double quote prints as a closing one. A long name may break. */
const text = (words: string): string =>
  escapeLatex(words.replace(/"([^"]*)"/g, '“$1”')).replace(/\S{30,}/g, (word) =>
    word.replaceAll('\\_', '\\_\\allowbreak{}'),
  );

/** The width of a piece of a formula, which for a matrix is that of its widest row. */
const widthOf = (latex: string): number =>
  Math.max(...latex.split(/ \\\\(?:\[\w+\])? /).map(printedLength));

function piecesOf(latex: string): string[] {
  const pieces = termsOf(latex);
  return pieces.some((it) => widthOf(it) > WIDEST) ? ['\\text{(too wide to print)}'] : pieces;
}

const inline = (latex: string): string =>
  `$${isWide(latex) ? piecesOf(latex).join(' \\allowbreak ') : latex}$`;

const phrase = (content: Phrase): string =>
  partsOf(content)
    .map((part) => (typeof part === 'string' ? text(part) : inline(part.latex)))
    .join('');

const environment = (name: string, lines: readonly string[], argument = ''): string =>
  [`\\begin{${name}}${argument}`, ...lines.map((line) => `  ${line}`), `\\end{${name}}`].join('\n');

/** The lines of an equation, where `room` characters fit to the right of its sign. */
function equation({ left, right }: Equation, room: number): string[] {
  const lines: string[] = [];
  for (const term of piecesOf(right)) {
    const last = lines.length - 1;
    if (last >= 0 && printedLength(lines[last] + term) <= room) lines[last] += ` ${term}`;
    else lines.push(term);
  }
  const share = ((0.9 * room) / LINE).toFixed(2);
  return lines.map((line, i) => {
    const fitted =
      printedLength(line) > room ? `\\fitted{${share}\\linewidth}{$\\displaystyle ${line}$}` : line;
    return i === 0 ? `${left} &= ${fitted}` : `&\\quad ${fitted}`;
  });
}

/** After `\\` or `\item`, a `[` or a `*` would be read as that command's own. */
const guarded = (line: string): string => (/^\s*[[*]/.test(line) ? `{}${line}` : line);

const lengthOf = (cell: Phrase): number =>
  partsOf(cell).reduce(
    (sum, part) => sum + (typeof part === 'string' ? part.length : printedLength(part.latex)),
    0,
  );

const isFormula = (cell: Phrase): boolean => typeof cell === 'object' && 'latex' in cell;

function table({ head, rows, align }: Table): string {
  const row = (cells: readonly Phrase[]): string =>
    `${guarded(cells.map(phrase).join(' & '))} \\\\`;
  const top = head.length > 0 ? [row(head), '\\hline'] : [];
  // A column that holds a long text wraps, whatever it was meant for.
  const wraps = [...align].map(
    (letter, i) =>
      letter === 'p' || rows.some((cells) => !isFormula(cells[i]) && lengthOf(cells[i]) > CELL),
  );
  const columns = wraps.map((it, i) => (it ? 'p{0.45\\linewidth}' : align[i])).join('');
  const lines = ['\\hline', ...top, ...rows.map(row), '\\hline'];
  const linesOf = (cells: readonly Phrase[]): number =>
    Math.max(1, ...cells.map((cell, i) => (wraps[i] ? Math.ceil(lengthOf(cell) / CELL) : 1)));
  const height = rows.reduce((sum, cells) => sum + linesOf(cells), 0);
  if (height > PAGE_LINES) return environment('longtable', lines, `[l]{${columns}}`);
  return `\\fitted{\\linewidth}{%\n${environment('tabular', lines, `{${columns}}`)}}`;
}

function block(content: Block): string[] {
  switch (content.type) {
    case 'heading':
      return [`\\subsection*{${text(content.text)}}`];
    case 'paragraph':
      return [phrase(content.text)];
    case 'list':
      return [
        environment(
          'itemize',
          content.items.map((item) => `\\item ${guarded(phrase(item))}`),
        ),
      ];
    case 'equations': {
      const room = Math.max(
        LINE - Math.max(...content.rows.map(({ left }) => printedLength(left))),
        LINE / 3,
      );
      const lines = content.rows.flatMap((row) => equation(row, room));
      return [
        environment(
          'align*',
          lines.map((line, i) => (i + 1 < lines.length ? `${line} \\\\` : line)),
        ),
      ];
    }
    case 'table':
      return [table(content)];
    case 'figure':
      return [];
  }
}

export function reportLatex({ title, lead, sections }: Report): string {
  const body = [
    `{\\LARGE\\bfseries ${text(title)}\\par}`,
    ...lead.flatMap(block),
    ...sections.flatMap((each) => [
      `\\section{${text(each.title)}}`,
      ...each.blocks.flatMap(block),
    ]),
  ];
  // A blank line before a display would leave an empty line of text above it.
  const joined = body.join('\n\n').replaceAll('\n\n\\begin{align*}', '\n\\begin{align*}');
  const { declarations, content } = declareLetters(joined);
  return `${[PREAMBLE, ...declarations].join('\n')}\n\n\\begin{document}\n\n${content}\n\n\\end{document}\n`;
}
