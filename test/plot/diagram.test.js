import { defineModel, models } from 'epifrac';
import { plot } from 'epifrac/plot';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { parseExpression } from '../../src/model/expression/parse.ts';
import { layOut } from '../../src/plot/diagram/layout.ts';
import { place } from '../../src/plot/diagram/place.ts';
import { expectError, expectWithin } from '../support/checks.js';
import { named, parts, readFigure, textsOf, upTo } from './read-svg.js';

/** The arrows that a diagram's description lists, as [from, to, rate]. */
const arrowsOf = (model, options) =>
  [
    ...readFigure(plot(model, options)).description.matchAll(
      /From (\S+) to (\S+) at (.*?)\.(?: |$)/g,
    ),
  ].map((match) => match.slice(1));
const listed = (model, options) =>
  arrowsOf(model, options)
    .map(([from, to, rate]) => `${from} > ${to}: ${rate}`)
    .sort();

const ones = (names) => Object.fromEntries(names.split(' ').map((name) => [name, 1]));
const fromEquations = (equations, parameters = {}) =>
  defineModel({
    compartments: ones(Object.keys(equations).join(' ')),
    parameters: { ...ones('a b p mu'), ...parameters },
    equations,
  });

it.each(Object.keys(models))(
  '%s has a box for each compartment and an arrow for each flow',
  (name) => {
    const { compartments, flows } = models[name];
    const pairs = new Set(
      flows.map(({ from = 'outside', to = 'outside' }) => `${from} ${to}`.replace(/\[.*?\]/g, '')),
    );
    expect(new Set(arrowsOf(models[name]).map(([from, to]) => `${from} ${to}`))).toEqual(pairs);
    const loops = [...pairs].filter((it) => /^(.*) \1$/.test(it));
    const boxes = Object.keys(compartments).map((it) => (models[name].strata ? `${it}a,s` : it));
    for (const width of [320, 720]) {
      const { root, texts } = readFigure(plot(models[name], { width }));
      expect(texts).toEqual(expect.arrayContaining(boxes));
      expect(textsOf(parts(root, 'rates')[0]).length).toBe(pairs.size - loops.length);
      const scale = named(root, 'g')
        .map(({ transform }) => /scale\((.*)\)/.exec(transform))
        .find(Boolean)[1];
      expect(Number(scale)).toBeGreaterThan(0.8);
    }
  },
);

it('typesets rates, and numbers the long ones', () => {
  const long = upTo(12)
    .map((k) => `${k} * x`)
    .join(' + ');
  const model = {
    compartments: ones('x y'),
    parameters: ones('eta1 b'),
    flows: [
      { from: 'x', to: 'y', rate: 'eta1 * x^2 / b * y' },
      { from: 'y', rate: long },
    ],
  };
  const { root, texts } = readFigure(plot(model));
  expect(textsOf(parts(root, 'rates')[0])).toEqual(['η1\u2009x^2/b·y', '[1]']);
  expect(texts.at(-1)).toMatch(/^\[1\]\s0\sx \+ 1\sx/);
});

it('splits a jump into what moves and what leaves', () => {
  const model = { compartments: ones('P Q'), flows: [{ change: { P: -3, Q: 1 }, rate: 'P' }] };
  expect(listed(model)).toEqual(['P > Q: P', 'P > outside: 2 * P']);
});

it.each([
  [{ P: -1, Q: 'k' }, 3, ['P > Q: P', 'outside > Q: (k - 1) * P']],
  [{ P: -1, Q: 'k' }, 0, ['P > Q: k * P', 'P > outside: (1 - k) * P']],
  [{ P: '-k', Q: 'k' }, 0, ['P > Q: k * P']],
  [{ P: 'k' }, -2, ['P > outside: -k * P']],
])('keeps the amounts %j in symbols, at k = %d', (change, k, arrows) => {
  const model = { compartments: ones('P Q'), parameters: { k }, flows: [{ change, rate: 'P' }] };
  expect(listed(model)).toEqual(arrows);
});

it('draws the equations that stand beside flows', () => {
  const flows = [{ from: 'P', to: 'Q', rate: 'P' }];
  const model = { compartments: ones('P Q W'), flows, equations: { W: '3 * Q - W' } };
  expect(listed(model)).toEqual(['P > Q: P', 'W > outside: W', 'outside > W: 3 * Q']);
});

it('draws what events move, and says what they set', () => {
  const model = {
    compartments: ones('P Q V'),
    flows: [{ from: 'P', to: 'Q', rate: 'P' }],
    events: [
      { name: '<b>&', at: 1, move: { from: 'P', to: 'V', share: 0.5 } },
      { at: 2, move: { from: 'P', to: 'Q', share: 0.5 } },
      { name: 'cull', at: 3, move: { from: 'Q', share: 0.5 }, set: { V: 0 } },
    ],
  };
  expect(listed(model)).toEqual([
    'P > Q: P and the event "event 2"',
    'P > V: the event "<b>&"',
    'Q > outside: the event "cull"',
  ]);
  const svg = plot(model);
  const { root, texts } = readFigure(svg);
  expect(textsOf(parts(root, 'rates')[0])).toEqual(['P; "event 2"', '"<b>&"', '"cull"']);
  expect(texts).toContain('Events set V, which no arrow shows.');
  // Two arrows, and their key.
  expect(svg.match(/stroke-dasharray/g).length).toBe(3);
});

it('counts what `show` leaves out as outside', () => {
  expect(listed(models.hbv, { show: ['I', 'R'] })).toEqual([
    'I > R: gamma * I',
    'outside > I: (beta + alpha) * S * I / N',
  ]);
});

it('refuses more compartments than it can draw only if they are asked for', () => {
  const names = upTo(200).map((k) => `x${k}`);
  const model = {
    compartments: ones(names.join(' ')),
    flows: names.map((from) => ({ from, rate: from })),
  };
  expect(readFigure(plot(model)).notes).toMatch(/first 200 of 201/);
  expectError(() => plot(model, { show: names }), 'limit-exceeded');
});

describe('a model of equations', () => {
  it.each([
    [
      { S: '-b * S * I', I: 'I * S * b - (a + mu) * I', R: 'a * I' },
      ['I > R: a * I', 'I > outside: mu * I', 'S > I: I * S * b'],
    ],
    [
      { E: '-a * E', I: 'p * a * E', A: '(1 - p) * a * E' },
      ['E > A: (1 - p) * a * E', 'E > I: p * a * E'],
    ],
    [
      { I: '-a * I', A: '-k * A', R: 'a * (I + A)' },
      ['A > R: a * A', 'A > outside: mu * A', 'I > R: a * I'],
    ],
    [
      { S: '-b * S * I / (S + I)', I: '(b * S / (I + S) - a) * I' },
      ['I > outside: a * I', 'S > I: b * S * I / (I + S)'],
    ],
    [
      { I: '-a * I', W: 'b * I - mu * W' },
      ['I > outside: a * I', 'W > outside: mu * W', 'outside > W: b * I'],
    ],
    [{ x: 'a * x * (1 - x / b)' }, ['outside > x: a * x', 'x > outside: a / b * x^2']],
  ])('%j gets the arrows that a modeller would draw', (equations, arrows) => {
    expect(listed(fromEquations(equations, { k: 'a + mu' }))).toEqual(arrows);
  });

  it('is refused at once if an equation is too long to read', () => {
    const model = fromEquations({
      x: upTo(2000)
        .map((k) => `x^${k}`)
        .join(' - '),
      y: '-y',
    });
    expectError(() => plot(model), 'limit-exceeded', /"definitions"/);
    expect(listed(model, { show: ['y'] })).toEqual(['y > outside: y']);
  });

  it('always has arrows that add up to its equations', () => {
    const values = { x: 0.7, y: 1.9, z: 3.1, a: 0.37, b: 2.3, p: 0.11, mu: 1.3, k: 1.67 };
    const valueOf = (text) => evaluate(parseExpression(text), (name) => values[name], {});
    const factor = fc.constantFrom(
      ...'x x y a a k 2 0.5 (1-p) (x+y) (a+mu) (b*z-a) (-y) exp(z) x^2 1/(x+y) 1/b'.split(' '),
    );
    const pool = fc.array(fc.array(factor, { minLength: 1, maxLength: 3 }), {
      minLength: 3,
      maxLength: 3,
    });
    const use = fc.tuple(fc.constantFrom('+', '-', '-', '+ p *', '+ (1 - p) *'), fc.nat(2));
    const equation = fc.array(use, { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(pool, equation, equation, equation, (terms, ...uses) => {
        const written = uses.map((each) =>
          each
            .map(([sign, k]) => `${sign} ${terms[k].join(' * ')}`)
            .join(' ')
            .replace(/^\+/, ''),
        );
        const net = { x: 0, y: 0, z: 0, outside: 0 };
        for (const [from, to, rate] of arrowsOf(
          fromEquations({ x: written[0], y: written[1], z: written[2] }, { k: 'a + mu' }),
        )) {
          net[from] -= valueOf(rate);
          net[to] += valueOf(rate);
        }
        expectWithin([net.x, net.y, net.z], written.map(valueOf), 1e-8);
      }),
      { numRuns: 150 },
    );
  });
});

it('lays out any graph with nothing in the way of a box or a label, and no line on another', () => {
  const around = ([x, y], width, height) => ({
    left: x - width / 2,
    top: y - height / 2,
    width,
    height,
  });
  const meet = (a, b) =>
    a.left < b.left + b.width &&
    b.left < a.left + a.width &&
    a.top < b.top + b.height &&
    b.top < a.top + a.height;
  const strokes = ({ points }) =>
    points.slice(1).map(([x, y], i) => {
      const [u, v] = points[i];
      return around(
        [(x + u) / 2, (y + v) / 2],
        Math.abs(Math.abs(x - u) - 0.5),
        Math.abs(Math.abs(y - v) - 0.5),
      );
    });
  const end = fc.option(fc.nat(7), { nil: undefined, freq: 4 });
  const arrow = fc
    .record({ from: end, to: end, width: fc.integer({ min: 8, max: 150 }) })
    .filter(({ from, to }) => from !== to);
  const graph = fc.uniqueArray(arrow, {
    minLength: 4,
    maxLength: 22,
    size: 'max',
    selector: ({ from, to }) => `${from} ${to}`,
  });
  fc.assert(
    fc.property(graph, fc.integer({ min: 1, max: 8 }), (arrows, columns) => {
      const links = arrows
        .map(({ from, to }) => [from, to])
        .filter((link) => !link.includes(undefined));
      const { boxes, routes, width, height } = layOut(
        place(8, links, columns),
        Array(8).fill(46),
        arrows,
      );
      const solids = [
        ...boxes,
        ...routes.map(({ label }, i) => around(label, arrows[i].width, 13)),
      ];
      const lines = routes.flatMap(strokes);
      const clashes = solids.filter((a) =>
        [...solids, ...lines].some((b) => a !== b && meet(a, b)),
      );
      expect(clashes).toEqual([]);
      const upright = (line) => line.width < 1;
      expect(
        lines.filter((a) => lines.some((b) => a !== b && upright(a) === upright(b) && meet(a, b))),
      ).toEqual([]);
      expect(
        solids.filter(
          (a) =>
            a.left < -0.01 ||
            a.top < -0.01 ||
            a.left + a.width > width + 0.01 ||
            a.top + a.height > height + 0.01,
        ),
      ).toEqual([]);
      arrows.forEach(({ from, to }, i) => {
        const { points } = routes[i];
        for (const [box, point] of [
          [boxes[from], points[0]],
          [boxes[to], points.at(-1)],
        ]) {
          if (box) expect(meet(box, around(point, 0.1, 0.1))).toBe(true);
        }
      });
    }),
    { numRuns: 150 },
  );
});

it('a name that runs from right to left does not turn its rate round', () => {
  const svg = plot({ compartments: { مصاب: 1 }, flows: [{ from: 'مصاب', rate: 'مصاب / 10' }] });
  expect(svg.replace(/<[^>]*>/g, '')).toMatch(/مصاب\u200e\s*\/\s*10/);
});
