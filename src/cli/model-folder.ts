// The files that a model names. A model may come from anyone, so it reads only within its own folder.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { EpifracError } from '../errors.js';
import type { ReadFile } from '../io/table/groups/model.js';
import { TABLE_LIMITS, TRIM_THE_TABLE } from '../io/table/limits.js';
import { checkLimit } from '../limits.js';
import { quote } from '../model/wording.js';
import { checkNotTarget, fileError } from './files.js';

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function filesBeside(model: string): ReadFile {
  return (name) => {
    const refuse = (reason: string): never => {
      throw new EpifracError('file', `Cannot read ${quote(name)}: ${reason}.`);
    };
    if (model === '-' || !statSync(model).isFile())
      refuse('a model from a pipe has no folder. Save it as a file beside its tables');
    const folder = dirname(realpathSync(model));
    const remedy = `Put the file in ${folder}, and name it from there`;
    if (isAbsolute(name) || name.includes('\0') || !isWithin(folder, join(folder, name)))
      refuse(`a model reads only by a path within its own folder. ${remedy}`);
    try {
      const path = realpathSync(join(folder, name));
      if (!isWithin(folder, path)) refuse(`a link leads out of the model's folder. ${remedy}`);
      const stats = statSync(path);
      if (!stats.isFile()) refuse('it is no plain file. Name a file of comma-separated values');
      checkLimit(stats.size, TABLE_LIMITS.bytes, `bytes in ${name}`, TRIM_THE_TABLE);
      checkNotTarget(path);
      return readFileSync(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT')
        refuse(`there is no such file beside the model. ${remedy}`);
      throw fileError('read', name, error);
    }
  };
}
