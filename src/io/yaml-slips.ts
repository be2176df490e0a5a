// What YAML makes of text that needed quotes.
import { CST, isMap, isScalar, isSeq, Lexer, visit } from 'yaml';
import type { Document, Node, Scalar } from 'yaml';
import type { ErrorCode, ErrorPlace } from '../errors.js';
import { quote } from '../model/wording.js';

export type Fail = (
  code: ErrorCode,
  message: string,
  position: number,
  place?: ErrorPlace,
) => never;

const startOf = (node: unknown): number => (node as Node | null)?.range?.[0] ?? 0;

/** Each token with its position, and whether it is text without quotes. */
function* tokensOf(text: string): Generator<[token: string, position: number, isPlain: boolean]> {
  let [position, previous] = [0, ''];
  for (const token of new Lexer().lex(text)) {
    yield [token, position, previous === CST.SCALAR];
    // The lexer's own markers are not in the text.
    if (text.startsWith(token, position)) position += token.length;
    previous = token;
  }
}

/** YAML takes a leading `!` for a tag, and would read `! (I > 5)` as `(I > 5)` without a word. */
export function checkNegations(text: string, fail: Fail): void {
  for (const [token, position, isPlain] of tokensOf(text)) {
    if (isPlain || !/^!(?![!<](?:str|int|float|bool|null|map|seq|tag:))/.test(token)) continue;
    const remedy = 'Put quotes around an expression that starts with it: "!(I > 5)".';
    fail('syntax', `In YAML, "!" starts a tag. ${remedy}`, position);
  }
}

/** Tells whether a syntax error at `end` comes of a pick such as `S[child]` inside brackets. */
export function checkPicks(text: string, end: number, fail: Fail): void {
  for (const [token, position, isPlain] of tokensOf(text)) {
    if (position > end) return;
    const after = position + token.length;
    const pick = isPlain && token !== '' && /^ *\[[^[\]\n]*\]/.exec(text.slice(after, after + 200));
    if (!pick || text.slice(after, end).includes('\n')) continue;
    const problem = `Inside { } or [ ], the "[" of ${quote(token + pick[0])} starts a list.`;
    fail('syntax', `${problem} Put quotes around the whole name or expression.`, position);
  }
}

const isCutShort = (node: unknown): node is Scalar<string> =>
  isScalar(node) &&
  node.type === 'PLAIN' &&
  typeof node.value === 'string' &&
  node.value.split('(').length > node.value.split(')').length;

/** Finds the slips that leave valid YAML with another meaning than was meant. */
export function checkKeys(document: Document, fail: Fail): void {
  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const [i, { key, value }] of map.items.entries()) {
        const position = startOf(key);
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
    Seq(_, { flow, items }) {
      const cut = flow && items.slice(0, -1).find(isCutShort);
      if (!cut) return;
      const problem = `Inside [ ], a comma ends an item, here after ${quote(cut.value)}.`;
      fail('syntax', `${problem} Put quotes around an expression with commas.`, startOf(cut));
    },
  });
}

/** YAML reads the labels `01` and `1e3` as numbers, which would become the labels `1` and `1000`. */
export function checkLabels(document: Document, fail: Fail): void {
  const strata = isMap(document.contents) ? document.get('strata') : undefined;
  for (const { value: labels } of isMap(strata) ? strata.items : []) {
    for (const label of isSeq(labels) ? labels.items.filter(isScalar) : []) {
      const { value, source } = label;
      if (!source || typeof value === 'string') continue;
      if (typeof value === 'number' && String(value) === source) continue;
      const problem = `YAML reads the label ${source} as ${typeof value === 'number' ? value : 'no text'}.`;
      fail('syntax', `${problem} Put quotes around it.`, startOf(label));
    }
  }
}
