// The measures that come from an analysis and not from a run.
import { defineModel, models, sweep } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { counted, deaths, flowModel, leakyVaccine } from '../analysis/models.js';
import { expectWithin } from '../support/checks.js';
import { expectRejection } from './support.js';

const seasonal = flowModel({ S: 1, E: 0, I: 0 }, { e: 0.8 }, 'E I', [
  'S > E: 0.4 * (1 + e * cos(2 * pi * t / 30)) * S * I',
  'E > I: 0.1 * E',
  'I > S: 0.2 * I',
]);

describe('endemic', () => {
  it('meets the closed forms of SIS on both sides of R0 = 1, on workers too', async () => {
    const measure = ['I', 'S / N', 'incidence(infection)', 'Rt'].map((it) => `endemic(${it})`);
    const options = { vary: { beta: [0.25, 0.5, 1, 2] }, measure: [...measure, 'final(I)'] };
    const result = await sweep(models.sis, { ...options, workers: 2 });
    expectWithin(
      measure.flatMap((name) => [...result.outputs[name]]),
      [0, 0, 50, 75, 1, 1, 0.5, 0.25, 0, 0, 25, 37.5, 0.5, 1, 1, 1],
      1e-9,
    );
    expect(result.warnings).toEqual([]);
    expect(await sweep(models.sis, { ...options, workers: 1 })).toEqual(result);
  });

  it('takes totals and cells', async () => {
    const model = defineModel({
      strata: { town: ['a', 'b'] },
      compartments: { S: 1, I: 0 },
      parameters: { beta: { by: 'town', values: [2, 4] } },
      flows: [
        { from: 'S', to: 'I', rate: 'beta * S * I' },
        { from: 'I', to: 'S', rate: 'I' },
      ],
      infected: ['I'],
    });
    const measure = ['endemic(I)', 'endemic(I[a])'];
    const { outputs } = await sweep(model, { vary: { 'beta[a]': [0.5, 2] }, measure });
    expectWithin([...outputs[measure[0]], ...outputs[measure[1]]], [0.75, 1.25, 0, 0.5], 1e-10);
  });

  it('is 0 for an outbreak that burns out, and warns of the other compartments', async () => {
    const vary = { mu: [0, 0.05] };
    const cases = await sweep(models.sir, { vary, measure: ['endemic(I)'] });
    expectWithin(cases.outputs['endemic(I)'], [0, 500 / 3], 1e-9);
    expect(cases.warnings).toEqual([]);
    const { warnings } = await sweep(models.sir, { vary, measure: ['endemic(R)'] });
    expect(warnings).toEqual([expect.stringMatching(/^1 of 2 points.*burns out/)]);
  });

  it('takes the stable one of a backward bifurcation, with a warning', async () => {
    const options = { vary: { beta: [3, 5] }, measure: ['endemic(I)'] };
    const { outputs, warnings } = await sweep(leakyVaccine, options);
    // At β = 5 the endemic states solve 3.75 I² − 2.575 I + 0.085 = 0.
    expectWithin(outputs['endemic(I)'], [0, (2.575 + Math.sqrt(2.575 ** 2 - 1.275)) / 7.5], 1e-10);
    expect(warnings).toEqual([expect.stringMatching(/beta = 5: The disease-free state is stable/)]);
  });

  it('takes an unstable one with a warning, at the order of the point', async () => {
    const model = flowModel({ S: 2, I: 1 }, { K: 4 }, 'I', [
      '> S: S * (1 - S / K)',
      'S > I: S * I / (1 + S)',
      'I >: 0.5 * I',
    ]);
    const options = { vary: { order: [0.5, 1] }, measure: ['endemic(I)'] };
    const { outputs, warnings } = await sweep(model, options);
    expectWithin(outputs['endemic(I)'], [1.5, 1.5], 1e-10);
    expect(warnings).toEqual([expect.stringMatching(/^1 of 2 .* order = 1: .*unstable/)]);
  });

  it('takes the strain that wins, and fails where the start decides', async () => {
    const strains = flowModel({ S: 1, I: 0, J: 0 }, { b: 2, k: 0 }, 'I J', [
      'S > I: 4 * S * I',
      'S > J: b * S * J',
      'I > S: I * (1 + k * J)',
      'J > S: J * (1 + k * I)',
    ]);
    const options = { vary: { k: [0, 50], b: [2, 4] }, measure: ['endemic(I)'] };
    const { outputs, failures } = await sweep(strains, options);
    expect([...outputs['endemic(I)']]).toEqual([expect.closeTo(0.75, 10), NaN, NaN, NaN]);
    expect(failures.map(({ message }) => /continuum|several/.exec(message)[0])).toEqual([
      'continuum',
      'several',
      'several',
    ]);
  });

  it('holds rates that depend on the time "at" one', async () => {
    const options = { vary: { e: [1] }, measure: ['endemic(S)'] };
    expectWithin(
      (await sweep(seasonal, { ...options, at: 0 })).outputs['endemic(S)'],
      [0.25],
      1e-10,
    );
    await expectRejection(sweep(seasonal, options), 'unsupported', /depend on the time/);
    await expectRejection(sweep(seasonal, { ...options, season: 30 }), 'invalid-option', /only on/);
  });

  const sir = flowModel(
    { S: 999, I: 1, R: 0 },
    { b: 0.02, alpha: 0 },
    'I',
    [
      '> S: b * N',
      'S > I: S * I / N / 2',
      'I > R: 0.1 * I',
      'I >: alpha * I',
      ...deaths('S I R', 0.02),
    ],
    { definitions: { N: 'S + I + R' } },
  );

  it('gives the shares of a population that grows or shrinks, and no count', async () => {
    const b = [0.01, 0.02, 0.03];
    const measure = ['endemic(I / N)', 'endemic(I)'];
    const { outputs, failures } = await sweep(sir, { vary: { b }, measure });
    expectWithin(
      outputs[measure[0]],
      b.map((it) => it / (it + 0.1) - 2 * it),
      1e-10,
    );
    expect(failures.map(({ index, measures }) => `${index} ${measures}`)).toEqual([
      '0 endemic(I)',
      '2 endemic(I)',
    ]);
    expect(failures[0].message).toMatch(/only its shares settle/);
  });

  it('gives them where the disease alone shrinks it, at order 1', async () => {
    const options = { vary: { alpha: [0.01] }, measure: ['endemic(I / N)', 'final(I / N)'] };
    const { outputs } = await sweep(sir, { ...options, until: 2000 });
    expectWithin(outputs['endemic(I / N)'], [...outputs['final(I / N)']], 1e-6);
    const fractional = { ...options, measure: ['endemic(I / N)'], order: 0.9 };
    await expectRejection(sweep(sir, fractional), 'unsupported', /only at order 1/);
  });

  it('refuses a share of a population that dies out', async () => {
    const model = flowModel({ S: 9, I: 1 }, {}, 'I', ['S > I: S * I', ...deaths('S I', 1)]);
    const options = { vary: { I: [1] }, measure: ['endemic(S / (S + I))'] };
    await expectRejection(sweep(model, options), 'unsupported', /end up empty/);
  });

  it('warns that a dead end keeps the cases of an outbreak', async () => {
    const model = flowModel({ S: 9, I: 1, C: 0 }, {}, 'I C', [
      'S > I: S * I / (S + I + C)',
      'I > C: I / 2',
    ]);
    const { warnings } = await sweep(model, { vary: { I: [1] }, measure: ['endemic(C)'] });
    expect(warnings).toEqual([expect.stringMatching(/burns out/)]);
  });

  it('claims no stable disease-free state under incidence in √I', async () => {
    const model = flowModel({ S: 1, I: 1 }, {}, 'I', ['S > I: S * sqrt(I)', 'I > S: I']);
    const { outputs, warnings } = await sweep(model, { vary: { I: [1] }, measure: ['endemic(I)'] });
    expectWithin(outputs['endemic(I)'], [1], 1e-10);
    expect(warnings).toEqual([]);
  });

  it('refuses what never comes to rest', async () => {
    const measured = (model, it) => sweep(model, { vary: { I: [1] }, measure: ['r0', it] });
    await expectRejection(measured(counted, 'endemic(D)'), 'unsupported', /D keeps changing/);
    await expectRejection(measured(counted, 'endemic(t * I)'), 'unsupported', /t keeps changing/);
    const endless = flowModel({ S: 1, I: 1 }, {}, 'I', [
      '> S: 1',
      '> I: 2 * I',
      ...deaths('S I', 1),
    ]);
    await expectRejection(measured(endless, 'endemic(I)'), 'unsupported', /grow without limit/);
  });
});

it('r0 with a season is the seasonal one, at order 1 alone', async () => {
  const options = { vary: { order: [1, 0.9], e: [0, 0.8] }, measure: ['r0'], season: 30 };
  const { outputs, failures } = await sweep(seasonal, { ...options, workers: 2 });
  expectWithin(outputs.r0.slice(0, 3), [2, 1.8990958, 2], 1e-7);
  expect(failures).toMatchObject([{ index: 3, message: expect.stringMatching(/below order 1/) }]);
  await expectRejection(sweep(seasonal, { ...options, at: 0 }), 'invalid-option', /Leave one/);
});
