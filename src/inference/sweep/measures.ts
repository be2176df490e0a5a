// Computes a sweep's measures at one point.
import { eventsCaveat } from '../../analysis/dynamics/autonomy.js';
import { r0Of } from '../../analysis/r0.js';
import { readSeason, seasonCaveats } from '../../analysis/season/options.js';
import { EpifracError } from '../../errors.js';
import type { Input } from '../../model/input.js';
import { scenarioOf, withAmounts, type Inputs, type Scenario } from '../../model/scenario.js';
import { notFinite, Series, type Formula } from '../../model/series.js';
import type { System } from '../../model/system.js';
import { quote } from '../../model/wording.js';
import { notices } from '../../simulate/notices.js';
import { readTimeline } from '../../simulate/times.js';
import { isPointFailure, Runner } from '../runner.js';
import type { Variable } from '../variables.js';
import { EndemicPoint } from './endemic.js';
import { findPeak, scanTimes, type Peak } from './peak.js';

interface Measure {
  readonly name: string;
  readonly kind: 'r0' | 'peak' | 'peakTime' | 'final' | 'endemic';
  /** Its expression's place among the formulas of the run, or of the equilibrium. */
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
  /** The times at which events fired. */
  readonly jumps: readonly number[];
  /** How many samples would show every turn that the solver's steps allow. */
  readonly detail: number;
}

const SCAN = { usual: 300, most: 200_000 } as const;
const FORMS = 'r0, or peak, peakTime, final or endemic of an expression, as in peak(I)';

/** Whether the bracket before `start` is closed by the text's last character. */
function closesAtEnd(text: string, start: number): boolean {
  for (let i = start, depth = 1; i < text.length; i++) {
    // A label may hold a round bracket.
    if (text[i] === '[') i = Math.max(i, text.indexOf(']', i));
    else if (text[i] === '(') depth++;
    else if (text[i] === ')' && --depth === 0) return i === text.length - 1;
  }
  return false;
}

function readMeasures(input: Input): { measures: Measure[]; ofRun: Formula[]; atRest: Formula[] } {
  if (!input.isList || input.items().length === 0)
    input.expected('a list, such as ["r0", "peak(I)"]');
  const [ofRun, atRest]: Formula[][] = [[], []];
  const names = new Set<string>();
  const measures = input.items().map((item): Measure => {
    const name = item.text();
    if (names.size === names.add(name).size) {
      item.fail(`"measure" lists ${quote(name)} twice. Remove one.`, 'duplicate-name');
    }
    const whole = name.trim();
    if (whole.toLowerCase() === 'r0') return { name, kind: 'r0', curve: -1 };
    const call = /^(peak|peakTime|final|endemic)\s*\(/.exec(whole);
    if (!call || !closesAtEnd(whole, call[0].length)) {
      return item.fail(`Unknown measure ${quote(name)}. A measure is ${FORMS}.`);
    }
    const text = whole.slice(call[0].length, -1).trim();
    const formulas = call[1] === 'endemic' ? atRest : ofRun;
    if (!formulas.some((formula) => formula.text === text)) formulas.push({ text, input: item });
    const curve = formulas.findIndex((formula) => formula.text === text);
    return { name, kind: call[1] as Measure['kind'], curve };
  });
  return { measures, ofRun, atRest };
}

/** The result of `work`, or its error if `isExpected` takes that for the point's fault. */
function attempt<T>(work: () => T, isExpected = isPointFailure): T | EpifracError {
  try {
    return work();
  } catch (error) {
    if (isExpected(error)) return error;
    throw error;
  }
}

/** Whether a model has an R0 or an endemic state can depend on its parameters, so a refusal too is the point's. */
const isRefusal = (error: unknown): error is EpifracError =>
  isPointFailure(error) ||
  (error instanceof EpifracError && (error as EpifracError).code === 'unsupported');

export class Measurer {
  readonly measures: readonly Measure[];
  /** The warnings that hold for every point. */
  readonly caveats: string[] = [];
  private readonly formulas: readonly Formula[];
  readonly runner: Runner;
  /** The expressions to measure at the endemic state, if any. */
  private readonly endemic?: Series;
  private readonly at?: number;
  private readonly season?: number;
  /** The output times of a point's first run; none if no measure needs a run. */
  private readonly times?: Float64Array;

  constructor(
    private readonly system: System,
    options: Input,
    variables: readonly Variable[],
  ) {
    const { measures, ofRun, atRest } = readMeasures(options.get('measure'));
    [this.measures, this.formulas] = [measures, ofRun];
    this.runner = new Runner(system, options, variables, new Series(system, ofRun, true));
    if (atRest.length > 0) this.endemic = new Series(system, atRest, true);
    const hasR0 = measures.some(({ kind }) => kind === 'r0');
    this.season = readSeason(options);
    this.at = options.get('at').optional((it) => it.time(system.calendar));
    if (this.at !== undefined && !hasR0 && !this.endemic) {
      options
        .get('at')
        .fail('"at" has an effect only on the measures r0 and endemic. Leave it out.');
    }
    if (this.season && !hasR0) {
      const remedy = 'Leave it out. Rates that follow a season have no endemic equilibrium.';
      options.get('season').fail(`"season" has an effect only on the measure r0. ${remedy}`);
    }
    if (this.season) this.caveats.push(...seasonCaveats(this.runner.base, this.season));
    if (this.endemic || (hasR0 && !this.season)) this.caveats.push(...eventsCaveat(system));
    if (this.formulas.length === 0) return;
    const { from, until } = readTimeline(options, system, 0);
    const peaks = this.measures.filter(({ kind }) => kind === 'peak' || kind === 'peakTime');
    for (const { name, curve } of peaks.filter((it) => this.runner.series.counts[it.curve])) {
      const problem = `In ${quote(name)}, the incidence is a total since the start.`;
      this.formulas[curve].input.fail(
        `${problem} Use final(…) for that, or the peak of the flow's rate.`,
      );
    }
    this.times = peaks.length > 0 ? scanTimes(from, until, SCAN.usual) : Float64Array.of(until);
  }

  measure(values: readonly number[]): Measurement {
    const { measures, times } = this;
    const inputs = this.runner.inputsAt(values);
    const scenario = attempt(() => this.runner.scenario(inputs));
    if (scenario instanceof EpifracError)
      return { results: measures.map(() => scenario), warnings: [] };
    const scan = times && attempt(() => this.scan(scenario, times));
    const peaks: Peak[] = [];
    const { endemic: series, system, at } = this;
    const endemic =
      series && attempt(() => new EndemicPoint(system, series, inputs, at), isRefusal);
    const ofR0: string[] = [];
    const results = measures.map(({ kind, curve }) => {
      if (kind === 'r0') return attempt(() => this.r0(inputs, ofR0), isRefusal);
      if (kind === 'endemic') {
        if (endemic instanceof EpifracError) return endemic;
        return attempt(() => (endemic as EndemicPoint).value(curve), isRefusal);
      }
      if (scan instanceof EpifracError) return scan;
      return attempt(() => {
        const sampled = scan as Sampled;
        if (kind === 'final') return this.finite(sampled, curve, sampled.times.length - 1)[0];
        peaks[curve] ??= findPeak(
          { times: sampled.times, values: this.finite(sampled, curve) },
          sampled.jumps,
          (closer) => this.finite(this.sample(scenario, closer), curve),
        );
        return kind === 'peak' ? peaks[curve].value : peaks[curve].time;
      });
    });
    const warnings = endemic instanceof EndemicPoint ? endemic.warnings : [];
    if (!times || scan instanceof EpifracError)
      return { results, warnings: [...warnings, ...ofR0] };
    const doubts = notices(scenario, this.runner.from, times[times.length - 1]);
    return { results, warnings: [...warnings, ...(scan as Sampled).warnings, ...doubts, ...ofR0] };
  }

  private r0(inputs: Inputs, warnings: string[]): number {
    return r0Of(withAmounts(scenarioOf(this.system, inputs)), this.at, this.season, warnings);
  }

  /**
   * A run that took many steps may turn between the usual samples, so it is sampled again. So is one
   * with events, on both sides of each, since a curve may be highest where it jumps.
   */
  private scan(scenario: Scenario, times: Float64Array): Sampled {
    const usual = this.sample(scenario, times);
    const isDetailed = usual.detail > 2 * SCAN.usual;
    if (times.length === 1 || (!isDetailed && usual.jumps.length === 0)) return usual;
    const [from, until] = [times[0], times[times.length - 1]];
    const count = Math.min(usual.detail, SCAN.most, 5e6 / scenario.orders.length);
    return this.sample(scenario, scanTimes(from, until, Math.max(count, SCAN.usual), usual.jumps));
  }

  private sample(scenario: Scenario, times: Float64Array): Sampled {
    const { runner } = this;
    // A fixed step is fitted to the horizon, so such a run must keep it.
    const until = this.times?.at(-1) as number;
    const outputs =
      runner.isAdaptive || times.at(-1) === until ? times : Float64Array.of(...times, until);
    const { series, events, stats, warnings } = runner.solve(scenario, outputs);
    const perStep = !runner.isAdaptive ? 0.02 : stats.method === 'rk45' ? 1 : 4;
    const curves = series.map((values) => values.subarray(0, times.length));
    const jumps = events.map(({ t }) => t);
    return { times, curves, warnings, jumps, detail: perStep * stats.steps };
  }

  /** An expression's samples from the `first` on. */
  private finite({ times, curves }: Sampled, curve: number, first = 0): Float64Array {
    const values = curves[curve].subarray(first);
    const k = values.findIndex((value) => !Number.isFinite(value));
    if (k < 0) return values;
    throw notFinite(quote(this.formulas[curve].text), values[k], times[first + k]);
  }
}
