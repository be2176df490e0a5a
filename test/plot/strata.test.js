import { analyze, bifurcation, ensemble, models, simulate, sweep } from 'epifrac';
import { plot } from 'epifrac/plot';
import { describe, expect, it } from 'vitest';
import { layOut } from '../../src/plot/diagram/layout.ts';
import { AWKWARD_GROUPS, GROUP_EVENTS } from '../report/models.js';
import { expectError } from '../support/checks.js';
import { epifrac } from '../support/command.js';
import { named, numbersIn, parts, readFigure, runOf, textsOf, upTo } from './read-svg.js';

/** Nothing but decay: X is its initial value times exp(−t), and so is Y. */
const DECAY = {
  strata: { age: ['young', 'old'], sex: ['f', 'm'] },
  compartments: {
    X: {
      by: ['age', 'sex'],
      values: [
        [10, 20],
        [300, 400],
      ],
    },
    Y: {
      by: ['sex', 'age'],
      values: [
        [1, 50],
        [4, 70],
      ],
    },
    W: { by: [], value: 80 },
  },
  flows: ['X', 'Y', 'W'].map((from) => ({ from, rate: from })),
  until: 1,
};
const run = simulate(DECAY);
const startOf = (panel, name) => Math.round(panel.runs(name)[0][0][1]);
const draw = (...args) => readFigure(plot(...args));

describe('a run', () => {
  it('shows totals, unless cells are chosen', () => {
    expect(draw(run).legend).toEqual(['X', 'Y', 'W']);
    const [panel] = draw(run, { show: ['X', 'X[old][m]'] }).panels;
    expect([startOf(panel, 'X'), startOf(panel, 'X[old][m]')]).toEqual([730, 400]);
    const chosen = simulate(DECAY, { series: ['X', 'X[old][m]'] });
    expect(draw(chosen).legend).toEqual(['X', 'X[old][m]']);
  });

  it('has a panel for each group, summed over the other strata', () => {
    const { panels, notes } = draw(run, { by: 'age' });
    const starts = ['young', 'old'].map((age, k) =>
      ['X', 'Y'].map((it) => startOf(panels[k], `${it}, age ${age}`)),
    );
    expect(starts).toEqual([
      [30, 5],
      [700, 120],
    ]);
    expect(notes).toMatch(/not split into these groups: W\. Each group is summed over sex/);
  });

  it('has a line for each group', () => {
    const { panels, legend } = draw(run, { by: 'sex', kind: 'lines', show: ['Y'] });
    expect(legend.map((group) => startOf(panels[0], `Y, ${group}`))).toEqual([51, 74]);
  });

  it('is compared with others in each group', () => {
    const other = simulate(DECAY, { initial: { 'X[old]': 100 } });
    const { panels } = draw([run, other], { by: 'age', show: ['X'], labels: ['p', 'q'] });
    expect(['p', 'q'].map((it) => startOf(panels[1], `X, age old, ${it}`))).toEqual([700, 200]);
  });

  it('marks no event of another group', () => {
    const events = [
      { name: 'a', when: 'sum(X, sex) < 20 || t > 0.8', move: { from: 'X', share: 0.1 } },
      { name: 'b', at: 0.1, move: { from: 'W', share: 0.1 } },
    ];
    const marked = (by) =>
      draw(simulate({ ...DECAY, events }), { by }).panels.map(({ node }) =>
        named(parts(node, 'events')[0], 'text').flatMap(textsOf).sort().join(),
      );
    expect(marked('age')).toEqual(['a[young],b', 'a[old],b']);
    expect(marked('sex')).toEqual(Array(2).fill('a[old],a[young],b'));
  });

  it('is drawn by the command', () => {
    const { stdout } = epifrac('simulate - --format svg --by sex,age --plot heatmap', {
      input: JSON.stringify(DECAY),
    });
    expect(stdout).toBe(plot(run, { by: ['sex', 'age'], kind: 'heatmap' }));
  });

  it.each([
    [() => plot(run, { by: 'aeg' }), 'unknown-name', /Did you mean "age"/],
    [() => plot(run, { by: 'age', show: ['W'] }), 'unknown-name', /split compartment "W"/],
    [() => plot(run, { by: [] }), 'invalid-option', /a stratum/],
    [() => plot(simulate(models.sir), { by: 'age' }), 'invalid-option', /"strata"/],
    [
      () => plot(simulate(DECAY, { series: ['X'] }), { by: 'age' }),
      'invalid-option',
      /all the cells/,
    ],
    [() => plot([run, simulate(models.sir)], { by: 'age' }), 'invalid-option', /different groups/],
    [() => plot(DECAY, { by: 'age' }), 'invalid-option', /runs and ensembles/],
  ])('refuses groups that it does not have (%#)', expectError);
});

it('draws the bands of an ensemble for cells, and never for a sum of them', async () => {
  const result = await ensemble(DECAY, { runs: 50, seed: 1, workers: 1, points: 5 });
  expect(
    draw(result)
      .panels.slice(0, 3)
      .map(({ texts }) => texts.find((it) => /^[A-Z]$/.test(it))),
  ).toEqual(['X', 'Y', 'W']);
  const summed = draw(result, { by: 'age', show: ['X'] });
  expect(summed.panels.flatMap((panel) => panel.bands())).toEqual([]);
  expect([summed.legend, startOf(summed.panels[1], 'mean of X, age old')]).toEqual([['mean'], 700]);
  expect(summed.notes).toMatch(/quantiles do not add up/);
  const cell = draw(result, { by: ['age', 'sex'], show: ['X'] }).panels[3];
  const lowest = Math.min(...Object.values(result.quantiles).map((it) => it['X[old][m]'].at(-1)));
  expect(Math.min(...cell.bands()[0].map(([, y]) => y))).toBeCloseTo(lowest, 0);
  expect(draw(result, { kind: 'heatmap' }).texts).toContain('Mean of X');
});

describe('a heat map', () => {
  /** A wave that reaches group g of n at the time 100 g / n, over values that no two neighbours share. */
  function wave(n) {
    const labels = upTo(n - 1).map((g) => `g${g}`);
    const cells = labels.map((label, g) => [
      `I[${label}]`,
      (t) => Math.exp(-(((t - (100 * g) / n) / 9) ** 2)) + ((t * g) % 7) / 100,
    ]);
    return runOf(upTo(100), Object.fromEntries(cells), {
      strata: { town: labels },
      by: { I: ['town'] },
    });
  }

  it.each([3, 16, 85, 10_000])('of %i groups has its greatest values where the labels say', (n) => {
    const svg = plot(wave(n), { kind: 'heatmap' });
    const {
      panels: [{ node, x }],
      notes,
    } = readFigure(svg);
    const ticks = named(parts(node, 'y-ticks')[0], 'text');
    const blocks = named(parts(node, 'cells')[0], 'path')
      .slice(-8)
      .flatMap(({ d }) => d.split('M').slice(1).map(numbersIn));
    ticks.forEach((tick, k) => {
      const [height, g] = [tick.y - 0.35 * tick['font-size'], textsOf(tick)[0].slice(1)];
      if (k > 0) expect(tick.y - ticks[k - 1].y).toBeGreaterThan(13);
      const row = blocks.filter(([, top, , bottom]) => top <= height + 0.1 && height <= bottom);
      expect(row.length).toBeGreaterThan(0);
      for (const [left] of row) expect(Math.abs(x(left) - (100 * g) / n)).toBeLessThan(7);
    });
    expect(ticks.length).toBeGreaterThanOrEqual(Math.min(n, 10));
    expect(notes).toBe(n > 100 ? 'A row is the mean of 100 neighbours among 10,000 groups.' : '');
    expect(svg.length).toBeLessThan(400_000);
  });

  it('takes a log scale of colours, and says what lies below it', () => {
    const { texts, notes } = draw(wave(3), { kind: 'heatmap', logY: true });
    expect(texts).toContain('10^−4');
    expect(notes).toMatch(/White cells lie below/);
  });

  it('is what a figure with too many groups points to', () => {
    const { panels, notes } = draw(wave(85), { by: 'town' });
    expect([panels.length, notes]).toEqual([
      43,
      'Only one in 2 of the 85 groups is drawn; the kind "heatmap" has all.',
    ]);
  });
});

describe('a flow diagram', () => {
  it('shows the model once, with indices', () => {
    const { description, notes, texts } = draw(models['seiv-age']);
    expect(notes).toBe(
      'The indices a and b run over age (0-4, 5-14, 15-49, 50+), and s and u over sex (f, m).',
    );
    expect(texts).toContain('Ia,s');
    for (const words of [
      'The compartments are S, E, I, V.',
      'From outside to V at rho * pi * born[s] (to 0-4).',
      'From I to I at ageing[a] * I[a][s] (a → a + 1).',
      '∑[b] contacts[a][b] * ∑[u] I[b][u].',
    ])
      expect(description.replaceAll('\u2009', ' ')).toContain(words);
  });

  it('keeps the label of births clear of the next box', () => {
    const cells = [0, 1].map((column) => ({ row: 0, column }));
    const { boxes, routes } = layOut(cells, [46, 46], [{ to: 0, width: 100, clearance: 14 }]);
    expect(boxes[1].left - (routes[0].label[0] + 50)).toBe(20);
  });

  it('marks travel, picks and moves', () => {
    const { description } = draw(GROUP_EVENTS);
    for (const words of [
      'From I to I at travel[i][j] * I[a][i] (i → j).',
      'From S to R at g[child] * S[child][i] (from child) and the event "campaign" (from 75+).',
      'From D to D at the event "birthday" (i → i + 1).',
    ])
      expect(description).toContain(words);
  });
});

it('keeps labels as text', () => {
  const [label] = AWKWARD_GROUPS.strata.a_b;
  expect(draw(AWKWARD_GROUPS).notes).toContain(label);
  expect(draw(simulate(AWKWARD_GROUPS), { kind: 'heatmap' }).texts).toContain(label);
});

it('ranks whole tables by their elasticities, and names the cells that are chosen', async () => {
  const model = models['seiv-age'];
  const analysis = analyze(model);
  const bars = (show) =>
    parts(draw(analysis, { kind: 'sensitivity', show }).root, 'y-ticks').flatMap(textsOf);
  expect(bars().filter((it) => it.startsWith('ageing'))).toEqual(['ageing']);
  expect(bars(['ageing[0-4]'])).toEqual(['ageing[0-4]']);
  const swept = await sweep(model, {
    vary: { 'born[f]': [0.4, 0.5] },
    measure: ['r0'],
    workers: 1,
  });
  expect(draw(swept).texts).toContain('born[f]');
});

it('sums the cells that a name in "show" picks', async () => {
  const show = ['X[old]', 'Y[old]', 'X[m][young]'];
  const [panel] = draw(run, { show, kind: 'lines' }).panels;
  expect(show.map((name) => startOf(panel, name))).toEqual([700, 120, 20]);
  expect(() => plot(run, { show: ['X[older]'] })).toThrow(/Unknown output/);
  const result = await ensemble(DECAY, { runs: 5, seed: 1, workers: 1, points: 5 });
  for (const kind of [undefined, 'lines']) {
    const { panels, notes } = draw(result, { show: ['X[old]'], kind });
    expect([startOf(panels[0], 'mean of X[old]'), panels[0].bands()]).toEqual([700, []]);
    expect(notes).toMatch(/mean alone/);
  }
  expect(() => plot(result, { show, kind: 'peak' })).toThrow(/"series"/);
});

it('draws the totals along a bifurcation, unless cells are chosen', () => {
  const result = bifurcation(
    {
      strata: { age: ['young', 'old'] },
      compartments: { S: { by: 'age', values: [100, 300] }, I: 0 },
      parameters: { beta: 1 },
      flows: [
        { from: 'S', to: 'I', rate: 'beta * S * sum(I) / 400' },
        { from: 'I', to: 'S', rate: 'I' },
      ],
      infected: ['I'],
    },
    { parameter: 'beta', min: 0.5, max: 2 },
  );
  const top = (panel, name) =>
    Math.max(
      ...panel
        .runs(`stable ${name}`)
        .flat()
        .map(([, y]) => y),
    );
  expect(draw(result).panels.map((it) => Math.round(top(it, 'I')))).toEqual([200]);
  const show = ['I[old]', 'I'];
  const { panels } = draw(result, { show });
  expect(show.map((name, k) => Math.round(top(panels[k], name)))).toEqual([150, 200]);
});

it('draws a complete family of series by group', () => {
  const series = ['incidence(2 * X)[old]', 'incidence(2 * X)[young]', 'X[f]', 'X[m]', 'Y[old]'];
  const chosen = simulate(DECAY, { series });
  const { panels, legend } = draw(chosen, { by: 'age' });
  expect([panels.length, legend]).toEqual([2, ['incidence(2 * X)']]);
  expect(startOf(draw(chosen, { by: 'sex' }).panels[1], 'X, sex m')).toBe(420);
  expect(draw(chosen, { kind: 'heatmap' }).panels).toHaveLength(2);
});
