import { existsSync } from 'node:fs';
import { EpifracError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Model } from '../model/spec.js';
import { quote, suggest } from '../model/wording.js';
import { models } from '../models/index.js';
import { readBytes } from './files.js';
import { filesBeside } from './model-folder.js';

export const MODEL_HELP = 'a built-in model, a YAML or JSON file, or - for standard input';

/** A built-in model by its name, or else a model file. A file with such a name needs a `./`. */
export async function loadModel(source: string): Promise<Model> {
  const builtIn: Readonly<Record<string, Model>> = models;
  if (Object.hasOwn(builtIn, source.toLowerCase())) return builtIn[source.toLowerCase()];
  if (/^[^./\\]*$/.test(source) && source !== '-' && !existsSync(source)) {
    const hint = suggest(source, Object.keys(builtIn), 'The built-in models');
    throw new EpifracError(
      'unknown-name',
      `${quote(source)} is no built-in model and no file. ${hint}`,
    );
  }
  const file = source === '-' ? 'stdin' : source;
  const { readModel } = await import('../io/model-file.js');
  return readModel(await readBytes(source, LIMITS.modelText), file, filesBeside(source));
}
