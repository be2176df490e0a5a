import { EpifracError } from '../../errors.js';
import { systemOf } from '../../model/define.js';
import { Input } from '../../model/input.js';
import { hasDate, isDateParameter } from '../../model/notes.js';
import type { Model } from '../../model/spec.js';
import { brief, list, quote } from '../../model/wording.js';
import { readWorkers, runJob } from '../../parallel/pool.js';
import { Progress } from '../../simulate/progress.js';
import { byName, labelsOf } from '../../simulate/result.js';
import { checkUniform, readDesign, type Design } from './design.js';
import { Measurer } from './measures.js';
import { POINT_OPTIONS, SWEEP_OPTIONS, type SweepOptions } from './options.js';
import { partialRankCorrelations, type Correlation } from './prcc.js';
import type { Correlations, Sweep, SweepFailure } from './result.js';
import { open, type Batch } from './session.js';

/** Enough tasks to share out evenly, each of no more points than keep progress smooth. */
const TASKS = 200;
const LARGEST_BATCH = 64;

/** One sentence for all the points at which something happened, with the first as an example. */
function summarize(
  events: Batch['doubts'],
  what: string,
  { variables, columns }: Design,
): string[] {
  if (events.length === 0) return [];
  const [{ index, message }] = events;
  const count = new Set(events.map((event) => event.index)).size;
  const where = list(variables.map(({ name }, j) => `${name} = ${brief(columns[j][index])}`));
  return [`${count} of ${columns[0].length} points ${what}. At ${where}: ${message}`];
}

function correlate(
  { variables, columns }: Design,
  measures: readonly string[],
  outputs: readonly Float64Array[],
): Pick<Sweep, 'prcc' | 'pValues' | 'warnings'> {
  const names = variables.map(({ name }) => name);
  const rows = outputs.map((output) => partialRankCorrelations(columns, output));
  const field = (key: keyof Correlation): Correlations =>
    byName(
      measures,
      rows.map((row) =>
        byName(
          names,
          row.map((it) => it?.[key] ?? null),
        ),
      ),
    );
  const lacking = measures.filter((_, m) => rows[m].every((it) => it === undefined)).map(quote);
  const warning = `There are no rank correlations for ${list(lacking)}. They need a measure that varies, at ${names.length + 2} points or more.`;
  return {
    prcc: field('value'),
    pValues: field('pValue'),
    warnings: lacking.length > 0 ? [warning] : [],
  };
}

/**
 * Runs a model over a grid or a Latin hypercube of parameters, initial values and orders, and
 * measures each run. A point that fails is listed in `failures`, and the rest go on.
 * @throws EpifracError for bad input, and when cancelled.
 */
export async function sweep<C extends string>(
  model: Model<C>,
  options: SweepOptions<NoInfer<C>>,
): Promise<Sweep> {
  const input = Input.options(options, SWEEP_OPTIONS);
  const [progress, workers, system] = [new Progress(input), readWorkers(input), systemOf(model)];
  const design = readDesign(system, input);
  const { variables, columns, axes, seed } = design;
  const measurer = new Measurer(system, input, variables);
  const vary = input.get('vary');
  checkUniform(variables, measurer.runner.base, vary);
  const measures = measurer.measures.map(({ name }) => name);

  const size = columns[0].length;
  const batch = Math.min(LARGEST_BATCH, Math.ceil(size / TASKS));
  const outputs = measures.map(() => new Float64Array(size));
  const [failures, doubts]: [SweepFailure[], Batch['doubts']] = [[], []];
  const collect = (done: Batch, task: number): void => {
    done.outputs.forEach((values, m) => outputs[m].set(values, task * batch));
    failures.push(...done.failures);
    doubts.push(...done.doubts);
  };
  const shared = byName(
    POINT_OPTIONS,
    POINT_OPTIONS.map((key) => input.get(key).value),
  );
  const setup = { model, options: shared, variables, columns, batch };
  const job = { name: 'sweep', open, setup, tasks: Math.ceil(size / batch), collect };
  const { warnings } = await runJob(job, workers, progress);

  // A measure that the model refuses at every point is a mistake in the call.
  const refusals = failures.filter(({ code }) => code === 'unsupported');
  for (const measure of measures) {
    const own = refusals.filter((refusal) => refusal.measures.includes(measure));
    if (own.length === size) throw new EpifracError('unsupported', own[0].message);
  }

  const names = variables.map(({ name }) => name);
  const correlations = axes ? undefined : correlate(design, measures, outputs);
  return {
    kind: 'sweep',
    inputs: byName(names, columns),
    outputs: byName(measures, outputs),
    ...(axes ? { grid: byName(names, axes) } : { ...correlations, seed }),
    failures,
    warnings: [
      ...measurer.caveats,
      ...summarize(failures, 'failed', design),
      ...summarize(doubts, 'gave a warning', design),
      ...(correlations?.warnings ?? []),
      ...warnings,
    ],
    ...labelsOf(model),
    ...(system.calendar && {
      dated: [
        ...names.filter((name) => isDateParameter(model, name) || hasDate(vary.get(name).value)),
        ...measurer.measures.flatMap(({ name, kind }) => (kind === 'peakTime' ? name : [])),
      ],
    }),
  };
}
