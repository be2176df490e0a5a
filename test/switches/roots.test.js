import { simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { ADAPTIVE, sir, vaccinated } from '../support/epidemics.js';
import { gamma } from '../support/plain-solvers.js';
import { scalar } from '../support/random-models.js';

const last = (model, name, options) => simulate(model, options).series[name].at(-1);

describe.each(ADAPTIVE)('%s', (method) => {
  it.each([2, 501])('finds a window of the state, with %d outputs', (points) => {
    const model = vaccinated('if(100000 < R < 105000, 0.1 * S, 0)');
    expectWithin(last(model, 'V', { method, until: 365, points }), 22329.7, 0.005);
  });

  it('finds a switch early in a step', () => {
    const model = sir({ contact: 'if(R > 70000, 0.15, 0.3)' });
    expectWithin(last(model, 'I', { method, until: 200 }), 309.4856, 5e-5);
  });

  it('finds two crossings within one step', () => {
    // x = 1 − (t − 50)² / 2500 is a parabola, which one step follows exactly.
    const model = {
      compartments: { x: 0, y: 0, u: 0 },
      equations: { x: '(50 - u) / 1250', y: 'x > 1 - 1e-6', u: 1 },
    };
    expectWithin(last(model, 'y', { method, until: 100, points: 2 }), 0.1, 1e-8);
  });

  it.each([
    ['min(x, 2)', 2 + 2 * 3.5],
    ['max(x, 2)', 4 + (5.5 ** 2 - 4) / 2],
    ['abs(x - 2)', 2 + 3.5 ** 2 / 2],
    ['floor(x)', 10 + 2.5],
    ['ceil(x)', 15 + 3],
    ['mod(x, 2)', 4 + 1.5 ** 2 / 2],
    ['x > 1 && !(x > 2) || x >= 5', 1.5],
    ['if(x > 2, sqrt(x - 2), 0)', (2 / 3) * 3.5 ** 1.5],
    ['if(x < 2, sqrt(2 - x), 0)', (2 / 3) * 2 ** 1.5],
    ['x > if(x > 3, 4, 1)', 3.5],
  ])('integrates %s along x = t', (rate, exact) => {
    const model = { compartments: { x: 0, y: 0 }, equations: { x: 1, y: rate } };
    expectWithin(last(model, 'y', { method, until: 5.5 }), exact, 2e-7);
  });

  it('steps over no pulse of tanh', () => {
    const pulse = '0.01 * (1 + tanh(1000 * (cos(2 * pi * (t - 100) / 365) - 0.99)))';
    const model = scalar(`40 - 4e-5 * y - ${pulse} * y`, 1e6);
    expectWithin(last(model, 'y', { method, until: 18250 }), 46073.45, 0.005);
  });

  it.each([
    ['1 / (1 + (1000 * (t - 700))^2)', (Math.atan(3e5) + Math.atan(7e5)) / 1000],
    ['1 / cosh(min(abs(50 * (t - 700)), 500))', Math.PI / 50],
    ['tanh(100 * (t - 700)) - tanh(100 * (t - 700.5))', 1],
    [
      '1 / (1 + exp(min(200 * (700 - t), 500))) - 1 / (1 + exp(min(200 * (700.25 - t), 500)))',
      0.25,
    ],
    ['max(0, 1 - abs(t - 700) / 0.01)', 0.01],
    ['2^(-(20 * (t - 700))^2)', Math.sqrt(Math.PI / Math.LN2) / 20],
  ])('steps over no pulse %s', (rate, area) => {
    expectWithin(last(scalar(rate, 0), 'y', { method, until: 1000, points: 2 }) / area, 1, 1e-6);
  });

  const seasonal = (c) => ({
    compartments: { S: 1e6, E: 1, I: 1 },
    definitions: { c, infection: '3 * c * S * I / 1e6' },
    equations: { S: '5e-5 * (1e6 - S) - infection', E: 'infection - 24 * E', I: '24*E - 0.2*I' },
  });

  it.each([
    ['if(mod(t, 365) < 255, 1.15, 0.65)', 13218.63],
    ['0.8 + 0.4 * abs(mod(t, 60) - 30) / 30', 128.58],
  ])('keeps the digits of a deep trough under %s', (c, expected) => {
    const { series, warnings } = simulate(seasonal(c), { method, until: 2790 });
    expectWithin(series.I.at(-1), expected, 0.005);
    expect(Math.min(...series.I)).toBeLessThan(1e-30);
    expect(warnings).toEqual([]);
  });

  it('warns of a trough that is too deep to follow', () => {
    const model = {
      compartments: { S: 1 - 1e-6, I: 1e-6 },
      equations: { S: '0.0125 * (1 - S) - 400 * S * I', I: '400 * S * I - 120.0125 * I' },
    };
    const { warnings } = simulate(model, { method, until: 147 });
    expect(warnings.join()).toMatch(/I fell below what can be followed/);
  });

  it.each([1e-6, 1e-12])('warns of a trough below the atol %d, when a schedule ends it', (atol) => {
    const model = sir({
      contact: 'beta',
      parameters: { beta: { times: [0, 500], values: [0, 0.3] } },
    });
    const { warnings } = simulate(model, { method, atol, times: [500, 1000] });
    expect(warnings.join()).toMatch(/I fell below what can be followed/);
  });

  it('takes a rate that is steep but finite for no singularity', () => {
    const model = scalar('1e5 * sqrt(max(0, 1 - (100 * (t - 500.3))^2))', 0);
    const { series, warnings } = simulate(model, { method, until: 1000 });
    expectWithin(series.y.at(-1), 500 * Math.PI, 1e-3);
    expect(warnings).toEqual([]);
  });

  it('follows a rate that is infinite at t = 0, and warns of one that rounding hides', () => {
    const run = simulate(scalar('-0.3 * t^(-0.8) * y'), { method, until: 2 });
    expectWithin(run.series.y.at(-1), Math.exp(-1.5 * 2 ** 0.2), 2e-7);
    expect(run.warnings).toEqual([]);
    const late = simulate(scalar('-0.2 * (t - 2020)^(-0.8) * y'), {
      method,
      from: 2020,
      until: 2022,
    });
    expect(late.warnings.join()).toMatch(/infinite, or nearly so, at t = 2020/);
  });
});

describe('below order 1', () => {
  it('a window of the state is found', () => {
    const model = vaccinated('if(100000 < R < 105000, 0.1 * S, 0)');
    expectWithin(last(model, 'V', { order: 0.9, until: 365 }), 14867, 0.5);
  });

  it('a compartment of order 1 switches on a fractional one', () => {
    const model = {
      compartments: { S: 999990, I: 10, D: 0 },
      equations: {
        S: '-0.3 * S * I / 1e6',
        I: '0.3 * S * I / 1e6 - 0.1 * I',
        D: 'if(I > 215000, 0.004, 0.001) * I',
      },
    };
    expectWithin(last(model, 'D', { order: { S: 0.9, I: 0.9 }, until: 200 }), 31220.9, 0.05);
  });

  it.each([0.2, 0.6, 0.95])('a staircase adds a ramp at each stair, at order %d', (order) => {
    const ramp = (time) => Math.max(time, 0) ** order / gamma(order + 1);
    const timeOf = (x) => (x * gamma(order + 1)) ** (1 / order);
    const model = { compartments: { x: 0, y: 0 }, equations: { x: 1, y: 'floor(x)' } };
    const until = timeOf(3.5);
    const exact = [1, 2, 3].reduce((sum, stair) => sum + ramp(until - timeOf(stair)), 0);
    expectWithin(last(model, 'y', { order, until }), exact, 1e-7);
  });
});
