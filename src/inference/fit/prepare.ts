import { EpifracError } from '../../errors.js';
import { asTable } from '../../io/table/lookup.js';
import { checkLimit } from '../../limits.js';
import { systemOf } from '../../model/define.js';
import type { Input } from '../../model/input.js';
import { Series } from '../../model/series.js';
import type { Model } from '../../model/spec.js';
import type { Progress } from '../../simulate/progress.js';
import { INFERENCE_LIMITS } from '../limits.js';
import { Runner } from '../runner.js';
import { readDataset, readTargets } from './data.js';
import { holdOut } from './hold-out.js';
import { createLoss, isForCounts } from './losses.js';
import type { FitData, LossName } from './options.js';
import { Problem } from './problem.js';
import { readUnknowns, readVariables } from './unknowns.js';

export function readProblem(
  model: Model,
  table: FitData,
  options: Input,
  lossName: LossName,
  progress: Progress,
): Problem {
  const system = systemOf(model);
  const targets = readTargets(options.get('observe'));
  const variables = readVariables(system, options);
  const runner = new Runner(system, options, variables, new Series(system, targets));
  const unknowns = readUnknowns(model, variables, runner, options);
  const whole = readDataset(asTable(table), targets, options, {
    from: runner.from,
    model,
    incidences: runner.series.counts,
    counts: isForCounts(lossName),
  });
  runner.checkTimes(whole.times);
  const data = holdOut(whole, options.get('holdOut'));
  const observed = Float64Array.from(data.series.flatMap(({ values }) => [...values]));
  if (observed.length < unknowns.length) {
    const problem = `${unknowns.length} estimates need as many observed values, but there are ${observed.length}.`;
    throw new EpifracError('invalid-data', `${problem} Estimate fewer, or add data.`);
  }
  const what = 'observed values times estimates';
  checkLimit(
    observed.length * unknowns.length,
    INFERENCE_LIMITS.sensitivities,
    what,
    'Thin the data.',
  );
  const loss = createLoss(lossName, data.series, observed, options.get('weights'));
  return new Problem(runner, unknowns, data, observed, loss, progress);
}
