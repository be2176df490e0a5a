// Reads a model from YAML or JSON, and adds the line and column to its errors.
import { CST, isMap, isScalar, isSeq, Lexer, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, Node, YAMLError } from 'yaml';
import { EpifracError, type ErrorCode, type ErrorPlace } from '../errors.js';
import { decodeText, isFileContent, sizeOf, type FileContent } from './decode.js';
import { checkLimit, LIMITS } from '../limits.js';
import { defineModel } from '../model/define.js';
import { Input } from '../model/input.js';
import type { Model, ModelSpec } from '../model/spec.js';
import { quote } from '../model/wording.js';
import { resolveAliases } from './yaml-aliases.js';

export interface ParseOptions {
  /** The file's name, to start error messages with. */
  readonly file?: string;
}

type Fail = (code: ErrorCode, message: string, position: number, place?: ErrorPlace) => never;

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

/** YAML takes a leading `!` for a tag, and would read `! (I > 5)` as `(I > 5)` without a word. */
function checkNegations(text: string, fail: Fail): void {
  let [position, previous] = [0, ''];
  for (const token of new Lexer().lex(text)) {
    if (
      previous !== CST.SCALAR &&
      /^!(?![!<](?:str|int|float|bool|null|map|seq|tag:))/.test(token)
    ) {
      const remedy = 'Put quotes around an expression that starts with it: "!(I > 5)".';
      fail('syntax', `In YAML, "!" starts a tag. ${remedy}`, position);
    }
    // The lexer's own markers are not in the text.
    if (text.startsWith(token, position)) position += token.length;
    previous = token;
  }
}

/** Finds the slips that leave valid YAML with another meaning than was meant. */
function checkKeys(document: Document, fail: Fail): void {
  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const [i, { key, value }] of map.items.entries()) {
        const position = (key as Node | null)?.range?.[0] ?? 0;
        const name = String(key);
        if (seen.has(name))
          fail('duplicate-name', `${quote(name)} is given twice. Remove one.`, position);
        seen.add(name);
        if (map.flow && i > 0 && value === null) {
          const problem = `${quote(name)} has no value. Inside { }, a comma ends an entry:`;
          const remedy =
            'put quotes around an expression with commas, and write decimals with a point.';
          fail('syntax', `${problem} ${remedy}`, position);
        }
      }
    },
  });
}

function toData(document: Document, length: number, fail: Fail): unknown {
  try {
    checkKeys(document, fail);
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
  const file = Input.options(options, ['file'])
    .get('file')
    .optional((it) => it.text());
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
    const [summary] = problem.message.split(/; please|\n/);
    fail('syntax', `${summary}. ${YAML_HINTS[problem.code] ?? YAML_HINT}`, problem.pos[0]);
  }
  const spec = toData(document, text.length, fail);
  try {
    return defineModel(spec as ModelSpec);
  } catch (error) {
    if (!(error instanceof EpifracError)) throw error;
    return fail(error.code, error.message, locate(document, text, error), error.place);
  }
}
