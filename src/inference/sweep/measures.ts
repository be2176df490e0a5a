// Computes a sweep's measures at one point.
import { r0Of } from '../../analysis/r0.js';
import { EpifracError } from '../../errors.js';
import type { Input } from '../../model/input.js';
import { readScenario } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { quote } from '../../model/wording.js';
import { readTimeline } from '../../simulate/times.js';
import { portableMath } from '../../wasm/machine.js';
import { closingBracket, notFinite, type Formula } from '../observer.js';
import { blamesThePoint, Runner, type Knob, type Prepared } from '../runner.js';
import { findPeak, surveyTimes, type Peak } from './peak.js';

interface Measure {
  readonly name: string;
  readonly kind: 'r0' | 'peak' | 'peakTime' | 'final';
  /** Its expression's place among the formulas. */
  readonly curve: number;
}

export interface Measurement {
  /** For each measure, its value or why there is none. */
  readonly results: (number | EpifracError)[];
  readonly warnings: readonly string[];
}

/** A run's samples of every expression. */
interface Sampled {
  readonly times: Float64Array;
  readonly curves: readonly Float64Array[];
  readonly warnings: readonly string[];
  /** How many samples would show every turn that the solver's steps allow. */
  readonly detail: number;
}

const SURVEY = { usual: 300, most: 200_000 } as const;
const FORMS = 'r0, or peak, peakTime or final of an expression, as in peak(I)';

function readMeasures(input: Input): { measures: Measure[]; formulas: Formula[] } {
  if (!input.isList || input.items().length === 0)
    input.expected('a list, such as ["r0", "peak(I)"]');
  const formulas: Formula[] = [];
  const names = new Set<string>();
  const measures = input.items().map((item): Measure => {
    const name = item.text();
    if (names.size === names.add(name).size) {
      item.fail(`"measure" lists ${quote(name)} twice. Remove one.`, 'duplicate-name');
    }
    const whole = name.trim();
    if (whole.toLowerCase() === 'r0') return { name, kind: 'r0', curve: -1 };
    const call = /^(peak|peakTime|final)\s*\(/.exec(whole);
    if (!call || closingBracket(whole, call[0].length) !== whole.length - 1) {
      return item.fail(`Unknown measure ${quote(name)}. A measure is ${FORMS}.`);
    }
    const text = whole.slice(call[0].length, -1).trim();
    if (!formulas.some((formula) => formula.text === text)) formulas.push({ text, input: item });
    const curve = formulas.findIndex((formula) => formula.text === text);
    return { name, kind: call[1] as Measure['kind'], curve };
  });
  return { measures, formulas };
}

/** The result of `work`, or its error if `excuses` takes that for the point's fault. */
function attempt<T>(work: () => T, excuses = blamesThePoint): T | EpifracError {
  try {
    return work();
  } catch (error) {
    if (excuses(error)) return error;
    throw error;
  }
}

/** Whether a model has an R0 can depend on its parameters, so a refusal too is the point's. */
const lacksR0 = (error: unknown): error is EpifracError =>
  blamesThePoint(error) ||
  (error instanceof EpifracError && (error as EpifracError).code === 'unsupported');

export class Gauge {
  readonly measures: readonly Measure[];
  private readonly formulas: readonly Formula[];
  private readonly runner: Runner;
  private readonly at?: number;
  /** The output times of a point's first run; none if no measure needs a run. */
  private readonly times?: Float64Array;

  constructor(
    private readonly system: System,
    options: Input,
    knobs: readonly Knob[],
  ) {
    ({ measures: this.measures, formulas: this.formulas } = readMeasures(options.get('measure')));
    this.runner = new Runner(system, options, knobs, this.formulas);
    this.at = options.get('at').optional((it) => it.number());
    if (this.at !== undefined && !this.measures.some(({ kind }) => kind === 'r0')) {
      options.get('at').fail('"at" has an effect only on the measure r0. Leave it out.');
    }
    if (this.formulas.length === 0) return;
    const { from, until } = readTimeline(options, system, 0);
    const peaks = this.measures.filter(({ kind }) => kind === 'peak' || kind === 'peakTime');
    for (const { name, curve } of peaks.filter((it) => this.runner.observer.counts[it.curve])) {
      const problem = `In ${quote(name)}, the incidence is a total since the start.`;
      this.formulas[curve].input.fail(
        `${problem} Use final(…) for that, or the peak of the flow's rate.`,
      );
    }
    this.times = peaks.length > 0 ? surveyTimes(from, until, SURVEY.usual) : Float64Array.of(until);
  }

  measure(values: readonly number[]): Measurement {
    const { measures, times } = this;
    const prepared = attempt(() => this.runner.prepare(values));
    if (prepared instanceof EpifracError)
      return { results: measures.map(() => prepared), warnings: [] };
    const survey = times && attempt(() => this.survey(prepared, times));
    const peaks: Peak[] = [];
    const results = measures.map(({ kind, curve }) => {
      if (kind === 'r0') {
        return attempt(
          () => r0Of(readScenario(this.system, prepared.options, portableMath()), this.at),
          lacksR0,
        );
      }
      if (survey instanceof EpifracError) return survey;
      return attempt(() => {
        const sampled = survey as Sampled;
        if (kind === 'final') return this.finite(sampled, curve, sampled.times.length - 1)[0];
        peaks[curve] ??= findPeak(
          { times: sampled.times, values: this.finite(sampled, curve) },
          (closer) => this.finite(this.sample(prepared, closer), curve),
        );
        return kind === 'peak' ? peaks[curve].value : peaks[curve].time;
      });
    });
    return { results, warnings: survey instanceof EpifracError ? [] : (survey?.warnings ?? []) };
  }

  /** A run that took many steps may turn between the usual samples, so it is sampled again. */
  private survey(prepared: Prepared, times: Float64Array): Sampled {
    const usual = this.sample(prepared, times);
    if (times.length === 1 || usual.detail <= 2 * SURVEY.usual) return usual;
    const count = Math.min(usual.detail, SURVEY.most, 5e6 / prepared.orders.length);
    return this.sample(prepared, surveyTimes(times[0], times[times.length - 1], count));
  }

  private sample(prepared: Prepared, times: Float64Array): Sampled {
    const { runner } = this;
    // A fixed step is fitted to the horizon, so such a run must keep it.
    const until = this.times?.at(-1) as number;
    const outputs =
      runner.isAdaptive || times.at(-1) === until ? times : Float64Array.of(...times, until);
    const { scenario, series, stats, warnings } = runner.run(prepared, outputs);
    const perStep = !runner.isAdaptive ? 0.02 : stats.method === 'rk45' ? 1 : 4;
    const curves = runner.observer.totals(scenario, times, series);
    return { times, curves, warnings, detail: perStep * stats.steps };
  }

  /** An expression's samples from the `first` on. */
  private finite({ times, curves }: Sampled, curve: number, first = 0): Float64Array {
    const values = curves[curve].subarray(first);
    const k = values.findIndex((value) => !Number.isFinite(value));
    if (k < 0) return values;
    throw notFinite(quote(this.formulas[curve].text), values[k], times[first + k]);
  }
}
