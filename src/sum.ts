/** The sum of some values, or of a term for each. */
export function sum(
  values: ArrayLike<number>,
  term = (value: number, _i: number) => value,
): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += term(values[i], i);
  return total;
}
