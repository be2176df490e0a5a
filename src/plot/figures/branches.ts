// Along one parameter: the branches of equilibria, and where R0 crosses its target.
import type { Bifurcation, Branch, Stability, Threshold } from '../../analysis/result.js';
import { baseOf } from '../../model/strata/axes.js';
import { brief, capitalize, list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { bar, caption } from '../draw/areas.js';
import { BLUE, INK, MUTED, RED } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import type { Key } from '../draw/legend.js';
import { curve, dots, rule, type Mark } from '../draw/marks.js';
import { numeral } from '../draw/numbers.js';
import { R0, symbol } from '../draw/symbols.js';
import { joined } from '../draw/text.js';
import { select, type Settings } from '../options.js';
import { titled, type Figures } from './common.js';
import { cellsOf, sumsIn, totalOf } from './groups.js';

const PENS = {
  stable: { label: 'stable', colour: BLUE, width: 2.2 },
  unstable: { label: 'unstable', colour: RED, width: 2.2, dash: '6 4' },
  inconclusive: { label: 'inconclusive', colour: MUTED, width: 2.2, dash: '1.5 3' },
} as const satisfies Record<Stability, Key>;

const POINTS = {
  'branch-point': { label: 'branch point', colour: INK, shape: 'ring' },
  fold: { label: 'fold', colour: INK, shape: 'diamond' },
  hopf: { label: 'Hopf point', colour: INK, shape: 'square' },
} as const satisfies Record<string, Key>;

interface Stretch {
  readonly branch: Branch;
  readonly stability: Stability;
  readonly from: number;
  end: number;
}

/** A branch in pieces of one stability. A point of change is inconclusive, and ends both pieces. */
function stretches(branch: Branch): Stretch[] {
  const pieces: Stretch[] = [];
  branch.stability.slice(1).forEach((next, i) => {
    const stability = branch.stability[i] === 'inconclusive' ? next : branch.stability[i];
    const last = pieces.at(-1);
    if (last?.stability === stability) last.end++;
    else pieces.push({ branch, stability, from: i, end: i + 2 });
  });
  return pieces;
}

export function bifurcationFigures(result: Bifurcation, settings: Settings): Figures {
  const { parameter, min, max, points, infected } = result;
  const series = result.branches[0]?.series;
  const cells = series ? Object.keys(series) : infected;
  const sums = series ? Object.keys(sumsIn({ ...result, series }, settings)) : [];
  const known = [...new Set([...cells.map(baseOf), ...cells, ...sums])];
  const usual = [...new Set((infected.length > 0 ? infected : cells).map(baseOf))];
  const { names, notes } = select(settings, known, 'compartment', usual);
  const pieces = result.branches.flatMap(stretches);
  const marks = (name: string, cells = cellsOf(result, name)): Mark[] => [
    ...pieces.map(({ branch, stability, from, end }) =>
      curve(
        `${stability} ${name}`,
        branch.values.slice(from, end),
        totalOf(branch, { cells }).slice(from, end),
        PENS[stability],
      ),
    ),
    ...points.map(({ kind, value, state }) =>
      dots(POINTS[kind].label, [value], [sum(cells.map((it) => state[it]))], {
        ...POINTS[kind],
        radius: 4,
      }),
    ),
  ];
  const places = points.map(
    ({ kind, value, direction }) =>
      `${POINTS[kind].label} at ${parameter} = ${brief(value)}${direction ? ` (${direction})` : ''}`,
  );
  const x = { label: symbol(parameter), log: settings.logX, tight: true, include: [min, max] };
  const branches = (): Figure => ({
    title: titled(
      result,
      `equilibria${typeof result.order === 'number' && result.order < 1 ? ` at order ${brief(result.order)}` : ''}`,
    ),
    description: `The equilibrium values of ${list(names)} as ${parameter} goes from ${brief(min)} to ${brief(max)}.`,
    keys: [
      ...new Set<Key>([
        ...pieces.map(({ stability }) => PENS[stability]),
        ...points.map(({ kind }) => POINTS[kind]),
      ]),
    ],
    notes: [
      ...notes,
      ...(pieces.length === 0
        ? ['No equilibrium was found in this range.']
        : places.length > 0
          ? [`${capitalize(list([...new Set(places)]))}.`]
          : []),
    ],
    body: (names.length > 0 ? names : ['']).map((name) => ({
      title: name,
      x,
      y: { log: settings.logY },
      marks: marks(name),
    })),
  });
  return { branches };
}

export function thresholdFigures(result: Threshold): Figures {
  const { parameter, target, crossings, min, max } = result;
  const ends = [min, ...crossings.map(({ value }) => value), max];
  const marks = crossings.flatMap(({ value, controlled }, i) => {
    const stretch = (from: number, to: number, below: boolean): Mark =>
      bar(
        `R0 ${below ? 'below' : 'above'} the target`,
        Number(below),
        from,
        to,
        below ? BLUE : RED,
      );
    const before = controlled === 'below';
    return [
      ...(i === 0 ? [stretch(min, value, before)] : []),
      stretch(value, ends[i + 2], !before),
      rule('x', value, { colour: INK }),
      caption(numeral(value, 6), value, Number(before), 1),
    ];
  });
  const crossed = crossings.length > 0;
  const where = crossed
    ? `at ${list(crossings.map(({ value }) => brief(value)))}`
    : 'nowhere in this range';
  const sentence = `Along ${parameter}, R₀ crosses ${brief(target)} ${where}.`;
  const categories = ['>', '<'].map((sign) => joined(R0, ` ${sign} ${brief(target)}`));
  return {
    threshold: () => ({
      title: titled(result, `threshold of ${parameter}`),
      description: crossed ? sentence : '',
      notes: crossed ? [] : [sentence],
      body: [
        {
          x: { label: symbol(parameter), tight: true, include: [min, max] },
          y: { categories },
          marks,
        },
      ],
    }),
  };
}
