// Reads a model from YAML or JSON, and adds the line and column to its errors.
import { isMap, isScalar, isSeq, Lexer, LineCounter, parseDocument } from 'yaml';
import type { Document, Node, YAMLError } from 'yaml';
import { EpifracError } from '../errors.js';
import { decodeText, isFileContent, sizeOf, type FileContent } from './decode.js';
import { checkLimit, LIMITS } from '../limits.js';
import { defineModel } from '../model/define.js';
import { Input } from '../model/input.js';
import type { Model } from '../model/spec.js';
import { readFiles, withTables, type ReadFile } from './table/groups/model.js';
import { resolveAliases } from './yaml-aliases.js';
import { checkKeys, checkLabels, checkNegations, checkPicks, type Fail } from './yaml-slips.js';

export interface ParseOptions {
  /** The file's name, to start error messages with. */
  readonly file?: string;
  /** The text or the bytes of each file that the model's tables name. Nothing is read from a disk. */
  readonly files?: Readonly<Record<string, FileContent>>;
}

const YAML_HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Double each backslash inside quotes. If you wrote none, save the file as UTF-8.',
  MULTIPLE_DOCS: 'Keep one model in a file.',
};
const YAML_HINT = 'Check the indentation and brackets, and quote text that holds ": " or "#".';

/**
 * Undoes what copying from a page or an editor adds: no-break spaces, a Markdown fence, and lines
 * of `//` comments in JSON. Every other character keeps its line and column.
 */
function tidy(text: string): string {
  const plain = text.replace(/[\u00a0\u2007\u202f]/g, ' ').replace(/^```[a-z]* *$/gim, '');
  const uncommented = plain.replace(/^[ \t]*\/\/.*/gm, '');
  return uncommented.trimStart().startsWith('{') ? uncommented : plain;
}

/** The position in the text of the value that an error is about, or else of its nearest parent. */
function locate(document: Document, text: string, { code, place }: EpifracError): number {
  let node: unknown = document.contents;
  let position = (node as Node | null)?.range?.[0] ?? 0;
  for (const key of place.path ?? []) {
    const pair = isMap(node) ? node.items.find((item) => String(item.key) === key) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const start = ((pair?.key ?? node) as Node | undefined)?.range?.[0];
    if (start === undefined) return position;
    position = start;
  }
  if (!isScalar(node) || !node.range || code === 'unknown-key' || code === 'duplicate-name') {
    return position;
  }
  // An offset into the value is one into the text only if no escape or line break comes before it.
  const start = node.range[0] + (node.type?.startsWith('QUOTE') ? 1 : 0);
  const before = String(node.value).slice(0, place.offset ?? 0);
  return place.offset !== undefined && text.startsWith(before, start)
    ? start + before.length
    : node.range[0];
}

/** Refuses brackets nested so deeply that the YAML parser would take long to find its own limit. */
function checkNesting(text: string): void {
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    checkLimit(depth, LIMITS.nesting, 'levels of brackets', 'Check that this is a model file.');
  }
}

function toData(document: Document, length: number, fail: Fail): unknown {
  try {
    checkKeys(document, fail);
    checkLabels(document, fail);
    resolveAliases(document, length, fail);
    return document.toJS();
  } catch (error) {
    if (error instanceof EpifracError) throw error;
    return fail('syntax', `${(error as Error).message}. ${YAML_HINT}`, 0);
  }
}

/**
 * Reads a model from YAML or JSON, as text or as the bytes of a file.
 * @throws EpifracError whose message and `place` give the line and column.
 */
export function parseModel(source: FileContent, options?: ParseOptions): Model {
  const input = Input.options(options, ['file', 'files']);
  const file = input.get('file').optional((it) => it.text());
  return readModel(source, file, readFiles(input.get('files')));
}

export function readModel(source: FileContent, file: string | undefined, read: ReadFile): Model {
  if (!isFileContent(source)) {
    const message = 'parseModel takes YAML or JSON text. For an object, use defineModel.';
    throw new EpifracError('invalid-model', message);
  }
  checkLimit(
    sizeOf(source),
    LIMITS.modelText,
    'characters in a model',
    'Shorten it with definitions.',
  );
  const text = tidy(decodeText(source));
  const lineCounter = new LineCounter();
  const fail: Fail = (code, message, position, place) => {
    const { line, col: column } = lineCounter.linePos(position);
    const where =
      file === undefined ? `Line ${line}, column ${column}` : `${file}:${line}:${column}`;
    throw new EpifracError(code, `${where}: ${message}`, { ...place, line, column });
  };

  checkNesting(text);
  // The parser's own check for repeated keys takes time quadratic in their number.
  const settings = { lineCounter, prettyErrors: false, uniqueKeys: false, stringKeys: true };
  const document = parseDocument(text, { ...settings, merge: true, logLevel: 'error' });
  if (text.includes('!')) checkNegations(text, fail);
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    checkPicks(text, problem.pos[0], fail);
    const [summary] = problem.message.split(/; please|\n/);
    const hint = /block scalar (indicator|header)/i.test(summary)
      ? 'Put quotes around text that starts with ">" or "|", such as the label ">65".'
      : YAML_HINTS[problem.code];
    fail('syntax', `${summary}. ${hint ?? YAML_HINT}`, problem.pos[0]);
  }
  const spec = toData(document, text.length, fail);
  try {
    return defineModel(withTables(spec, read));
  } catch (error) {
    if (!(error instanceof EpifracError)) throw error;
    return fail(error.code, error.message, locate(document, text, error), error.place);
  }
}
