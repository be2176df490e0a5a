// The expected values were computed apart from this project, with SciPy, mpmath and closed forms.
import { analyze, models } from 'epifrac';
import katex from 'katex';
import { expect, test } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { expectRelative, formulaValue, verdicts } from './checks.js';

const stateOf = ({ state }) => Object.values(state);
const parts = ({ eigenvalues }) => eigenvalues.flatMap(({ re, im }) => [re, im]);
const real = (...values) => values.flatMap((re) => [re, 0]);

test('MSEICR', () => {
  const analysis = analyze(models.mseicr);
  const [free] = analysis.equilibria;
  expectWithin(analysis.r0, 0.6011242818, 1e-10);
  expect(verdicts(analysis)).toEqual(['disease-free stable']);
  expectWithin(stateOf(free), [0.0889705882, 0.7830938112, 0, 0, 0, 0.1279356006], 1e-10);
  expectWithin(
    parts(free),
    real(-0.0121, -0.0136, -0.0841813792, -0.2892355734, -0.7121, -1.1978830474),
    1e-10,
  );
  expect(analysis).toMatchObject({ order: 0.8, name: 'MSEICR', timeUnit: 'year', warnings: [] });
  expect(analysis.r0Formula.text).toBe(
    'rho * eta1 * S / ((eta1 + beta) * (eta2 + beta)) * (1 + theta * eta2 * p / (u2 + eta3 + beta))',
  );
});

test('MSEICR with more transmission', () => {
  const analysis = analyze(models.mseicr, { parameters: { rho: 2 } });
  expect(verdicts(analysis)).toEqual(['disease-free unstable', 'endemic stable']);
  const expected = [
    0.088970588235, 0.325678829997, 0.171752493871, 0.126895082284, 0.069011601514, 0.217691404098,
  ];
  expectWithin(stateOf(analysis.equilibria[1]), expected, 1e-12);
});

test('SEIV, in millions', () => {
  const analysis = analyze(models.seiv);
  const [free, endemic] = analysis.equilibria;
  expectWithin(analysis.r0, 8.1321946449, 1e-10);
  expect(verdicts(analysis)).toEqual(['disease-free unstable', 'endemic stable']);
  expectWithin(stateOf(free), [2323486.8133, 0, 0, 11111.0623], 1e-4);
  expectWithin(free.eigenvalues[0].re, 0.4649653173, 1e-10);
  expectWithin(stateOf(endemic), [285714.609, 329257.65883, 783862.82144, 935762.7863], 1e-5);
  const spiral = [-0.2121764877, 0.213879765, -0.2121764877, -0.213879765];
  expectWithin(parts(endemic), [-0.001318, 0, ...spiral, -0.7487800892, 0], 1e-10);
  expect(analysis.r0Formula.latex).toBe(
    String.raw`\frac{\beta \, \sigma \, S^{*}}{\left(\sigma + \mu\right) \, \left(\gamma + \mu\right)}`,
  );
});

test('SEICR counts infected births', () => {
  const { r0, equilibria, notes } = analyze(models.seicr);
  expectWithin(r0, 3.1682068295, 1e-10);
  expectWithin(equilibria[0].state.S, 0.0990990991, 1e-10);
  const expected = [0.031231800262, 0.013525175866, 0.009992741682, 0.005888084427, 0.939362197764];
  expectWithin(stateOf(equilibria[1]), expected, 1e-12);
  expect(notes.join()).toMatch(/counts birth → C as a new infection/);
});

test("malaria has both Macdonald's number and its square root", () => {
  const { r0, typeReproduction, equilibria, nextGeneration } = analyze(models.malaria);
  expectWithin(r0, 4.74152, 1e-6);
  expectWithin(Object.values(typeReproduction), [22.482014, 22.482014], 1e-6);
  const { Ih, Iv } = equilibria[1].state;
  expectWithin([Ih / 1000, Iv / 5000], [0.895755, 0.573312], 1e-6);
  expectRelative(nextGeneration.F.flat(), [0, 0.15, 0.75, 0]);
  expectRelative(nextGeneration.V.flat(), [0.05004, 0, 0, 0.1]);
  expectRelative(nextGeneration.K.flat(), [0, 1.5, 0.75 / 0.05004, 0]);
});

test('SIS sets its conserved total aside', () => {
  const analysis = analyze(models.sis);
  expectRelative([analysis.r0, analysis.outbreakProbability], [2, 0.75]);
  expect(verdicts(analysis)).toEqual(['disease-free unstable', 'endemic stable']);
  const [, endemic] = analysis.equilibria;
  expectRelative(endemic.state, [50, 50]);
  expectRelative(endemic.jacobian.flat(), [-0.25, 0.25, 0.25, -0.25]);
  expectRelative(endemic.characteristicPolynomial, [1, 0.5, 0]);
  expect(endemic).toMatchObject({ setAside: 1, isolated: true, criticalOrder: 2 });
});

test.each(['sir', 'seir'])('closed %s returns its first case to S', (name) => {
  const { r0, diseaseFree, notes, equilibria, outbreakProbability } = analyze(models[name]);
  expectRelative([r0, outbreakProbability], [3, 2 / 3]);
  expect(diseaseFree).toMatchObject({ state: { S: 1000, I: 0, R: 0 }, unique: false });
  expect(notes[0]).toMatch(/not unique/);
  expect(equilibria).toMatchObject([{ stability: 'unstable', isolated: false }]);
});

const unstratified = Object.keys(models).filter((name) => !models[name].strata);

test.each(unstratified)('the result for %s is plain data, with a formula for R0', (name) => {
  const analysis = analyze(models[name]);
  expect(structuredClone(analysis)).toEqual(analysis);
  expectRelative(formulaValue(models[name], analysis), analysis.r0);
  expect(katex.renderToString(analysis.r0Formula.latex, { strict: 'error' })).toContain('mfrac');
});
