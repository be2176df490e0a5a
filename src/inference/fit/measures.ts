// What a fit derives from its estimates: a sweep's measures, and expressions of parameters.
import { EpifracError } from '../../errors.js';
import { evaluatorAt } from '../../model/evaluator.js';
import { namesIn } from '../../model/expression/tree.js';
import { Input } from '../../model/input.js';
import { scenarioOf } from '../../model/scenario.js';
import { Series } from '../../model/series.js';
import { quote } from '../../model/wording.js';
import { isPointFailure, RUN_OPTIONS } from '../runner.js';
import { Measurer } from '../sweep/measures.js';
import { POINT_OPTIONS } from '../sweep/options.js';
import type { Problem } from './problem.js';

export interface Measure {
  readonly name: string;
  /** Its value for some values of the unknowns, or why there is none. */
  at(x: readonly number[]): number | EpifracError;
  /** The reasons to doubt its value there. */
  doubts(x: readonly number[]): string[];
  /** A value that it takes only because the run ends there. */
  readonly horizon?: number;
}

const OF_A_RUN = /^(peak|peakTime|final|endemic)\s*\(/;
const OF_A_STATE = /^(r0$|endemic\s*\()/i;

const heldTime = ({ data }: Problem, options: Input): number | undefined =>
  options.get('at').optional((it) => it.time(data.calendar));

function measureOfSweep(problem: Problem, options: Input, name: string, until: number): Measure {
  const { runner, unknowns } = problem;
  const text = name.trim();
  const isR0 = text.toLowerCase() === 'r0';
  const shared = {
    ...Object.fromEntries(RUN_OPTIONS.map((key) => [key, options.get(key).value])),
    at: OF_A_STATE.test(text) ? heldTime(problem, options) : undefined,
    season: isR0 ? options.get('season').value : undefined,
  };
  const measurerOf = (measure: string): Measurer =>
    new Measurer(
      runner.model,
      Input.options({ ...shared, measure: [measure], until }, POINT_OPTIONS),
      unknowns,
    );
  const measurer = measurerOf(name);
  const timer = text.startsWith('peak') && measurerOf(text.replace(/^\w+/, 'peakTime'));
  const unreached = `${name} is taken at the horizon, where the curve still rises. Raise "until" (--until).`;
  return {
    name,
    at: (x) => measurer.measure(x).results[0],
    doubts: (x) => [
      ...(options.get('measure').given || options.get('season').given ? measurer.caveats : []),
      ...(text.startsWith('endemic') ? measurer.measure(x).warnings : []),
      ...(timer && timer.measure(x).results[0] === until ? [unreached] : []),
    ],
    horizon: text.startsWith('peakTime') ? until : undefined,
  };
}

function measureOfParameters({ runner, unknowns }: Problem, input: Input, time?: number): Measure {
  const name = input.text();
  const { system, exprs, counts } = new Series(runner.model, [{ text: name, input }]);
  const { values, schedules } = scenarioOf(
    system,
    runner.inputsAt(unknowns.map(({ guess }) => guess)),
  );
  for (const { name: used } of namesIn(system.expand(exprs[0]))) {
    const isTimed = used === 't' || schedules.has(used);
    if (isTimed && time === undefined)
      input.fail(`The measure ${quote(name)} changes with the time. Give one as "at" (--at).`);
    if (counts[0] || !(isTimed || values.has(used))) {
      const problem = `The measure ${quote(name)} changes during a run.`;
      input.fail(`${problem} Write it inside peak(…), peakTime(…), final(…) or endemic(…).`);
    }
  }
  const at = (x: readonly number[]): number | EpifracError => {
    try {
      const scenario = scenarioOf(system, runner.inputsAt(x));
      const value = evaluatorAt(scenario, scenario.initial, time ?? runner.from)(exprs[0]);
      return Number.isFinite(value) ? value : new EpifracError('not-finite', `It is ${value}.`);
    } catch (error) {
      if (isPointFailure(error)) return error;
      throw error;
    }
  };
  return { name, at, doubts: () => [] };
}

/** Refuses, before the search, a measure that the model cannot have. */
function checkSupported(measure: Measure, { unknowns }: Problem): Measure {
  // A guess of 0 may switch off what the measure needs, or what rules it out.
  const value = measure.at(
    unknowns.map(
      ({ guess, min, max }) => guess || (max > 0 ? Math.min(max, 1) : Math.max(min, -1)) / 100,
    ),
  );
  if (value instanceof EpifracError && value.code === 'unsupported') throw value;
  return measure;
}

/** The option `measure`. Without it, R0 if the model has one. */
export function readMeasures(problem: Problem, options: Input, until: number): Measure[] {
  const [input, at, season] = ['measure', 'at', 'season'].map((key) => options.get(key));
  const ofSweep = (name: string): Measure =>
    checkSupported(measureOfSweep(problem, options, name, until), problem);
  if (!input.given) {
    try {
      return [ofSweep('r0')];
    } catch (error) {
      if (error instanceof EpifracError && !at.given && !season.given) return [];
      throw error;
    }
  }
  if (!input.isList) input.expected('a list, such as ["r0", "1/gamma", "peak(I)"]');
  const texts = input.items().map((item) => item.text().trim());
  const isR0 = (text: string): boolean =>
    text.toLowerCase() === 'r0' && !problem.runner.model.parameters.has(text);
  if (season.given && !texts.some(isR0))
    season.fail('"season" has an effect only on the measure r0. Leave it out.');
  if (at.given && texts.every((text) => OF_A_RUN.test(text) && !OF_A_STATE.test(text)))
    at.fail('"at" has an effect only on r0, endemic and expressions of parameters. Leave it out.');
  const time = heldTime(problem, options);
  return input.items().map((item, i) => {
    const text = texts[i];
    if (texts.indexOf(text) < i)
      item.fail(`"measure" lists ${quote(text)} twice. Remove one.`, 'duplicate-name');
    return isR0(text) || OF_A_RUN.test(text)
      ? ofSweep(item.text())
      : measureOfParameters(problem, item, time);
  });
}
