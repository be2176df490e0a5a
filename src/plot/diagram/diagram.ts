import { checkLimit } from '../../limits.js';
import { systemOf } from '../../model/define.js';
import type { ModelSpec } from '../../model/spec.js';
import { writtenOf } from '../../model/system.js';
import { list } from '../../model/wording.js';
import { BLUE, GREEN, MUTED, RED } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { checkRoom, type Space } from '../draw/grid.js';
import type { Block, Key } from '../draw/legend.js';
import { stroke } from '../draw/marks.js';
import { arrowhead, element, group, rectangle, round, type Box } from '../draw/svg.js';
import { formula, symbol } from '../draw/symbols.js';
import { CENTRED, joined, shorten, SIZE, textWidth, write, type Text } from '../draw/text.js';
import { titled, type Figures } from '../figures/common.js';
import { PLOT_LIMITS } from '../limits.js';
import { select, type Settings } from '../options.js';
import { arrowsOf, type Arrow } from './arrows.js';
import { layOut, type Layout, type Point } from './layout.js';
import { place, type Link } from './place.js';
import { plainView, stratifiedView } from './view.js';

const TYPE = { name: 16, word: 13, rate: 13 };
const TINT = 0.12;
const HEAD = 8;
const CORNER = 7;
/** How far a loop reaches out from its box. */
const LOOP = 14;
const MOST_COLUMNS = 8;
/** A drawing may shrink this far before it is folded into fewer columns. */
const SHRINK = 0.82;
const LONGEST_FORMULA = 300;
const LEADING = 19;
const EVENT_DASH = '5 3';

interface Node {
  readonly name: Text;
  readonly size: number;
  readonly infected: boolean;
}

/** An arrow with its rates and events in print: each of them, and all in one line. */
interface Labelled extends Arrow {
  readonly parts: readonly Text[];
  readonly label: Text;
}

const isLoop = ({ from, to }: Arrow): boolean => from === to;

/** A line with round corners, and its arrowhead. */
function drawArrow(points: readonly Point[], { infects, rates }: Arrow): string {
  const colour = infects ? RED : MUTED;
  const toward = ([x, y]: Point, [u, v]: Point, most: number): string => {
    const share = Math.min(most / Math.hypot(u - x, v - y), 0.5);
    return `${round(x + (u - x) * share)} ${round(y + (v - y) * share)}`;
  };
  const [before, tip] = points.slice(-2);
  const bends = points
    .slice(1, -1)
    .map(
      (corner, i) =>
        `L${toward(corner, points[i], CORNER)}Q${corner.map(round).join(' ')} ${toward(corner, points[i + 2], CORNER)}`,
    );
  const d = `M${points[0].map(round).join(' ')}${bends.join('')}L${toward(tip, before, HEAD - 1)}`;
  const head = arrowhead(...tip, tip[0] - before[0], tip[1] - before[1], HEAD);
  return (
    element('path', {
      ...stroke({ colour, width: 1.3, dash: rates.size > 0 ? undefined : EVENT_DASH }),
      d,
    }) + element('path', { fill: colour, d: head })
  );
}

/** An arrow around a box's top left corner, where no other ends. */
function drawLoop({ left, top }: Box, { rates }: Arrow): string {
  const pen = { colour: GREEN, width: 1.3, dash: rates.size > 0 ? undefined : '3 2' };
  const d = `M${round(left + 7)} ${round(top)}a10 10 0 1 0 -13 5.5`;
  return (
    element('path', { ...stroke(pen), d }) +
    element('path', { fill: GREEN, d: arrowhead(left, top + 7, 1, 0.35, HEAD - 1) })
  );
}

/** The widest layout that fits, or else the narrowest. Each label gets `spare` pixels more than it needs. */
function fit(
  nodes: readonly Node[],
  arrows: readonly Arrow[],
  labels: readonly Text[],
  room: number,
  spare: number,
): Layout {
  const links = arrows.flatMap(({ from, to }): Link[] =>
    from === undefined || to === undefined ? [] : [[from, to]],
  );
  const widths = nodes.map(({ name, size }) => Math.max(textWidth(name, size) + 20, 46));
  const requests = arrows.map((arrow, i) => ({
    ...arrow,
    width: textWidth(labels[i], TYPE.rate) + spare,
    // The label of an arrow from outside is level with the next box's loop.
    clearance: arrow.from === undefined ? spare / 2 : 0,
  }));
  const tried: Layout[] = [];
  for (let columns = Math.min(nodes.length, MOST_COLUMNS); columns > 0; columns--) {
    const cells = place(nodes.length, links, columns);
    const layout = layOut(cells, widths, requests);
    if (SHRINK * layout.width <= room) return layout;
    tried.push(layout);
    columns = Math.max(...cells.map(({ column }) => column)) + 1;
  }
  return tried.reduce((a, b) => (b.width < a.width ? b : a));
}

function draw(nodes: readonly Node[], all: readonly Labelled[], space: Space): Block {
  const [arrows, loops] = [all.filter((it) => !isLoop(it)), all.filter(isLoop)];
  // A long rate gets a number on its arrow, and is written out underneath, as a loop's always is.
  const long: Text[] = [];
  const labels = arrows.map(({ label }) => {
    if (textWidth(label, TYPE.rate) <= Math.min(0.3 * space.width, 170)) return label;
    return `[${long.push(joined(`[${long.length + 1}]\u2003`, label))}]`;
  });
  for (const { from, parts } of loops)
    long.push(...parts.map((it) => joined('Loop at ', nodes[from as number].name, ':\u2002', it)));
  const margin = loops.length > 0 ? LOOP : 0;
  const layout = fit(nodes, arrows, labels, space.width - 2 - margin, 2 * margin);
  const { boxes, routes } = layout;
  const [width, height] = [layout.width + margin, layout.height + margin];
  const foot = long.length * LEADING + (long.length > 0 ? 18 : 10);
  const room = (space.height ?? Infinity) - foot;
  checkRoom(room - 0.3 * height);
  const scale = Math.min((space.width - 2) / width, room / height, 1.15);

  const parts = [
    ...routes.map(({ points }, i) => drawArrow(points, arrows[i])),
    ...loops.map((loop) => drawLoop(boxes[loop.from as number], loop)),
    ...boxes.map((box, i) => {
      const { name, size, infected } = nodes[i];
      const colour = infected ? RED : BLUE;
      const style = {
        rx: 6,
        fill: colour,
        'fill-opacity': TINT,
        stroke: colour,
        'stroke-width': infected ? 2 : 1.2,
      };
      return (
        rectangle(box, style) +
        write(name, box.left + box.width / 2, box.top + box.height / 2, size)
      );
    }),
    group(
      { 'data-part': 'rates' },
      routes.map(({ label }, i) => write(labels[i], ...label, TYPE.rate)),
    ),
  ];
  const left = space.left + (space.width - scale * width) / 2;
  const top = space.top + 3 + (Number.isFinite(room) ? (room - scale * height) / 2 : 0);
  const transform = `translate(${round(left + scale * margin)} ${round(top + scale * margin)}) scale(${scale.toFixed(4)})`;
  const footnotes = long.map((text, i) =>
    write(
      shorten(text, SIZE.label, space.width),
      space.left,
      top + scale * height + 20 + i * LEADING,
      SIZE.label,
    ),
  );
  return {
    markup: group({ transform, ...CENTRED }, parts) + footnotes.join(''),
    height: scale * height + foot,
  };
}

export function diagramFigures(model: ModelSpec, settings: Settings): Figures {
  const diagram = (): Figure => {
    const whole = systemOf(model);
    const system = writtenOf(whole);
    const view = whole.strata ? stratifiedView(model, whole.strata) : plainView(system);
    const { compartments } = system;
    const { names, notes } = select(
      settings,
      compartments,
      'compartment',
      compartments,
      PLOT_LIMITS.boxes,
    );
    const remedy = 'Name fewer compartments in "show".';
    checkLimit(names.length, PLOT_LIMITS.boxes, 'compartments in a diagram', remedy);
    const shown = names.map((name) => compartments.indexOf(name));
    const arrows = arrowsOf(view.movements(shown), shown, system.infected);
    checkLimit(arrows.length, PLOT_LIMITS.arrows, 'arrows in a diagram', remedy);
    const nodes = names.map((name, i): Node => {
      const size = symbol(name)[0].text.length > 3 ? TYPE.word : TYPE.name;
      return {
        name: shorten(view.box(name), size, 150),
        size,
        infected: system.infected.includes(shown[i]),
      };
    });
    const ratesOf = ({ rates }: Arrow): [rate: string, groups: string][] =>
      [...rates].map(([groups, rate]) => {
        const text = view.print(rate);
        const cut = text.length > LONGEST_FORMULA ? `${text.slice(0, LONGEST_FORMULA)}…` : text;
        return [cut, groups && ` (${groups})`];
      });
    const labelled = arrows.map((arrow): Labelled => {
      const parts = ratesOf(arrow).map(([rate, groups]): Text =>
        joined(formula(rate, view.indices), groups),
      );
      if (arrow.events.length > 0) parts.push(list(arrow.events));
      return {
        ...arrow,
        parts,
        label: joined(...parts.flatMap((it, k) => (k > 0 ? ['; ', it] : [it]))),
      };
    });
    notes.push(...view.notes);
    const keys: Key[] = [];
    if (nodes.some(({ infected }) => infected))
      keys.push({ label: 'infected', colour: RED, opacity: 2 * TINT });
    if (arrows.some(({ infects }) => infects))
      keys.push({ label: 'new infections', colour: RED, width: 1.3 });
    if (arrows.some((it) => it.rates.size === 0 && !isLoop(it)))
      keys.push({ label: 'moved at an event', colour: MUTED, width: 1.3, dash: EVENT_DASH });
    if (arrows.some(isLoop)) keys.push({ label: 'between groups', colour: GREEN, width: 1.3 });
    const changed = new Set(system.events.flatMap(({ set }) => [...set.keys()]));
    if (changed.size > 0) notes.push(`Events set ${list([...changed])}, which no arrow shows.`);
    if (names.length < compartments.length)
      notes.push('Arrows in and out include those of the compartments that are not drawn.');
    const end = (i: number | undefined): string => (i === undefined ? 'outside' : names[i]);
    const causes = (arrow: Arrow): string =>
      [
        ...ratesOf(arrow).map((it) => it.join('')),
        ...arrow.events.map((it) => `the event ${it}`),
      ].join(' and ');
    return {
      title: titled(model, 'flow diagram'),
      description: [
        `The compartments are ${names.join(', ')}.`,
        ...arrows.map((it) => `From ${end(it.from)} to ${end(it.to)} at ${causes(it)}.`),
      ].join(' '),
      keys,
      notes,
      body: (space) => draw(nodes, labelled, space),
    };
  };
  return { diagram };
}
