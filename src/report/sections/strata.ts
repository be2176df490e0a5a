// What a reader needs to follow equations with indices, and each group's share of the infections.
import { latexName } from '../../model/expression/latex.js';
import { fold, type Expr } from '../../model/expression/tree.js';
import type { Notation } from '../../model/indexed/notation.js';
import { isDelta, isSubscripted } from '../../model/indexed/tree.js';
import { heading, math, numeric, paragraph, table, type Block } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';

function labelsInWords(labels: readonly string[]): string {
  if (labels.length <= REPORT_LIMITS.groups) return labels.join(', ');
  return `${labels.slice(0, 3).join(', ')}, …, ${labels.at(-1)}`;
}

export function strataTable({ letters }: Notation): Block[] {
  const rows = [...letters].map(([{ name, labels }, both]) => [
    name,
    math(both.map(latexName).join(', ')),
    numeric(labels.length),
    labelsInWords(labels),
  ]);
  return [
    paragraph('The population is split into groups. An index runs over those of its stratum.'),
    ...table('llrp', ['Stratum', 'Indices', 'Groups', 'Labels'], rows),
  ];
}

/** Explains those signs of index notation that some equations use. */
export function conventions(formulas: readonly Expr[], notation: Notation): Block[] {
  const [done, shifted] = [new Map<Expr, unknown>(), new Set<string>()];
  let hasTest = false;
  const note = (node: Expr): void => {
    hasTest ||= isDelta(node);
    for (const it of isSubscripted(node) ? node.subscripts : [])
      if ('shift' in it) shifted.add(notation.latexSubscript(it));
  };
  for (const formula of formulas) fold(formula, note, done);
  if (!hasTest) return [];
  const test = notation.hasDelta
    ? [
        'Kronecker’s ',
        math('\\delta'),
        ' is 1 where its two subscripts are the same group, and 0 elsewhere.',
      ]
    : ['A condition in square brackets is 1 where it holds, and 0 elsewhere.'];
  const [before] = shifted;
  const step = before
    ? [
        ' An index such as ',
        math(before),
        ' is the group before, and its term is absent from the first group.',
      ]
    : [];
  return [paragraph(...test, ...step)];
}

export function shareTables(shares: Record<string, Record<string, number>>): Block[] {
  const tables = Object.entries(shares).flatMap(([stratum, byLabel]) => {
    const [all, most] = [Object.entries(byLabel), REPORT_LIMITS.groups];
    const some = all.length > most ? all.toSorted((a, b) => b[1] - a[1]).slice(0, most / 2) : all;
    const rows = some.map(([label, share]) => [label, numeric(share)]);
    const rest = all.filter((it) => !some.includes(it));
    if (rest.length > 0)
      rows.push([
        `the other ${rest.length}`,
        numeric(rest.reduce((sum, [, share]) => sum + share, 0)),
      ]);
    return table('lr', [stratum, 'Share of new infections'], rows);
  });
  const meaning =
    'Generation by generation, the new infections of a small outbreak settle into these shares. They come from the dominant eigenvector of the next-generation matrix.';
  return tables.length > 0 ? [heading('Infections by group'), paragraph(meaning), ...tables] : [];
}
