// Reads a figure back as a person would: values come from the pixels and the printed ticks.
import { expect } from 'vitest';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };
const TEXT = String.raw`(?:[^<>&"]|&(?:amp|lt|gt|quot|#39);)`;
const TOKEN = new RegExp(String.raw`<(/?)([a-z]+)((?: [\w-]+="[^<>"]*")*)(/?)>|(${TEXT}+)`, 'y');

export const decode = (text) =>
  text.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);

/** The tree of a document. It throws unless that is well-formed XML. */
export function parse(svg) {
  expect(svg).not.toMatch(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u);
  const stack = [{ children: [] }];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < svg.length;) {
    const at = TOKEN.lastIndex;
    const match = TOKEN.exec(svg);
    if (!match) throw new Error(`Not XML: ${svg.slice(at, at + 80)}`);
    const [, closing, name, attributes, empty, text] = match;
    if (text) stack.at(-1).children.push(decode(text));
    else if (closing) expect(stack.pop().name).toBe(name);
    else {
      const pairs = [...attributes.matchAll(/([\w-]+)="([^"]*)"/g)].map((pair) => pair.slice(1));
      const node = { name, ...Object.fromEntries(pairs), children: [] };
      stack.at(-1).children.push(node);
      if (!empty) stack.push(node);
    }
  }
  expect(stack.length).toBe(1);
  return stack[0].children[0];
}

export const nodesOf = (node) => (node.name ? [node, ...node.children.flatMap(nodesOf)] : []);
export const named = (node, name) => nodesOf(node).filter((each) => each.name === name);
export const parts = (node, part) => nodesOf(node).filter((each) => each['data-part'] === part);

/** A superscript is written after a caret. */
export const textOf = (node) =>
  node.name
    ? (node['font-size'] && node.dy < 0 ? '^' : '') + node.children.map(textOf).join('')
    : node;

export const textsOf = (node) => named(node, 'text').map(textOf);

const valueOf = (label) =>
  Number(label.replaceAll('−', '-').replaceAll(',', '').replace('×10^', 'e').replace('10^', '1e'));

/** From a pixel to a value, by the first two ticks and the last. */
function axis(panel, direction, log) {
  const ticks = named(parts(panel, `${direction}-ticks`)[0], 'text').map((node) => ({
    value: valueOf(textOf(node)),
    pixel: node[direction] - (direction === 'y' ? 0.35 * node['font-size'] : 0),
  }));
  // The last label of a horizontal axis may be nudged inwards.
  const [a, b] = [ticks[0], ticks.at(direction === 'x' && ticks.length > 2 ? -2 : -1)];
  const read = (pixel) => {
    const share = (pixel - a.pixel) / (b.pixel - a.pixel);
    return log ? a.value * (b.value / a.value) ** share : a.value + (b.value - a.value) * share;
  };
  return Object.assign(read, { ticks: ticks.map(({ value }) => value) });
}

export const numbersIn = (d) => d.match(/-?[\d.]+/g).map(Number);
const pairs = (list) => list.flatMap((x, i) => (i % 2 ? [] : [[x, list[i + 1]]]));

function readPanel(node, { logX, logY }) {
  const [x, y] = [axis(node, 'x', logX), axis(node, 'y', logY)];
  const paths = (name) => named(node, 'path').filter((path) => textOf(path) === name);
  const pieces = (name) => paths(name).flatMap(({ d }) => d.split('M').slice(1));
  const values = ([across, up]) => [x(across), y(up)];
  return {
    node,
    x,
    y,
    paths,
    texts: textsOf(node),
    /** The unbroken runs of a line, as [x, y]. */
    runs: (name) =>
      pieces(name).map((piece) => pairs(numbersIn(piece.replace('h0', ''))).map(values)),
    /** The centres of round dots. */
    dots: (name) =>
      pieces(name)
        .map(numbersIn)
        .map(([left, up, radius]) => values([left + radius, up])),
    /** Bars and columns as [x1, y1, x2, y2]. */
    blocks: (name) =>
      pieces(name).map((piece) => pairs(numbersIn(piece).slice(0, 4)).flatMap(values)),
    /** The outlines of the bands, from the widest in. */
    bands: () =>
      paths('')
        .filter((path) => path['fill-opacity'])
        .map(({ d }) => pairs(numbersIn(d)).map(values)),
  };
}

const ELEMENTS = ['svg', 'title', 'desc', 'g', 'rect', 'path', 'text', 'tspan'];

/** Reads a figure, after checking what must hold of every one. */
export function readFigure(svg, axes = {}) {
  const root = parse(svg);
  const [title, desc] = root.children.filter((child) => child.name);
  expect([root.role, title.name, desc.name]).toEqual(['img', 'title', 'desc']);
  expect(Math.min(textOf(title).length, textOf(desc).length)).toBeGreaterThan(0);
  const faults = nodesOf(root).filter(
    ({ name, children: _, ...attributes }) =>
      !ELEMENTS.includes(name) ||
      Object.keys(attributes).some((key) => /^(style|id|class|on|href)/.test(key)) ||
      Object.values(attributes).some((value) => /NaN|Infinity|undefined|url\(/.test(value)),
  );
  expect(faults).toEqual([]);
  return {
    root,
    title: textOf(title),
    description: textOf(desc),
    texts: textsOf(root),
    legend: parts(root, 'legend').flatMap(textsOf),
    notes: parts(root, 'notes').flatMap(textsOf).join(' '),
    panels: parts(root, 'panel').map((node) => readPanel(node, axes)),
  };
}

export const highest = (points) => points.reduce((a, b) => (b[1] > a[1] ? b : a));
export const lowest = (points) => points.reduce((a, b) => (b[1] < a[1] ? b : a));

/** A result of `simulate` with these values. */
export const runOf = (t, series, rest = {}) => ({
  t: Float64Array.from(t),
  series: Object.fromEntries(
    Object.entries(series).map(([name, f]) => [name, Float64Array.from(t, f)]),
  ),
  order: 1,
  warnings: [],
  stats: { method: 'rk45', steps: 1 },
  ...rest,
});

export const upTo = (count) => Array.from({ length: count + 1 }, (_, i) => i);

export const HOSTILE = `</title><script>alert("x")</script> ]]> 100% $x$ & 'y' \\input{z} {#_^~`;
