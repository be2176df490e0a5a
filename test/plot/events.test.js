import { ensemble, fit, models, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { HOSTILE, named, parts, readFigure, runOf, textOf, textsOf, upTo } from './read-svg.js';

const runWith = (events, rest) => runOf(upTo(100), { I: (t) => t }, { events, ...rest });
const timesOf = (panel, name) => panel.runs(name).map(([[t]]) => t);
const labelsOf = ({ node }) => parts(node, 'events').flatMap(textsOf);

/** y = exp(−kt), to which "pulse" adds 1 at t = 2 and "refill" 1 each time that it falls to 1/2. */
const decay = (...events) => ({
  compartments: { y: 1 },
  parameters: { k: 0.25 },
  flows: [{ from: 'y', rate: 'k * y' }],
  events,
  until: 5,
});
const pulse = { name: 'pulse', at: 2, set: { y: 'y + 1' } };
const refill = { name: 'refill', when: 'y < 0.5', set: { y: 'y + 1' } };

describe('events', () => {
  it('are marked where they fire, under names that stay text', () => {
    const figure = readFigure(plot(simulate(decay({ ...refill, name: HOSTILE }))));
    expectWithin(timesOf(figure.panels[0], HOSTILE), [4 * Math.LN2], 1e-3);
    expect(labelsOf(figure.panels[0])[0]).toMatch(/^<\/title>/);
    expect(figure.description).toMatch('at t = 2.77259.');
  });

  it('have names that never overlap, and a note for the rest', () => {
    const events = upTo(9).map((i) => ({ name: `step ${i}`, t: i * i }));
    const { panels, notes } = readFigure(plot(runWith(events)));
    for (const { name, t } of events) {
      expectWithin(timesOf(panels[0], name), [t], 0.01);
      expect(notes).toMatch(`${name} at t = ${t}`);
    }
    const starts = named(parts(panels[0].node, 'events')[0], 'text')
      .map((it) => Number(it.x) - (it['text-anchor'] ? 31 : 0))
      .sort((a, b) => a - b);
    expect(starts.length).toBeGreaterThan(5);
    starts.slice(1).forEach((x, i) => expect(x - starts[i]).toBeGreaterThan(31));
  });

  it('shrink to ticks when there are thousands, beside a rare one that keeps its line', () => {
    const doses = upTo(4999).map((i) => ({ name: 'dose', t: i / 50 }));
    const svg = plot(runWith([...doses, { name: 'lockdown', t: 100 }]));
    const { panels, notes } = readFigure(svg);
    const lowest = (name) =>
      Math.min(...panels[0].runs(name).flatMap((it) => it.map(([, y]) => y)));
    expect(lowest('dose')).toBeGreaterThan(100);
    expectWithin(lowest('lockdown'), 0, 0.01);
    expect(labelsOf(panels[0]).sort()).toEqual(['dose', 'lockdown']);
    expect(notes).toMatch('dose 5000 times from t = 0 to 99.98');
    expect(svg.length).toBeLessThan(30_000);
  });

  it('leave the time axis alone if they lie off it', () => {
    const events = [0, 10].map((t) => ({ name: 'e', t }));
    const [panel] = readFigure(plot(runWith(events), { logX: true }), { logX: true }).panels;
    expectWithin(timesOf(panel, 'e'), [10], 0.01);
    const late = simulate(decay(pulse), { times: [3, 4, 5] });
    expect(timesOf(readFigure(plot(late)).panels[0], 'pulse')).toEqual([]);
  });

  it('are marked once if runs share them, and else in the colour of each run', () => {
    const model = decay({ ...pulse, at: 4.5 }, refill);
    const runs = [0.25, 0.5].map((k) => simulate(model, { parameters: { k }, until: 4.6 }));
    const [panel] = readFigure(plot(runs, { labels: ['slow', 'fast'] })).panels;
    expectWithin(timesOf(panel, 'pulse'), [4.5], 1e-3);
    expectWithin(timesOf(panel, 'refill (slow)'), [4 * Math.LN2], 1e-3);
    expectWithin(timesOf(panel, 'refill (fast)'), [2 * Math.LN2, 2 * Math.log(6)], 1e-3);
    expect(panel.paths('refill (fast)')[0].stroke).toBe(panel.paths('fast')[0].stroke);
  });

  it('are marked in every figure over time of an ensemble and of a fit', async () => {
    const random = await ensemble(decay(pulse), { runs: 20, seed: 1 });
    const data = { t: [1, 3, 4], y: [0.8, 1.25, 1] };
    const fitted = await fit(decay(pulse), data, { observe: { y: 'y' }, estimate: ['k'] });
    const figures = [
      ...['panels', 'lines', 'extinction'].map((kind) => plot(random, { kind })),
      ...['fit', 'residuals'].map((kind) => plot(fitted, { kind })),
    ];
    for (const panel of figures.flatMap((svg) => readFigure(svg).panels)) {
      expectWithin(timesOf(panel, 'pulse'), [2], 1e-3);
    }
  });
});

describe('derived series', () => {
  it('give Rt an axis of its own, even beside small counts', () => {
    const series = ['incidence(infection)', 'Rt'];
    const { panels } = readFigure(plot(simulate(models.sir, { series, points: 161 })));
    expect(panels.map(({ texts }, i) => texts.includes(series[i]))).toEqual([true, true]);
    expectWithin(panels[1].runs('Rt')[0][0][1], 3 * 0.999, 0.01);
  });

  it('are not called compartments', async () => {
    const options = { series: { share: 'I / N', half: 'S / N / 2' } };
    const random = await ensemble(models.sir, { ...options, runs: 5, seed: 1 });
    const figures = ['lines', 'peak', 'final'].map((kind) => plot(random, { kind }));
    for (const svg of [plot(simulate(models.sir, options)), ...figures]) {
      expect(textOf(readFigure(svg).root)).not.toMatch(/compartment|size/i);
    }
  });
});
