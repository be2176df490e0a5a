import { EpifracError, type ErrorCode, type Path } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { quote, suggest } from '../wording.js';
import { tokenize, type Token } from './tokens.js';
import { apply, COMPARISONS, FUNCTIONS, literal } from './tree.js';
import type { Expr, FunctionName, Operator } from './tree.js';

/** What an expression is, for messages: `the rate of S → I` at `['flows', 0, 'rate']`. */
export interface Site {
  readonly what: string;
  readonly path: Path;
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^=$/, 'To compare, write "==".'],
  [/^&$/, 'For "and", multiply the comparisons: (a < b) * (c < d).'],
  [/^\|$/, 'For "or", write max(a < b, c < d); for a magnitude, abs(x).'],
  [/^[[\]{}]$/, 'Use round brackets.'],
  [/^[⁰¹²³⁴-⁹]$/, 'Write a power with "^", as in x^2.'],
  [/^,$/, 'Write decimals with a point, and no thousands separator.'],
  [/^%$/, 'Write a share as a fraction, and a remainder as mod(a, b).'],
  [/^\)$/, 'Check the brackets, and that each operator has its operands.'],
];

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(
    source: string,
    private readonly site: Site,
  ) {
    this.tokens = tokenize(source);
  }

  parse(): Expr {
    const expr = this.comparison();
    if (this.next.kind !== 'end') this.unexpected();
    return expr;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(symbols: readonly string[]): Operator | undefined {
    const { symbol } = this.next;
    if (symbol === undefined || !symbols.includes(symbol)) return undefined;
    this.position++;
    return symbol as Operator;
  }

  /** `a < t <= b` means both comparisons, as on paper. */
  private comparison(): Expr {
    let left = this.sum();
    let all: Expr | undefined;
    for (let op; (op = this.take(COMPARISONS));) {
      const right = this.sum();
      const link = apply(op, left, right);
      all = all ? apply('*', all, link) : link;
      left = right;
    }
    return all ?? left;
  }

  private sum(): Expr {
    let left = this.product();
    for (let op; (op = this.take(['+', '-']));) left = apply(op, left, this.product());
    return left;
  }

  private product(): Expr {
    let left = this.signed();
    for (let op; (op = this.take(['*', '/']));) left = apply(op, left, this.signed());
    return left;
  }

  /** Every recursion of the grammar passes through here. */
  private signed(): Expr {
    if (this.depth++ > LIMITS.nesting) {
      const problem = `More than ${LIMITS.nesting} levels of nesting`;
      this.fail(this.next, problem, 'Move parts of it to "definitions".', 'limit-exceeded');
    }
    const sign = this.take(['+', '-']);
    let expr = sign ? this.signed() : this.atom();
    if (sign === '-') expr = apply('neg', expr);
    else if (!sign && this.take(['^'])) expr = apply('^', expr, this.signed());
    this.depth--;
    return expr;
  }

  private atom(): Expr {
    const token = this.next;
    if (this.take(['('])) return this.close(token, this.comparison());
    if (token.kind !== 'number' && token.kind !== 'name') this.unexpected();
    this.position++;
    if (token.kind === 'name') {
      if (this.take(['('])) return this.call(token);
      return { op: 'name', name: token.text, offset: token.offset };
    }
    const value = Number(token.text.replace('−', '-'));
    if (value === Infinity) this.fail(token, 'A number is too large', 'Keep it below 1e308.');
    return literal(value);
  }

  private call(token: Token): Expr {
    if (!Object.hasOwn(FUNCTIONS, token.text)) {
      const hint =
        suggest(token.text === 'ln' ? 'log' : token.text, Object.keys(FUNCTIONS), 'The functions') +
        ` To multiply, write ${quote(`${token.text} * (…)`)}.`;
      this.fail(token, `Unknown function ${quote(token.text)}`, hint, 'unknown-name');
    }
    const name = token.text as FunctionName;
    const args = [this.comparison()];
    while (this.take([','])) args.push(this.comparison());
    this.close(token, args);
    const variadic = name === 'min' || name === 'max';
    if (variadic && args.length > 1) return args.reduce((a, b) => apply(name, a, b));
    if (args.length !== FUNCTIONS[name]) {
      const wanted = `${FUNCTIONS[name]}${variadic ? ' or more' : ''}`;
      const problem = `"${name}" has ${args.length} argument${args.length === 1 ? '' : 's'}`;
      this.fail(token, problem, `Give it ${wanted}.`);
    }
    return { op: name, args };
  }

  private close<T>(opening: Token, inside: T): T {
    if (this.next.kind === 'end') this.fail(opening, 'A bracket is never closed', 'Add ")".');
    if (!this.take([')'])) this.unexpected();
    return inside;
  }

  private unexpected(): never {
    const token = this.next;
    if (token.kind === 'end')
      this.fail(token, 'A value is missing', 'End with a number or a name.');
    if (token.kind !== 'symbol' || token.symbol === '(') {
      this.fail(
        token,
        `An operator is missing before ${quote(token.text)}`,
        'To multiply, write "*".',
      );
    }
    const hint = HINTS.find(([pattern]) => pattern.test(token.text))?.[1];
    const general = 'Join numbers and names with + - * / ^ or a comparison.';
    this.fail(token, `Unexpected ${quote(token.text)}`, hint ?? general);
  }

  private fail(token: Token, problem: string, hint: string, code: ErrorCode = 'syntax'): never {
    const { what, path } = this.site;
    throw new EpifracError(code, `${problem} in ${what}. ${hint}`, { path, offset: token.offset });
  }
}

/** Parses an expression of the model language. It does not check the names. */
export function parseExpression(
  source: string,
  site: Site = { what: quote(source), path: [] },
): Expr {
  return new Parser(source, site).parse();
}
