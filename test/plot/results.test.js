import {
  analyze,
  bifurcation,
  defineModel,
  distribution,
  ensemble,
  fit,
  models,
  persistence,
  sweep,
  threshold,
} from 'epifrac';
import { plot } from 'epifrac/plot';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { highest, HOSTILE, lowest, named, numbersIn, parts, readFigure } from './read-svg.js';

const draw = (result, options) => readFigure(plot(result, options), options);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const hostile = (model) => defineModel({ ...model, name: HOSTILE, timeUnit: HOSTILE });

/** Each of 40 dies at rate 1, so that the number left is binomial with the chance exp(−t). */
const deaths = hostile({
  compartments: { I: 40 },
  flows: [{ from: 'I', rate: 'I' }],
  infected: ['I'],
  until: Math.LN2,
});
const binomial = (k) => (k === 0 ? 0.5 ** 40 : (binomial(k - 1) * (41 - k)) / k);
const decay = hostile({
  compartments: { y: 8 },
  parameters: { k: 1 },
  equations: { y: '-k * y' },
  until: 3,
});
const [sir, sis] = [models.sir, models.sis].map(hostile);
const data = { day: [0, 1, 2, 3, 4], [HOSTILE]: [8.1, 3.9, 2.1, 0.9, 0.5] };
const grid = (vary, measure = ['r0']) => sweep(sir, { vary, measure, workers: 1 });

const results = {
  ensemble: await ensemble(deaths, { runs: 4000, seed: 1, points: 21, workers: 1 }),
  distribution: distribution(deaths, { points: 21 }),
  persistence: persistence(sis),
  fit: await fit(decay, data, { observe: { [HOSTILE]: 'y' }, estimate: ['k'], profile: true }),
  line: await grid({ beta: [0.5, 0.05, 0.2], gamma: [0.1, 0.2] }),
  map: await grid({ beta: { min: 0.1, max: 1 }, gamma: { min: 0.15, max: 0.6, points: 7 } }),
  samples: await sweep(sir, {
    vary: { beta: { min: 0.1, max: 1 }, gamma: { min: 0.1, max: 0.5 } },
    samples: 40,
    measure: ['r0'],
    workers: 1,
  }),
  analysis: analyze(sis, { order: 0.6 }),
  bifurcation: bifurcation(sis, { parameter: 'beta' }),
  threshold: threshold(sis, { parameter: 'beta' }),
};

const KINDS = {
  ensemble: 'panels lines extinction peak peak-time final',
  distribution: 'heatmap panels lines extinction final',
  persistence: 'quasi-stationary',
  fit: 'fit residuals profiles',
  line: 'lines heatmap scatter',
  map: 'heatmap lines scatter',
  samples: 'prcc scatter',
  analysis: 'summary eigenvalues sensitivity',
  bifurcation: 'branches',
  threshold: 'threshold',
};

it.each(Object.entries(KINDS))('%s has the figures %s, on a phone too', (name, words) => {
  const kinds = words.split(' ');
  expectError(
    () => plot(results[name], { kind: '?' }),
    'invalid-option',
    new RegExp(`are ${kinds.join(', ')}\\.`),
  );
  expect(plot(structuredClone(results[name]))).toBe(plot(results[name], { kind: kinds[0] }));
  for (const kind of kinds) {
    for (const width of [320, 720])
      expect(draw(results[name], { kind, width }).title).toContain(HOSTILE);
  }
});

describe.each(['ensemble', 'distribution'])('the %s of a pure death process', (name) => {
  it('has bands at the binomial quantiles', () => {
    const { panels, legend } = draw(results[name], { kind: 'panels' });
    expect(legend).toEqual(['mean', 'median', '25–75%', '2.5–97.5%']);
    const ends = panels[0]
      .bands()
      .flatMap((outline) => outline.filter(([t]) => t > 0.69).map(([, y]) => y));
    expectWithin(ends, [26, 14, 22, 18], 0.02);
    for (const [t, y] of panels[0].runs('mean of I')[0]) expectWithin(y, 40 * Math.exp(-t), 0.2);
  });

  it('ends in a binomial histogram', () => {
    const columns = draw(results[name], { kind: 'final' }).panels[0].blocks('I');
    expectWithin(sum(columns.map((column) => column[3])), 1, 0.002);
    for (const [left, , right, height] of columns) {
      expectWithin(
        height,
        binomial(Math.round((left + right) / 2)),
        name === 'ensemble' ? 0.02 : 1e-4,
      );
    }
  });
});

it('puts the darkest cells of a distribution along its mean', () => {
  const [panel] = draw(results.distribution).panels;
  const cells = named(parts(panel.node, 'cells')[0], 'path').flatMap(({ d }) =>
    d.split('M').slice(1).map(numbersIn),
  );
  const darkest = cells.findLast(([, , right]) => panel.x(right) > 0.69);
  expectWithin(panel.y((darkest[1] + darkest[3]) / 2), 20, 1.01);
});

it('falls back on the mean ± sd without quantiles or probabilities', async () => {
  const bare = [
    distribution(deaths, { probabilities: false }),
    await ensemble(deaths, { runs: 4000, seed: 1, points: 21, quantiles: [], workers: 1 }),
  ];
  for (const result of bare) {
    const { legend, panels } = draw(result);
    expect(legend).toEqual(['mean', 'mean ± sd']);
    expectWithin(lowest(panels[0].bands()[0])[1], 20 - Math.sqrt(10), 0.2);
  }
});

it('draws the quasi-stationary distribution of SIS around its endemic level', () => {
  const { panels, notes } = draw(results.persistence);
  const tops = panels[0].blocks('I').map(([left, , right, height]) => [(left + right) / 2, height]);
  expectWithin(highest(tops)[0], 50, 1.01);
  expect(notes).toMatch(/mean time to extinction is 1\.89 × 10⁸/);
});

it('draws a fit over its data', () => {
  const { panels, notes } = draw(results.fit);
  const { value } = results.fit.estimates.k;
  expectWithin(
    panels[0].dots(`observed ${HOSTILE}`).flat(),
    data.day.flatMap((t) => [t, data[HOSTILE][t]]),
    0.005,
  );
  for (const [t, y] of panels[0].runs(`fitted ${HOSTILE}`)[0])
    expectWithin(y, 8 * Math.exp(-value * t), 0.005);
  expect(notes).toContain(`k = ${Number(value.toPrecision(4))} (`);
});

describe('a sweep of R0 = β / γ', () => {
  it('has a sorted line for each value of the second name', () => {
    const { panels, legend } = draw(results.line);
    expect(legend).toEqual(['γ = 0.1', 'γ = 0.2']);
    expectWithin(panels[0].runs('r0').flat(2), [0.05, 0.5, 0.5, 5, 0.05, 0.25, 0.5, 2.5], 0.002);
  });

  it('has the contour R0 = 1 on β = γ', () => {
    const [panel] = draw(results.map).panels;
    const pieces = named(panel.node, 'path')
      .find((path) => path['stroke-width'] === '1.5')
      .d.split('M')
      .slice(1);
    expect(pieces.length).toBeGreaterThan(6);
    for (const [x, y] of pieces.map(numbersIn)) expectWithin(panel.x(x), panel.y(y), 0.01);
  });

  it('has a bar for each correlation', () => {
    const [panel] = draw(results.samples).panels;
    for (const [name, value] of Object.entries(results.samples.prcc.r0))
      expectWithin(panel.blocks(name)[0][2], value, 0.001);
  });

  it('says that points failed', async () => {
    expect(draw(await grid({ gamma: [0, 0.1, 0.2] })).notes).toMatch(
      /1 point with no finite value \(r0\)/,
    );
  });
});

describe('an analysis', () => {
  // The eigenvalues are 1 ± 2i, whose argument is 0.705 π/2.
  const spiral = {
    compartments: { x: 1, y: 1 },
    equations: { x: '(x - 5) - 2 * (y - 5)', y: '2 * (x - 5) + (y - 5)' },
  };

  it.each([
    [0.2, 'stable'],
    [0.7, 'stable'],
    [0.71, 'unstable'],
    [1, 'unstable'],
  ])('at order %d has eigenvalues that are %s', (order, verdict) => {
    const [panel] = draw(analyze(spiral, { order })).panels;
    expect(panel.paths(`${verdict} eigenvalue`).length).toBe(1);
    if (verdict === 'stable')
      expectWithin(
        panel.dots('stable eigenvalue').flatMap(([re, im]) => [re, Math.abs(im)]),
        [1, 2, 1, 2],
        0.002,
      );
    const [[, [re, im]]] = panel.runs('unstable sector');
    expectWithin(Math.atan2(im, re), (order * Math.PI) / 2, 0.002);
  });

  it('draws no sector for mixed orders', () => {
    const { panels, notes } = draw(analyze(spiral, { order: [0.5, 0.9] }));
    expect(panels[0].paths('unstable sector')).toEqual([]);
    expect(notes).toMatch(/mixed orders/);
  });

  it('has the elasticities of β / (γ + d)', () => {
    const [panel] = draw(results.analysis, { kind: 'sensitivity' }).panels;
    expectWithin(
      ['beta', 'gamma', 'd'].map((name) => panel.blocks(name)[0][2]),
      [1, -0.5, -0.5],
      0.001,
    );
  });

  it('gives the reason when it has nothing to draw', () => {
    expectError(
      () => plot(analyze({ compartments: { x: 1 }, equations: { x: 'sin(t) - x' } })),
      'unsupported',
      /time/,
    );
  });
});

it('draws the transcritical bifurcation of SIS', () => {
  const [panel] = draw(results.bifurcation).panels;
  for (const [beta, I] of panel.runs('stable I').flat())
    expectWithin(I, Math.max(0, 100 * (1 - 0.5 / beta)), 0.1);
  expectWithin(
    panel
      .runs('unstable I')
      .flat()
      .map(([beta]) => beta)
      .sort()
      .filter((_, i, all) => i === 0 || i === all.length - 1),
    [0.5, 4],
    0.002,
  );
  expectWithin(panel.dots('branch point')[0], [0.5, 0], 0.02);
});

it('draws the side of a threshold on which R0 is below 1', () => {
  const [[from, , to]] = draw(results.threshold).panels[0].blocks('R0 below the target');
  expectWithin([from, to], [0, 0.5], 0.002);
  expect(draw(threshold(sis, { parameter: 'beta', min: 1, max: 2 })).notes).toMatch(/nowhere/);
});
