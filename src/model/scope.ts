import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { Calendar } from './calendar.js';
import { FLOWS, LABEL, parseExpression, type Site } from './expression/parse.js';
import { countTokens } from './expression/tokens.js';
import { fold, literal, namesIn, substitute, type Expr } from './expression/tree.js';
import type { Input } from './input.js';
import { baseOf } from './strata/axes.js';
import { writtenOf, type System } from './system.js';
import { capitalize, quote, suggestName } from './wording.js';

const PI = literal(Math.PI);
const RT_HINT = 'Rt is built in only for outputs. Here, write it out under "definitions".';

const ARITHMETIC = ['number', '+', '-', '*', '/', '^', 'neg', 'sum', 'mix', 'pick', 'incidence'];

const isArithmetic = (node: Expr, args: boolean[]): boolean =>
  node.op === 'name' ? node.name !== 't' : ARITHMETIC.includes(node.op) && !args.includes(false);

/** The names of a model, against which its expressions are read. */
export class Scope {
  private readonly known: ReadonlySet<string>;
  private tokens = 0;
  /** Whether an expression has used the run's `order`. */
  usesOrder = false;
  /** Whether every expression so far has done without the time, and without any function or comparison. */
  isArithmetic = true;

  constructor(
    names: readonly string[],
    readonly stratified: boolean,
    readonly calendar?: Calendar,
  ) {
    this.known = new Set([...names, 't']);
  }

  /** The scope for a further expression about a model, such as an observation. */
  static of(system: System): Scope {
    const { compartments, parameters, definitions } = writtenOf(system);
    const names = [...compartments, ...parameters.keys(), ...definitions.keys()];
    return new Scope(names, system.strata !== undefined, system.calendar);
  }

  /** A name without the groups that it picks, as in `S[child]`. */
  baseOf(text: string): string {
    return this.stratified ? baseOf(text) : text;
  }

  /** Whether the model gives a name a meaning of its own. */
  has(name: string): boolean {
    return this.known.has(name);
  }

  /** Reads a number or an expression. `what` names it in messages: `the rate of S → I`. */
  read(input: Input, what: string): Expr {
    if (typeof input.value !== 'string') {
      return literal(input.time(this.calendar, 'a finite number or an expression'));
    }
    return this.readText(input.value, { what, path: input.path });
  }

  /** Rt and `incidence` have a meaning only at a site that `namesFlows`, which is about a run's outputs. */
  readText(text: string, site: Site): Expr {
    this.tokens += countTokens(text, LIMITS.tokens - this.tokens);
    const remedy = 'Merge groups, or move repeated terms to "definitions".';
    checkLimit(this.tokens, LIMITS.tokens, 'names, numbers and signs in a model', remedy);
    const { what, path, namesFlows } = site;
    const { stratified, calendar } = this;
    const expr = parseExpression(text, { what, path, namesFlows, stratified, calendar });
    this.isArithmetic &&= fold(expr, isArithmetic);
    const unknown = namesIn(expr).filter(({ name }) => !this.known.has(name));
    for (const { name, offset } of unknown) {
      this.usesOrder ||= name === 'order';
      if (name === 'pi' || name === 'order' || name.startsWith(FLOWS)) continue;
      if (name.startsWith(LABEL)) continue;
      if (name === 'Rt' && namesFlows) continue;
      const hint = name === 'Rt' ? RT_HINT : suggestName(name, [...this.known]);
      const message = `Unknown name ${quote(name)} in ${what}. ${hint}`;
      throw new EpifracError('unknown-name', message, { path, offset });
    }
    if (!unknown.some(({ name }) => name === 'pi')) return expr;
    return substitute(expr, (name) => (name === 'pi' ? PI : undefined));
  }

  /** Like `read`, for an expression that may use nothing but the `parameters` and the order. */
  readConstant(input: Input, what: string, parameters: ReadonlySet<string>, remedy: string): Expr {
    const expr = this.read(input, what);
    const other = namesIn(expr).find(({ name }) => this.known.has(name) && !parameters.has(name));
    if (!other) return expr;
    const problem = `${capitalize(what)} uses ${quote(other.name)}, which is not a parameter.`;
    const place = { path: input.path, offset: other.offset };
    throw new EpifracError('invalid-model', `${problem} ${remedy}`, place);
  }
}
