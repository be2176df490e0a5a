import { asTable } from '../../io/table/lookup.js';
import { checkLimit } from '../../limits.js';
import type { Input } from '../../model/input.js';
import type { Model } from '../../model/spec.js';
import { readWorkers } from '../../parallel/pool.js';
import { PROGRESS_OPTIONS } from '../../simulate/progress.js';
import { byName } from '../../simulate/result.js';
import { readSeed } from '../../simulate/seed.js';
import { INFERENCE_LIMITS } from '../limits.js';
import { DEFAULT_SEED } from '../sampling.js';
import { FIT_OPTIONS, type FitData } from './options.js';
import type { Problem } from './problem.js';
import { Search, type Optimum } from './search.js';
import { chooseStarts, leavePlateau } from './starts.js';

const DEFAULT_STARTS = 8;

export async function findOptimum(
  problem: Problem,
  { model, table, options }: { model: Model; table: FitData; options: Input },
): Promise<{ search: Search; best: Optimum }> {
  const starts = options.get('starts').optional((it) => it.integer(1)) ?? DEFAULT_STARTS;
  checkLimit(starts, INFERENCE_LIMITS.starts, 'starts', 'Narrow the bounds instead.');
  const workers = readWorkers(options);
  const { points, sizes } = await chooseStarts(problem, starts, readSeed(options, DEFAULT_SEED));
  const keys = FIT_OPTIONS.filter((key) => !PROGRESS_OPTIONS.includes(key));
  const shared = byName(
    keys,
    keys.map((key) => options.get(key).value),
  );
  const search = new Search(
    problem,
    sizes,
    { model, table: asTable(table), options: shared },
    workers,
  );
  const first = await search.explore(points);
  const further = await leavePlateau(problem, first, sizes);
  return { search, best: further.length > 0 ? await search.explore(further) : first };
}
