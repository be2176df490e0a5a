// Polynomials in many variables, with whole coefficients. A monomial is a number with one byte for the
// exponent of each variable, so that multiplying is adding, and comparing is the lexicographic order.

export type Monomial = bigint;
export type Entry = readonly [monomial: Monomial, coefficient: bigint];
/** From the largest monomial down, with no coefficient of 0. */
export type Polynomial = readonly Entry[];

/** The byte of a variable, which is given as its own monomial. */
export const maskOf = (variable: Monomial): bigint => variable * 255n;

/** The variables of a monomial with their exponents. Reading its digits is much quicker than shifting it. */
export function powersOf(monomial: Monomial): [variable: Monomial, exponent: number][] {
  const [digits, powers] = [monomial.toString(16), [] as [Monomial, number][]];
  for (let end = digits.length; end > 0; end -= 2) {
    const byte = digits.slice(Math.max(0, end - 2), end);
    if (byte !== '00' && byte !== '0')
      powers.push([1n << BigInt(4 * (digits.length - end)), parseInt(byte, 16)]);
  }
  return powers;
}

/** Has a bit in the byte of each variable that occurs. That byte is 1 if it occurs only linearly. */
export const supportOf = (p: Polynomial): bigint => p.reduce((bits, [m]) => bits | m, 0n);

/** The variables that have a bit in `support`. */
export const variablesOf = (support: bigint): Monomial[] =>
  powersOf(support).map(([variable]) => variable);

/** The top bit of 1,024 bytes. Exponents stay below it, so it shows where a subtraction borrows. */
const TOP_BITS = BigInt(`0x${'80'.repeat(1024)}`);

const divides = (a: Monomial, b: Monomial): boolean => a <= b && ((b - a) & TOP_BITS) === 0n;

export const absolute = (n: bigint): bigint => (n < 0n ? -n : n);

export function gcd(a: bigint, b: bigint): bigint {
  while (b) [a, b] = [b, a % b];
  return absolute(a);
}

/** The sum of entries in any order. */
export function collect(entries: Entry[]): Polynomial {
  const sum: Entry[] = [];
  for (const entry of entries.sort(([a], [b]) => (a > b ? -1 : a < b ? 1 : 0))) {
    const isAlike = sum.at(-1)?.[0] === entry[0];
    const next: Entry = isAlike ? [entry[0], entry[1] + (sum.pop() as Entry)[1]] : entry;
    if (next[1]) sum.push(next);
  }
  return sum;
}

export function multiply(p: Polynomial, q: Polynomial): Polynomial {
  const products: Entry[] = [];
  for (const [m, a] of q) for (const [n, b] of p) products.push([m + n, a * b]);
  return collect(products);
}

/** The place of a monomial, or where it belongs. */
function placeIn(p: Polynomial, monomial: Monomial): number {
  let [low, high] = [0, p.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (p[middle][0] > monomial) low = middle + 1;
    else high = middle;
  }
  return low;
}

function coefficientOf(p: Polynomial, monomial: Monomial): bigint {
  const entry = p[placeIn(p, monomial)];
  return entry?.[0] === monomial ? entry[1] : 0n;
}

function subtractMultiple(p: Entry[], [monomial, times]: Entry, d: Polynomial): void {
  for (const [m, c] of d) {
    const [at, own] = [placeIn(p, m + monomial), m + monomial];
    if (p[at]?.[0] !== own) p.splice(at, 0, [own, -c * times]);
    else if (p[at][1] === c * times) p.splice(at, 1);
    else p[at] = [own, p[at][1] - c * times];
  }
}

/** p / d, if that is a polynomial. */
export function divideExactly(p: Polynomial, d: Polynomial): Polynomial | undefined {
  if (!divides(d[d.length - 1][0], p[p.length - 1][0])) return undefined;
  const [[lead, size], rest, quotient] = [d[0], [...p], [] as Entry[]];
  while (rest.length > 0) {
    const [monomial, coefficient] = rest[0];
    if (!divides(lead, monomial) || coefficient % size) return undefined;
    quotient.push([monomial - lead, coefficient / size]);
    subtractMultiple(rest, quotient[quotient.length - 1], d);
  }
  return quotient;
}

/**
 * p = d q + r, where d q is made of terms that p has, so that nothing is added and taken away again.
 * This is the weak division of Brayton and McMullen (1982).
 */
export function divideWeakly(p: Polynomial, d: Polynomial): [q: Polynomial, r: Polynomial] {
  const [rest, quotient] = [[...p], [] as Entry[]];
  for (const [monomial] of p) {
    if (!divides(d[0][0], monomial)) continue;
    const shift = monomial - d[0][0];
    const times = d
      .map(([m, c]) => coefficientOf(rest, m + shift) / c)
      .reduce((a, b) => (a * b <= 0n ? 0n : absolute(a) < absolute(b) ? a : b));
    if (!times) continue;
    quotient.push([shift, times]);
    subtractMultiple(rest, [shift, times], d);
  }
  return [quotient, rest];
}

/** The coefficients of the powers of one variable, from the power 0 up. */
export function byPowers(p: Polynomial, variable: Monomial): Polynomial[] {
  const [powers, mask] = [[] as Entry[][], maskOf(variable)];
  for (const [monomial, coefficient] of p) {
    const own = monomial & mask;
    (powers[own ? Number(own / variable) : 0] ??= []).push([monomial - own, coefficient]);
  }
  return Array.from(powers, (entries) => entries ?? []);
}
