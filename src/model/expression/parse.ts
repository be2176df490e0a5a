import { EpifracError, type ErrorCode, type Path } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { timeOf, type Calendar } from '../calendar.js';
import { arithmeticHint, dateAt, isoAt, readIso, refusalOfDate } from '../dates.js';
import { quote, suggest } from '../wording.js';
import { FUNCTIONS, OPERATORS } from './operators.js';
import { tokenize, type Token } from './tokens.js';
import { apply, COMPARISONS, literal, symbol, type Expr, type Operator } from './tree.js';

/** What an expression is, for messages: `the rate of S → I` at `['flows', 0, 'rate']`. */
export interface Site {
  readonly what: string;
  readonly path: Path;
  /** Whether the text in `incidence(…)` names flows, and is no expression. Without this it has no place here. */
  readonly namesFlows?: (text: string) => boolean;
  /** Whether the model has strata. */
  readonly stratified?: boolean;
  readonly calendar?: Calendar;
}

/** Marks a name in `incidence(…)` as that of flows, which may also be that of a parameter. */
export const FLOWS = 'flows ';
/** Marks a name as a label in `I[child]`, or as a stratum in `sum(I, age)`. */
export const LABEL = 'label ';

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^=$/, 'To compare, write "==".'],
  [/^&$/, 'For "and", write "&&".'],
  [/^\|$/, 'For "or", write "||"; for a magnitude, abs(x).'],
  [/^!$/, 'For "not", write "!" before its condition; for a factorial, gammaFunction(n + 1).'],
  [/^[[\]{}]$/, 'Use round brackets. Square ones pick a group, in a model with "strata".'],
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
    private readonly source: string,
    private readonly site: Site,
  ) {
    this.tokens = tokenize(source);
  }

  parse(): Expr {
    const expr = this.either();
    if (this.next.kind !== 'end') this.unexpected();
    return expr;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(symbols: readonly string[]): Operator | undefined {
    const sign = this.next.symbol;
    if (sign === undefined || !symbols.includes(sign)) return undefined;
    this.position++;
    return sign as Operator;
  }

  private either(): Expr {
    let left = this.both();
    while (this.take(['||'])) left = apply('||', left, this.both());
    return left;
  }

  private both(): Expr {
    let left = this.comparison();
    while (this.take(['&&'])) left = apply('&&', left, this.comparison());
    return left;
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
    const sign = this.take(['+', '-', '!']);
    let expr = sign ? this.signed() : this.picked(this.atom());
    if (sign && sign !== '+') expr = apply(sign === '-' ? 'neg' : sign, expr);
    else if (!sign && this.take(['^'])) expr = apply('^', expr, this.signed());
    this.depth--;
    return expr;
  }

  /** A label may be any text, such as `0-4` or `75+`. */
  private picked(expr: Expr): Expr {
    for (let open = this.next; this.site.stratified && this.take(['[']); open = this.next) {
      const end = this.source.indexOf(']', open.offset);
      if (end < 0) this.fail(open, 'A bracket is never closed', 'Add "]".');
      while (this.next.offset <= end) this.position++;
      expr = apply('pick', expr, symbol(LABEL + this.source.slice(open.offset + 1, end).trim()));
    }
    return expr;
  }

  private stratum(): Expr {
    const token = this.next;
    if (token.kind !== 'name')
      this.fail(
        token,
        '"sum" adds up one value',
        'Write sum(x), or name strata as in sum(x, age).',
      );
    this.position++;
    return symbol(LABEL + token.text);
  }

  private atom(): Expr {
    const token = this.next;
    if (this.take(['('])) return this.close(token, this.either());
    if (token.kind !== 'number' && token.kind !== 'name') this.unexpected();
    const date = this.date(token);
    if (date) return date;
    this.position++;
    if (token.kind === 'name') {
      if (this.take(['('])) return this.call(token);
      return { op: 'name', name: token.text, offset: token.offset };
    }
    const value = Number(token.text.replace('−', '-'));
    if (value === Infinity) this.fail(token, 'A number is too large', 'Keep it below 1e308.');
    return literal(value);
  }

  /** 2020-03-23 would otherwise be 1994. */
  private date({ offset }: Token): Expr | undefined {
    const { calendar, what, path } = this.site;
    const text = (calendar && isoAt(this.source, offset)) ?? dateAt(this.source, offset);
    if (!text) return undefined;
    const date = readIso(isoAt(this.source, offset));
    if (!calendar || Number.isNaN(date)) {
      const message = refusalOfDate(text, `in ${what}`, calendar) + arithmeticHint(text);
      throw new EpifracError('syntax', message, { path, offset });
    }
    while (this.next.offset < offset + text.length) this.position++;
    return literal(timeOf(calendar, date));
  }

  private call(token: Token): Expr {
    const name = token.text as Operator;
    if (!FUNCTIONS.includes(name)) {
      const hint =
        name === ('gamma' as string)
          ? 'For Γ, write gammaFunction(…).'
          : suggest(name, FUNCTIONS, 'The functions');
      const remedy = `${hint} To multiply, write ${quote(`${name} * (…)`)}.`;
      this.fail(token, `Unknown function ${quote(name)}`, remedy, 'unknown-name');
    }
    if ((name === 'sum' || name === 'mix') && !this.site.stratified)
      this.fail(
        token,
        `"${name}" has no groups to add up`,
        'Give the model "strata".',
        'unknown-name',
      );
    const args = [name === 'incidence' ? this.flowsOrRate(token) : this.either()];
    while (this.take([','])) args.push(name === 'sum' ? this.stratum() : this.either());
    this.close(token, args);
    const { arity, variadic } = OPERATORS[name];
    if (variadic && args.length > 1) return args.reduce((a, b) => apply(name, a, b));
    if (args.length !== arity && name !== 'sum') {
      const problem = `"${name}" has ${args.length} argument${args.length === 1 ? '' : 's'}`;
      this.fail(token, problem, `Give it ${arity}${variadic ? ' or more' : ''}.`);
    }
    return { op: name, args };
  }

  /** A flow's name may be any text, so all up to the closing bracket may be one name. */
  private flowsOrRate(token: Token): Expr {
    const { site, tokens, next } = this;
    if (!site.namesFlows) {
      const hint =
        'It counts from one output to the next. Write the rate, or count in a compartment.';
      this.fail(token, '"incidence" has no meaning', hint, 'unknown-name');
    }
    let end = this.position;
    for (let depth = 0; depth > 0 || tokens[end].symbol !== ')'; end++) {
      if (tokens[end].kind === 'end') this.fail(token, '"incidence(" is not closed', 'Add ")".');
      depth += Number(tokens[end].symbol === '(') - Number(tokens[end].symbol === ')');
    }
    const name = this.source.slice(next.offset, tokens[end].offset).trim();
    if (!site.namesFlows(name)) return this.either();
    this.position = end;
    return { op: 'name', name: FLOWS + name, offset: next.offset };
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
      const isWord = /^(and|or|not)$/i;
      const isLogic = isWord.test(token.text) || isWord.test(this.tokens[this.position - 1].text);
      const hint = isLogic
        ? 'For "and", "or" and "not", write &&, || and !.'
        : 'To multiply, write "*".';
      this.fail(token, `An operator is missing before ${quote(token.text)}`, hint);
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
