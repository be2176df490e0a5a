// Works out a printed formula as a reader would: a Σ reaches to the end of its product.

const TOKEN =
  /\\text\{[^}]*\}|\\mathrm\{\w+\}|\\(?:left|right)[()[\]]|\\[a-z]+|\\,|[\d.]+|[a-z]'*|\S/gi;

/**
 * @param world Has `labels(letter)`, the groups that an index runs over, and `value(head, subscripts)`.
 * @returns a function of the labels of the free indices.
 */
export function readFormula(latex, world) {
  const tokens = latex.match(TOKEN);
  const take = (...wanted) => wanted.includes(tokens[0]) && tokens.shift();
  const closed = (result, end) => (take(end) ? result : fail());
  const fail = () => {
    throw new Error(`Cannot read ${tokens.join(' ')} in ${latex}`);
  };
  const braced = () => (take('{') ? closed(sum(), '}') : fail());
  const separated = (read) => [read(), ...(take(',') ? separated(read) : [])];

  function subscript() {
    const token = tokens.shift();
    const shift = take('-') ? -tokens.shift() : 0;
    if (!/^[a-z]/.test(token)) return () => token.replace(/^\\text\{|\}$/g, '');
    const labels = world.labels(token[0]);
    return (at) => labels[labels.indexOf(at[token] ?? fail()) + shift];
  }

  function summation() {
    tokens.splice(0, 2);
    const indices = separated(() => tokens.shift());
    const except = closed(take('\\ne') ? subscript() : () => undefined, '}');
    const term = product();
    const over = ([index, ...rest], at) =>
      world
        .labels(index[0])
        .filter((label) => label !== except(at))
        .map((label) => ({ ...at, [index]: label }))
        .reduce((total, inner) => total + (rest.length > 0 ? over(rest, inner) : term(inner)), 0);
    return (at) => over(indices, at);
  }

  function atom() {
    if (take('\\left(')) return closed(sum(), '\\right)');
    if (take('\\sum')) return summation();
    if (take('\\left[')) {
      const [a, sign, b] = [subscript(), tokens.shift(), subscript()];
      return closed((at) => Number((a(at) === b(at)) === (sign === '=')), '\\right]');
    }
    if (take('\\frac')) {
      const [a, b] = [braced(), braced()];
      return (at) => a(at) / b(at);
    }
    if (tokens[0] === '{') return braced();
    const head = tokens.shift();
    if (/^\d/.test(head)) return () => Number(head);
    const subscripts = take('_') && take('{') ? closed(separated(subscript), '}') : [];
    return (at) =>
      world.value(
        head,
        subscripts.map((it) => it(at)),
      );
  }

  function product() {
    const base = atom();
    const power = take('^') ? braced() : () => 1;
    const rest = take('\\,', '\\cdot') ? product() : () => 1;
    // A factor of 0 removes a term that has no value, as that of the group before the first.
    return (at) => {
      const first = base(at) ** power(at);
      return first && first * rest(at);
    };
  }

  function sum() {
    const terms = [];
    for (let sign = take('-') || '+'; sign; sign = take('+', '-')) terms.push([sign, product()]);
    return (at) => terms.reduce((total, [sign, term]) => total + (sign + 1) * term(at), 0);
  }

  const formula = sum();
  return tokens.length === 0 ? formula : fail();
}
