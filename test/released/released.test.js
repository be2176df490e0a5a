// Every file in fixtures/ was written by release 0.1.0, and must never be made anew. The curves of
// fit.json keep only each hundredth point.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensemble, formatModel, mergeEnsembles, parseModel, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readLink } from '../../src/playground/link.ts';
import { readFigure } from '../plot/read-svg.js';
import { expectWithin, relativeDistance } from '../support/checks.js';
import { epifrac, parseCsv, ROOT } from '../support/command.js';

const cwd = join(ROOT, 'test/released/fixtures');
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const saved = (name) => JSON.parse(read(name));

describe('a model whose own names have since gained a meaning', () => {
  it.each([
    ['flows.yaml', 'flows.run.json'],
    ['equations.json', 'equations.run.json'],
  ])('%s opens whole, and runs as it did', (file, result) => {
    const model = parseModel(read(file));
    const { parameters, ...rest } = parse(read(file));
    expect(rest.version).toBe(1);
    const long = Object.entries(parameters).map(([name, value]) => [
      name,
      typeof value === 'object' ? value : { value },
    ]);
    expect(model).toEqual({ ...rest, parameters: Object.fromEntries(long) });

    const [now, then] = [simulate(model, { points: 7 }), saved(result)];
    expect([[...now.t], now.order, now.warnings]).toEqual([then.t, then.order, then.warnings]);
    expect(Object.keys(now.series)).toEqual(Object.keys(then.series));
    expect(relativeDistance(now, then)).toBeLessThan(1e-7);
  });

  it('is written as it was', () => {
    expect(formatModel(parseModel(read('flows.yaml')))).toBe(read('flows.yaml'));
  });

  it('keeps its own meanings in a series', () => {
    const series = ['Rt', 'order', 'sum', 'incidence'];
    const run = simulate(parseModel(read('flows.yaml')), { points: 7, series });
    expectWithin(run.series.Rt, saved('flows.run.json').series.Rt, 1e-5);
    const starts = series.map((name) => run.series[name][0]);
    expectWithin(starts, [0, 0.4, 203, (0.4 * 0.9 * 5 * 198) / 203], 1e-12);
  });
});

it.each([
  ['flows.gillespie.csv', 'simulate flows.yaml --points 4 --method gillespie --seed 1'],
  ['flows.orders.csv', 'simulate flows.yaml --points 4 --order 0.5,1 --method gl --step 0.5'],
  ['flows.ensemble.csv', 'ensemble flows.yaml --points 3 --seed 1 --runs 8 --quantiles 0,0.5,1'],
])('the command writes %s byte for byte', (file, line) => {
  expect(epifrac(line, { cwd }).stdout).toBe(read(file));
});

it('a link opens with every setting, and gives the same path', async () => {
  const settings = await readLink(read('link.txt').trim());
  expect(settings).toEqual({
    model: read('flows.yaml'),
    view: 'stochastic',
    parameters: { order: 0.5 },
    initial: { events: 3 },
    order: 0.9,
    until: 25,
    orders: [0.6, 1],
    method: 'gillespie',
    step: 0.1,
    runs: 1,
    seed: 7,
    logTime: false,
    logValues: true,
    hidden: ['Rt'],
  });
  const { model, parameters, initial, until, method, seed } = settings;
  const run = simulate(parseModel(model), { parameters, initial, until, method, seed, points: 4 });
  expect([...run.series.events]).toEqual(parseCsv(read('link.csv')).rows.map((row) => row[2]));
});

it('a part of an ensemble merges with one that is made now', async () => {
  const options = { points: 3, seed: 1, firstRun: 4, runs: 4, quantiles: [0, 0.5, 1] };
  const parts = [saved('part.json'), await ensemble(parseModel(read('flows.yaml')), options)];
  const { header, rows } = parseCsv(read('flows.ensemble.csv'));
  const column = (name) => rows.map((row) => row[header.indexOf(name)]);
  for (const merged of [mergeEnsembles(parts), mergeEnsembles(parts.toReversed())]) {
    expect([merged.runs, merged.events]).toEqual([8, []]);
    expectWithin(merged.mean.events, column('events_mean'), 1e-12);
    expectWithin(merged.sd.Rt, column('Rt_sd'), 1e-12);
    expect([...merged.quantiles[0.5].S]).toEqual(column('S_q0.5'));
  }
});

it.each([
  ['flows.run.json', { kind: 'lines' }, 'S', (run) => run.series.S],
  ['part.json', {}, 'mean of S', (part) => part.mean.S],
  ['fit.json', {}, 'fitted ill', (fit) => fit.observations.ill.curve.values],
])('%s plots, without "kind" or "events"', (file, options, curve, valuesOf) => {
  const result = saved(file);
  expect([result.kind, result.events]).toEqual([undefined, undefined]);
  expect(plot(result)).not.toMatch('Events');
  const [points] = readFigure(plot(result, options)).panels[0].runs(curve);
  expectWithin(points.at(-1)[1], valuesOf(result).at(-1), 0.1);
});
