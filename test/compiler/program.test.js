import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { defineModel, systemOf } from '../../src/model/define.ts';
import { differentiate } from '../../src/model/expression/differentiate.ts';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { Input } from '../../src/model/input.ts';
import { readScenario } from '../../src/model/scenario.ts';
import { withMachine } from '../../src/wasm/main.ts';
import { loadProgram } from '../../src/engine/link.ts';
import { plainEquations } from '../../src/compiler/routines.ts';
import { expectWithin } from '../support/checks.js';
import { POINT, randomExpression } from '../support/random-expressions.js';
import { speedModel } from '../support/strata.js';

const scenarioOf = (spec) => readScenario(systemOf(defineModel(spec)), Input.options({}, []));

const derivativeProgram = (scenario) => plainEquations(scenario).derivative;
const tangentProgram = (scenario) => plainEquations(scenario).tangent;

function call(scenario, program, input, t = POINT.t) {
  return withMachine((machine) => {
    const { run } = loadProgram(machine, program(scenario), scenario);
    const out = machine.allocate(scenario.initial.length);
    run(t, machine.write(input), out);
    return [...machine.read(out, scenario.initial.length)];
  });
}

const pair = (a, b) =>
  scenarioOf({
    compartments: { x: 0, y: 0 },
    parameters: { p: POINT.p },
    equations: { x: a.text, y: b.text },
  });

const plain = (expr) => evaluate(expr, (name) => POINT[name]);

it('compiled expressions agree with the evaluator', () => {
  const check = (a, b) => {
    const scenario = pair(a, b);
    const values = call(scenario, derivativeProgram, [POINT.x, POINT.y]);
    scenario.system.equations.map(plain).forEach((expected, i) => {
      // Small whole powers are multiplied out, which can change the last bit.
      const exact = !Number.isFinite(expected) || !/\^ 3/.test([a, b][i].text);
      if (exact) expect(values[i]).toBe(expected);
      else expectWithin(values[i], expected, 1e-12 * (1 + Math.abs(expected)));
    });
  };
  fc.assert(fc.property(randomExpression, randomExpression, check), { numRuns: 600 });
});

it('the compiled Jacobian agrees with the symbolic one', () => {
  const check = (a, b) => {
    const scenario = pair(a, b);
    const column = call(scenario, tangentProgram, [POINT.x, POINT.y, 0, 1]);
    scenario.system.equations.forEach((equation, i) => {
      const expected = plain(differentiate(equation, 'y'));
      if (!Number.isFinite(expected + plain(equation) + column[i])) return;
      expectWithin(column[i], expected, 1e-11 * (1 + Math.abs(expected)));
    });
  };
  fc.assert(fc.property(randomExpression, randomExpression, check), { numRuns: 400 });
});

it('an infinite slope stays in its own column', () => {
  const scenario = pair({ text: 'sqrt(x) + 2 * y' }, { text: 'x^0.5 * y + y' });
  expect(call(scenario, tangentProgram, [0, 1, 0, 1])).toEqual([2, 1]);
});

it('0/0 is 0 with flows, and only that', () => {
  const rate = 'x / y';
  const flows = scenarioOf({ compartments: { x: 0, y: 0 }, flows: [{ to: 'x', rate }] });
  expect(
    [
      [0, 0],
      [1, 0],
      [0, NaN],
      [1, 4],
    ].map((x) => call(flows, derivativeProgram, x)[0]),
  ).toEqual([0, Infinity, NaN, 0.25]);
  expect(call(pair({ text: rate }, { text: '0' }), derivativeProgram, [0, 0])[0]).toBeNaN();
});

it('definitions that double at each of 3000 levels compile in linear size', () => {
  const levels = Array.from({ length: 3000 }, (_, i) => [`d${i + 1}`, `(d${i} + d${i}) / 2`]);
  const definitions = Object.fromEntries([...levels.reverse(), ['d0', 'x']]);
  const scenario = scenarioOf({ compartments: { x: 0 }, definitions, equations: { x: 'd3000' } });
  expect(call(scenario, derivativeProgram, [5])).toEqual([5]);
  expect(call(scenario, tangentProgram, [5, 0, 1, 0])).toEqual([1]);
});

it('gives the same values in loops, where groups have trees of one shape', () => {
  const drawn = fc.sample(randomExpression, 400);
  const xs = [POINT.x, 0.25, 1.5, -3];
  const scenario = scenarioOf({
    strata: { g: xs.length },
    compartments: {
      ...Object.fromEntries(drawn.map((_, k) => [`z${k}`, 0])),
      x: { by: 'g', values: xs },
      y: { by: [], value: POINT.y },
    },
    parameters: { p: POINT.p },
    equations: { ...Object.fromEntries(drawn.map(({ text }, k) => [`z${k}`, text])), x: 0, y: 0 },
  });
  expect(derivativeProgram(scenario).image).toBeDefined();
  const values = call(scenario, derivativeProgram, scenario.initial);
  drawn.forEach(({ text, at }, k) => {
    if (/\^ [^12]/.test(text)) return;
    expect(values.slice(4 * k, 4 * k + 4), text).toEqual(xs.map((x) => at({ ...POINT, x })));
  });
});

it('has code of one size for any number of groups', () => {
  const spy = vi.spyOn(WebAssembly, 'Module');
  const sizes = [200, 800].map((n) => {
    expect(derivativeProgram(scenarioOf(speedModel(n))).slots).toBeGreaterThan(n);
    return spy.mock.lastCall[0].length;
  });
  spy.mockRestore();
  expect(sizes[1]).toBeLessThan(1.1 * sizes[0]);
  expect(sizes[1]).toBeLessThan(3000);
});
