import { EpifracError } from '../../errors.js';
import type { Analysis, Eigenvalue, Equilibrium } from '../../analysis/result.js';
import { brief, capitalize } from '../../model/wording.js';
import { BLUE, MUTED, RED, RULE } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import type { Key } from '../draw/legend.js';
import { dots, namedPath, rule, type Frame, type Mark } from '../draw/marks.js';
import type { Panel } from '../draw/panel.js';
import { extent } from '../draw/scale.js';
import { round } from '../draw/svg.js';
import { R0 } from '../draw/symbols.js';
import { joined } from '../draw/text.js';
import { select, type Settings } from '../options.js';
import { titled, type Figures } from './common.js';
import { isCellOf } from './groups.js';
import { ranking } from './ranking.js';

const SECTOR_OPACITY = 0.13;
const MOST_EQUILIBRIA = 12;

const CLASSES = {
  stable: { label: 'stable eigenvalue', colour: BLUE, shape: 'dot' },
  unstable: { label: 'unstable eigenvalue', colour: RED, shape: 'cross' },
  undecided: { label: 'eigenvalue', colour: BLUE, shape: 'diamond' },
  aside: { label: 'zero, set aside', colour: MUTED, shape: 'ring' },
} as const satisfies Record<string, Key>;
type Class = keyof typeof CLASSES;

/** Matignon's unstable sector, |arg λ| < order × π/2, as far as the panel reaches. */
function sector(order: number): Mark {
  const [cos, sin] = [Math.cos((order * Math.PI) / 2), Math.sin((order * Math.PI) / 2)];
  const draw = (frame: Frame): string => {
    const { x, y } = frame.scales;
    const edge = (end: number): number[][] => {
      const reach = Math.min(x.max / cos, Math.abs(end) / sin);
      const height = Math.sign(end) * reach * sin;
      return [
        [reach * cos, height],
        [x.max, height],
      ];
    };
    const corners = [[0, 0], ...edge(y.max), ...edge(y.min).reverse()];
    const d = `M${corners.map(([re, im]) => `${round(frame.x(re))} ${round(frame.y(im))}`).join(' ')}Z`;
    return namedPath('unstable sector', d, { fill: RED, 'fill-opacity': SECTOR_OPACITY });
  };
  return { x: [], y: [], draw };
}

function classify(
  { eigenvalues, setAside }: Equilibrium,
  order: number | undefined,
): Map<Class, Eigenvalue[]> {
  const size = ({ re, im }: Eigenvalue): number => Math.hypot(re, im);
  const classes = new Map<Class, Eigenvalue[]>();
  for (const [i, each] of eigenvalues.toSorted((a, b) => size(a) - size(b)).entries()) {
    const margin = Math.abs(Math.atan2(each.im, each.re)) - ((order ?? NaN) * Math.PI) / 2;
    const decided = size(each) > 0 && Math.abs(margin) > 1e-9;
    const name =
      i < setAside ? 'aside' : !decided ? 'undecided' : margin > 0 ? 'stable' : 'unstable';
    classes.set(name, [...(classes.get(name) ?? []), each]);
  }
  return classes;
}

/** Equilibria of one kind are told apart by their state if it is short, and else by their number. */
function nameOf({ kind, state }: Equilibrium, number: number | undefined): string {
  const name = kind === 'other' ? 'Equilibrium' : capitalize(kind);
  if (number === undefined) return name;
  const values = Object.values(state).map((value) => Number(value.toPrecision(3)));
  return kind === 'other' && values.length <= 3
    ? `At (${values.join(', ')})`
    : `${name} (no. ${number})`;
}

function eigenvaluePanel(
  equilibrium: Equilibrium,
  number: number | undefined,
  order: number | undefined,
): Panel {
  const { eigenvalues, stability } = equilibrium;
  const reach = Math.max(0, ...eigenvalues.map(({ re, im }) => Math.hypot(re, im))) || 1;
  const [left, right] = extent([
    eigenvalues.map(({ re }) => 1.1 * re),
    [-0.4 * reach, 0.4 * reach],
  ]);
  const top = Math.max(0.3 * (right - left), ...eigenvalues.map(({ im }) => 1.2 * im));
  const points = [...classify(equilibrium, order)].map(([name, members]) =>
    dots(
      CLASSES[name].label,
      members.map(({ re }) => re),
      members.map(({ im }) => im),
      { ...CLASSES[name], radius: 3.5 },
    ),
  );
  return {
    title: `${nameOf(equilibrium, number)}: ${stability}`,
    x: { label: 'Real part', include: [left, right], tight: true },
    y: { label: 'Imaginary part', include: [-top, top], tight: true },
    marks: [
      ...(order ? [sector(order)] : []),
      rule('x', 0, { colour: RULE }),
      rule('y', 0, { colour: RULE }),
      ...points,
    ],
  };
}

type Part = Required<Omit<Figure, 'body' | 'columns'>> & { readonly body: readonly Panel[] };

function eigenvalueFigure(result: Analysis, all: readonly Equilibrium[]): Part {
  const equilibria = all.slice(0, MOST_EQUILIBRIA);
  const order = typeof result.order === 'number' ? result.order : undefined;
  const present = new Set(equilibria.flatMap((each) => [...classify(each, order).keys()]));
  const keys: Key[] = Object.entries(CLASSES).flatMap(([name, key]) =>
    present.has(name as Class) ? [key] : [],
  );
  const notes =
    all.length > equilibria.length
      ? [`Only the first ${equilibria.length} of ${all.length} equilibria are drawn.`]
      : [];
  if (order === undefined)
    notes.push('With mixed orders no single sector decides stability, so none is drawn.');
  else
    keys.push({
      label: `unstable sector at order ${brief(order)}`,
      colour: RED,
      opacity: SECTOR_OPACITY,
    });
  return {
    title: titled(result, 'eigenvalues at the equilibria'),
    description: equilibria
      .map(({ kind, stability, reason }) => `The ${kind} equilibrium is ${stability}. ${reason}`)
      .join(' '),
    keys,
    notes,
    body: equilibria.map((each) => {
      const alone = all.filter(({ kind }) => kind === each.kind).length === 1;
      return eigenvaluePanel(each, alone ? undefined : result.equilibria.indexOf(each) + 1, order);
    }),
  };
}

function sensitivityFigure(result: Analysis, settings: Settings): Part {
  const known = Object.keys(result.sensitivity);
  const usual = known.filter((name) => !isCellOf(result.sensitivity, name));
  const { names } = select(settings, known, 'parameter', usual, Infinity);
  const effects = Object.fromEntries(names.map((name) => [name, result.sensitivity[name]]));
  const { panel, description, notes } = ranking(effects, joined('Elasticity of ', R0));
  if (!settings.show.given && usual.length < known.length)
    notes.push('A table’s bar is for all its cells together; "show" chooses single ones.');
  return {
    title: titled(result, `sensitivity of R₀ = ${brief(result.r0 ?? NaN)}`),
    description: `The elasticities of R0 are ${description}`,
    keys: [],
    notes,
    body: [panel],
  };
}

export function analysisFigures(result: Analysis, settings: Settings): Figures {
  const equilibria = result.equilibria.filter((each) => each.eigenvalues.length > 0);
  const eigenvalues = (): Part => eigenvalueFigure(result, equilibria);
  const sensitivity = (): Part => sensitivityFigure(result, settings);
  const summary = (): Figure => {
    const [first, second] = [sensitivity(), eigenvalues()];
    return {
      ...second,
      title: titled(result, `R₀ = ${brief(result.r0 ?? NaN)}`),
      description: `${first.description} ${second.description}`,
      notes: [...first.notes, ...second.notes],
      body: [...second.body, { ...first.body[0], title: 'Sensitivity' }],
    };
  };
  const sensitive = Object.keys(result.sensitivity).length > 0;
  if (equilibria.length > 0)
    return sensitive ? { summary, eigenvalues, sensitivity } : { eigenvalues };
  if (sensitive) return { sensitivity };
  const message = 'This analysis has neither eigenvalues nor sensitivities to draw.';
  throw new EpifracError('unsupported', [message, ...result.warnings].join(' '));
}
