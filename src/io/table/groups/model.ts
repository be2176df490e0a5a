// Puts the values of a model's files in the place of their names.
import { EpifracError } from '../../../errors.js';
import { Input } from '../../../model/input.js';
import { unquoteNumbers } from '../../../model/quoted-numbers.js';
import type { ModelSpec } from '../../../model/spec.js';
import { readAxes, readStrata } from '../../../model/strata/axes.js';
import { list, quote } from '../../../model/wording.js';
import { isFileContent, type FileContent } from '../../decode.js';
import { readGroups } from './read.js';

/** The contents of a file that a model names. */
export type ReadFile = (name: string) => FileContent;

/** The option `files`. */
export function readFiles(input: Input): ReadFile {
  const files = new Map(input.entries());
  for (const item of files.values())
    if (!isFileContent(item.value)) item.expected("a file's text or bytes");
  return (name) => {
    const content = (files.get(name) ?? files.get(name.replace(/^\.\//, '')))?.value;
    if (content !== undefined) return content as FileContent;
    const others = files.size > 0 ? `, which has ${list([...files.keys()].map(quote))}` : '';
    const remedy = `Pass its contents to parseModel in "files"${others}, or write its "values" here.`;
    throw new EpifracError('file', `The file ${quote(name)} is not at hand. ${remedy}`);
  };
}

function tableOf(input: Input, strata: Input, read: ReadFile): object {
  const { file: _, ...rest } = input.value as Record<string, unknown>;
  const [file, by] = [input.get('file'), input.get('by')];
  if (['value', 'values', 'entries'].some((key) => input.get(key).given))
    input.fail(`${input.label} needs just one of "value", "values", "entries" and "file".`);
  const name = file.text();
  const axes = readAxes(by, readStrata(strata), input.path[0] === 'parameters');
  if (axes.length === 0) by.expected('the strata of the table in the file');
  try {
    return { ...rest, ...readGroups(read(name), name, axes) };
  } catch (error) {
    throw error instanceof EpifracError
      ? new EpifracError(error.code, error.message, { path: file.path })
      : error;
  }
}

/** A table that lacks its strata is left for `defineModel` to refuse. */
export function withTables(data: unknown, read: ReadFile): ModelSpec {
  const spec = Input.model(data);
  if (!spec.isRecord || !spec.get('strata').given) return data as ModelSpec;
  const strata = Input.model(unquoteNumbers({ strata: spec.get('strata').value } as ModelSpec));
  const isInFile = (it: Input): boolean =>
    it.isRecord && it.get('file').given && it.get('by').given;
  const sections = ['compartments', 'parameters']
    .filter((key) => spec.get(key).isRecord)
    .map((key) => {
      const items = spec.get(key).entries();
      const filled = items.map(([name, it]) => [
        name,
        isInFile(it) ? tableOf(it, strata.get('strata'), read) : it.value,
      ]);
      return [key, Object.fromEntries(filled)];
    });
  return { ...(data as ModelSpec), ...Object.fromEntries(sections) };
}
