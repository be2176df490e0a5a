// The tables of exp, log and pow, which AssemblyScript has from musl. They look random to a compressor,
// but follow from their definitions, which are worked out here to 128 bits after the point.

/** The rows of each table. */
export const ROWS = 128;

/** Each row of the three tables gives so many doubles. */
export const WORDS = 8 * ROWS;

const BITS = 128n;
const ONE = 1n << BITS;

const toFixed = (x: number): bigint => BigInt(x * 2 ** 128);
const toDouble = (x: bigint): number => Number(x) / 2 ** 128;
const times = (x: bigint, y: bigint): bigint => (x * y) >> BITS;
const over = (x: bigint, y: bigint): bigint => (x << BITS) / y;

/** log(x/y) = 2 (z + z³/3 + …), where z = (x − y)/(x + y). */
function logRatio(x: bigint, y: bigint): bigint {
  const z = over(x - y, x + y);
  const square = times(z, z);
  let sum = 0n;
  for (let k = 1n, power = z; power > 1n || power < -1n; k += 2n, power = times(power, square))
    sum += power / k;
  return 2n * sum;
}

/** A logarithm that goes on from its last argument, since the series is short between neighbours. */
function runningLog(): (x: bigint) => bigint {
  let [last, sum] = [ONE, 0n];
  return (x) => {
    sum = x === ONE ? 0n : sum + logRatio(x, last);
    last = x;
    return sum;
  };
}

/** The leading part of a logarithm is a multiple of 2⁻⁴³. */
const leading = (x: bigint): number => Math.round(toDouble(x) * 2 ** 43) / 2 ** 43;

/** The double nearest to what `head` leaves of x. */
const rest = (x: bigint, head: number): number => toDouble(x - toFixed(head));

/**
 * The bits of the tables' doubles, each table in its own order. The `reciprocals` are the 1/c of log's
 * table. They are the result of a search, and so cannot be derived.
 */
export function mathTables(reciprocals: Float64Array): BigUint64Array<ArrayBuffer> {
  const doubles = new Float64Array(WORDS);
  const words = new BigUint64Array(doubles.buffer);

  // 2^(1/128), by Newton's method on its logarithm.
  const exponent = logRatio(2n * ONE, ONE) / 128n;
  let root = ONE;
  for (let i = 0; i < 6; i++) root += times(root, exponent - logRatio(root, ONE));

  const [logForLog, logForPow] = [runningLog(), runningLog()];
  for (let i = 0, power = ONE; i < ROWS; i++, power = times(power, root)) {
    const setRow = (table: number, first: number, second: number): void =>
      doubles.set([first, second], 2 * (ROWS * table + i));

    // log has 1/c and log c, and in a second table c as two doubles.
    const c = over(ONE, toFixed(reciprocals[i]));
    setRow(0, reciprocals[i], leading(logForLog(c)));
    setRow(1, toDouble(c), rest(c, toDouble(c)));

    // exp has the relative error of 2^(i/128), and its bits less i·2⁴⁵.
    const rounded = toDouble(power);
    setRow(2, toDouble(over(power, toFixed(rounded)) - ONE), rounded);
    words[2 * (ROWS * 2 + i) + 1] -= BigInt(i) << 45n;

    // pow has log c as two doubles, where 1/c is that of the middle of the row's interval, to 8 bits.
    const [middle, grid] = i < 75 ? [(181 + 1 / 6 + i) / 256, 128] : [(53 + 1 / 6 + i) / 128, 256];
    const logarithm = -logForPow(toFixed(Math.round(grid / middle) / grid));
    setRow(3, leading(logarithm), rest(logarithm, leading(logarithm)));
  }
  return words;
}
