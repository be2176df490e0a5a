const NUMBERS_PER_CHUNK = 10_000;

/** JSON in pieces, with typed arrays as lists. Numbers that are not finite become null. */
export function* jsonChunks(value: unknown): Generator<string> {
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    yield '[';
    for (let start = 0; start < numbers.length; start += NUMBERS_PER_CHUNK) {
      const list = JSON.stringify(Array.from(numbers.subarray(start, start + NUMBERS_PER_CHUNK)));
      yield (start > 0 ? ',' : '') + list.slice(1, -1);
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null) {
    const isList = Array.isArray(value);
    const entries = Object.entries(value).filter(([, item]) => isList || item !== undefined);
    yield isList ? '[' : '{';
    for (const [i, [key, item]] of entries.entries()) {
      yield (i > 0 ? ',' : '') + (isList ? '' : `${JSON.stringify(key)}:`);
      yield* jsonChunks(item);
    }
    yield isList ? ']' : '}';
  } else {
    yield JSON.stringify(value ?? null);
  }
}
