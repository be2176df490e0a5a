import { extname } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { EpifracError } from '../errors.js';
import { jsonChunks } from '../io/json.js';
import { list, quote } from '../model/wording.js';
import { checkWritable, writeFile } from './files.js';
import { warnOfRepeats, type OutputFlags } from './flags.js';
import { printable } from './terminal.js';

type Text = string | Iterable<string>;

/** How a command writes its result, by the name of each format. The first is the default. */
export type Formats<T> = Readonly<Record<string, (result: T) => Text | Promise<Text>>>;

/** The extensions that differ from their format's name. */
const EXTENSIONS = new Map(Object.entries({ txt: 'text', yml: 'yaml', htm: 'html', tex: 'latex' }));

export function* json(result: unknown): Generator<string> {
  yield* jsonChunks(result);
  yield '\n';
}

function parsePath(text: string): string {
  if (!text.startsWith('--')) return text;
  throw new InvalidArgumentError(`That is a flag. Name a file, or write ./${text}.`);
}

/** Adds a command's last flags. `formats` is their names, or the whole help of --format. */
export function addOutputFlags(command: Command, formats: readonly string[] | string): void {
  const help =
    typeof formats === 'string' ? formats : `${formats.join(', ')} (default: ${formats[0]})`;
  command
    .option('--format <name>', help)
    .option('--out <file>', 'write to a file, in the format of its extension', parsePath);
  warnOfRepeats(command);
}

function impliedFormat(out = ''): string {
  const extension = extname(out).slice(1).toLowerCase();
  return EXTENSIONS.get(extension) ?? extension;
}

/** The format that the flags name; empty if they leave it to the command. */
export const askedFormat = ({ out, format }: OutputFlags): string => format ?? impliedFormat(out);

function chooseFormat(names: readonly string[], { out, format }: OutputFlags): string {
  const implied = impliedFormat(out);
  const chosen = format ?? (implied || names[0]);
  if (!names.includes(chosen)) {
    const message = `This command cannot write the format ${quote(chosen)}. Give --format, or an extension, from ${list(names)}.`;
    throw new EpifracError('invalid-option', message);
  }
  if (chosen !== implied && implied !== 'text' && names.includes(implied)) {
    const message = `--format ${chosen} contradicts the extension of ${out}. Change one of them.`;
    throw new EpifracError('invalid-option', message);
  }
  return chosen;
}

/** Checks the output flags at once, and returns the function that writes the result when it is ready. */
export function openOutput<T>(
  flags: OutputFlags,
  formats: Formats<T>,
): (result: T) => Promise<void> {
  const format = chooseFormat(Object.keys(formats), flags);
  const { out = '-' } = flags;
  checkWritable(out);
  return async (result) => {
    const text = await formats[format](result);
    let chunks = typeof text === 'string' ? [text] : text;
    if (format === 'text') chunks = Array.from(chunks, printable);
    await writeFile(out, chunks);
  };
}
