import { defineModel, models, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { highest, HOSTILE, lowest, named, readFigure, runOf, upTo } from './read-svg.js';

const draw = (result, options) => readFigure(plot(result, options), options);
const sir = simulate(models.sir);

describe('a run', () => {
  it('shows the peak of SIR where its closed form puts it', () => {
    const { panels, legend, texts, description } = draw(sir);
    const peak = 1000 - (1000 / 3) * (1 + Math.log(2.997));
    expectWithin(highest(panels[0].runs('I')[0])[1], peak, 0.3);
    expect(legend).toEqual(['S', 'I', 'R']);
    expect(texts).toContain('Time (days)');
    expect(description).toMatch(/I starts at 1, peaks at 300\.\d+ at time 38/);
  });

  it('puts each point on its curve, at any scale and offset', () => {
    const power = fc.integer({ min: -250, max: 250 });
    const property = fc.property(
      power,
      fc.constantFrom(0, 1, -3, 1e5),
      fc.constantFrom(1e-12, 1, 1e9),
      (k, offset, span) => {
        const f = (t) => 10 ** k * (offset + Math.sin((5 * t) / span));
        const [panel] = draw(
          runOf(
            upTo(200).map((i) => (i * span) / 200),
            { y: f },
          ),
        ).panels;
        for (const [t, y] of panel.runs('y')[0]) expectWithin(y / 10 ** k, f(t) / 10 ** k, 0.002);
        expect(new Set(panel.y.ticks).size).toBe(panel.y.ticks.length);
      },
    );
    fc.assert(property, { numRuns: 40 });
  });

  it.each([0, 7, -2, 1e9, 1e-12, 1.7e308])('draws the constant %d at its value', (value) => {
    const noisy = (_, i) => value * (1 + (i % 2) * 1e-15);
    const points = draw(runOf(upTo(50), { y: noisy })).panels[0].runs('y')[0];
    for (const [, y] of points) expectWithin(y, value, 1e-3 * (Math.abs(value) || 1));
  });

  it('thins a million points and keeps a spike of one', () => {
    const spikes = { 123457: 9, 765431: -4 };
    const svg = plot(runOf(upTo(1e6), { y: (t) => spikes[t] ?? Math.sin(t) }));
    const [points] = readFigure(svg).panels[0].runs('y');
    expect(svg.length).toBeLessThan(1e5);
    expectWithin([highest(points)[1], lowest(points)[1]], [9, -4], 0.01);
    expectWithin(highest(points)[0], 123457, 100);
  });

  it('draws a long limit cycle in bounded space', () => {
    const run = runOf(upTo(5e5), { x: (t) => Math.cos(t / 30), y: (t) => Math.sin(t / 30) });
    const svg = plot(run, { kind: 'phase' });
    expect(svg.length).toBeLessThan(4e5);
    const radii = readFigure(svg)
      .panels[0].runs('y against x')
      .flat()
      .map((point) => Math.hypot(...point));
    expectWithin(
      radii,
      radii.map(() => 1),
      0.001,
    );
  });

  it('gives a panel to each of many compartments, and says which it leaves out', () => {
    const run = runOf(upTo(20), Object.fromEntries(upTo(59).map((k) => [`x${k}`, (t) => k + t])));
    const { panels, notes } = draw(run);
    expect(panels.length).toBe(48);
    expect(notes).toMatch(/first 48 of 60 outputs/);
    expectWithin(
      draw(run, { show: ['x59'] })
        .panels[0].runs('x59')[0]
        .at(-1),
      [20, 79],
      0.01,
    );
    const pens = named(draw(run, { kind: 'lines' }).panels[0].node, 'path').filter(
      ({ children }) => children.length > 0,
    );
    expect(new Set(pens.map((path) => path.stroke + path['stroke-dasharray'])).size).toBe(48);
  });

  it('parts series whose scales differ, unless it is told the kind', () => {
    const run = runOf(upTo(20), { S: () => 1e9, I: (t) => t });
    expect([draw(run), draw(run, { kind: 'lines' })].map(({ panels }) => panels.length)).toEqual([
      2, 1,
    ]);
  });

  it('keeps a colour with its compartment', () => {
    const colour = (options) => draw(sir, options).panels[0].paths('R')[0].stroke;
    expect(colour({ show: ['R', 'S'] })).toBe(colour());
  });

  it('draws a copy made by structuredClone, or one with plain lists, alike', () => {
    const lists = JSON.parse(
      JSON.stringify(sir, (_, value) => (value?.buffer ? [...value] : value)),
    );
    expect([plot(structuredClone(sir)), plot(lists)]).toEqual([plot(sir), plot(sir)]);
  });
});

describe('log axes', () => {
  it('make a power law straight, and come by themselves with log spacing', () => {
    const decay = { compartments: { y: 1 }, equations: { y: '-y' } };
    const svg = plot(simulate(decay, { order: 0.5, until: 1e9, spacing: 'log' }), { logY: true });
    const { panels, notes } = readFigure(svg, { logX: true, logY: true });
    const tail = panels[0].runs('y')[0].filter(([t]) => t > 1e4);
    expect(tail.length).toBeGreaterThan(2);
    for (const [t, y] of tail) expectWithin(y * Math.sqrt(Math.PI * t), 1, 0.005);
    expect(notes).toBe('The start at 0 lies off the horizontal log axis.');
  });

  it('break a line at values that they cannot show, and say so', () => {
    const run = runOf(upTo(40), {
      y: (t) => (t === 10 ? 0 : t === 20 ? -1 : t === 30 ? NaN : 1 + t),
      z: () => 0,
    });
    const { panels, notes, description } = draw(run, { logY: true });
    expect(panels[0].runs('y').length).toBe(4);
    expect(notes).toMatch(/43 points at or below zero, which a log axis cannot show \(y, z\)/);
    expect(notes).toMatch(/1 point with no finite value \(y\)/);
    expect(description).toContain(notes);
  });
});

describe('several runs', () => {
  const orders = [0.5, 0.75, 0.95];
  const runs = orders.map((order) => simulate(models.mseicr, { order }));

  it('get a panel for each compartment and a line for each order', () => {
    const { panels, legend } = draw(runs);
    expect(legend).toEqual(['order 0.5', 'order 0.75', 'order 0.95']);
    expect(panels.length).toBe(6);
    const ends = orders.map((order) => panels[3].runs(`I, order ${order}`)[0].at(-1)[1]);
    expectWithin(
      ends,
      runs.map(({ series }) => series.I.at(-1)),
      1e-3,
    );
  });

  it('are named by what differs, or by `labels`', () => {
    const seeded = [1, 2].map((seed) => simulate(models.sis, { method: 'gillespie', seed }));
    expect(draw(seeded).legend).toEqual(['seed 1', 'seed 2']);
    expect(draw([sir, sir]).legend).toEqual(['run 1', 'run 2']);
    expect(draw([sir, sir], { labels: ['a', 'b'] }).legend).toEqual(['a', 'b']);
  });

  it('may be of different models', () => {
    const { panels, legend } = draw([sir, simulate(models.seir)]);
    expect(legend).toEqual(['SIR', 'SEIR']);
    expect(panels.map((panel) => panel.paths('E, SEIR').length)).toEqual([0, 0, 0, 1]);
  });
});

it('draws a phase plane on the first integral of SIR', () => {
  const [points] = draw(sir, { kind: 'phase' }).panels[0].runs('I against S');
  for (const [S, I] of points) expectWithin(S + I - (1000 / 3) * Math.log(S / 999), 1000, 0.2);
});

describe('the page', () => {
  it.each([
    [320, undefined],
    [320, 260],
    [1400, 500],
  ])('fits %d by %s pixels', (width, height) => {
    const { root } = draw({ ...sir, name: 'A long name '.repeat(30) }, { width, height });
    expect([root.width, root.height]).toEqual([width, height ?? root.height].map(String));
    for (const { x, y, transform } of named(root, 'text')) {
      expect(
        transform !== undefined || (x > 0 && x < width && y > 0 && y < Number(root.height)),
      ).toBe(true);
    }
  });

  it('keeps hostile text as text', () => {
    const model = defineModel({ ...models.sir, name: HOSTILE, timeUnit: '<b>\u0000\ud800\u202e' });
    const { title, texts } = draw(simulate(model), { width: 1000 });
    expect(title).toBe(HOSTILE);
    expect(texts).toEqual(expect.arrayContaining([HOSTILE, 'Time (<b>\ufffd\ufffd\ufffd)']));
    expect(draw([sir, sir], { labels: ['<a>', '"&'] }).legend).toEqual(['<a>', '"&']);
  });

  it('is well-formed for any text', () => {
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom(...HOSTILE),
        fc.nat(0xffff).map((code) => String.fromCharCode(code)),
      ),
      size: 'medium',
    });
    fc.assert(
      fc.property(text, (name) => {
        const run = runOf(
          upTo(3),
          { [`x${name}`]: (t) => t, ['__proto__']: () => 0 },
          { name, timeUnit: name },
        );
        expect(draw(run, { logY: true, width: 300 }).legend.length).toBe(2);
      }),
      { numRuns: 40 },
    );
  });

  it('shortens long names so that they still differ', () => {
    const series = Object.fromEntries(
      [1, 2].map((k) => [`${'infectious_'.repeat(20)}${k}`, (t) => t]),
    );
    expect(draw(runOf(upTo(3), series), { width: 320 }).legend).toEqual(
      [1, 2].map((k) => expect.stringMatching(`^infect.*….*${k}$`)),
    );
  });

  it('can leave out the printed title, and keeps one for screen readers', () => {
    const { title, texts } = draw(sir, { title: '' });
    expect([title, texts.includes('SIR')]).toEqual(['SIR', false]);
  });
});

it.each([
  [sir, { logy: true }, 'unknown-option', /Did you mean "logY"/],
  [sir, { kind: 'heatmap' }, 'invalid-option', /lines, panels, phase/],
  [sir, { show: ['Q'] }, 'unknown-name', /S, I, R/],
  [sir, { show: [] }, 'invalid-option', /at least one/],
  [sir, { kind: 'phase', show: ['I'] }, 'invalid-option', /two series/],
  [sir, { width: 10 }, 'invalid-option', /from 240/],
  [sir, { kind: 'panels', width: 300, height: 160 }, 'invalid-option', /"height" is too small/],
  [[sir, sir], { labels: ['a'] }, 'invalid-option', /one for each run/],
  [models.sir, { logY: true }, 'invalid-option', /no axis/],
  [Promise.resolve(sir), {}, 'invalid-option', /Await/],
  [[], {}, 'invalid-option', /one or more/],
  [undefined, {}, 'invalid-option', /it is missing/],
  [JSON.parse(JSON.stringify(sir)), {}, 'invalid-option', /typed arrays/],
])('refuses bad input, case %#', (result, options, code, message) => {
  expectError(() => plot(result, options), code, message);
});
