/** A number to some significant digits, in a form that `readNumber` and a model both read. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e7);
  if (!isPlain) return rounded.toExponential().replace('e+', 'e');
  return String(size >= 10 ** digits ? Math.round(value) : rounded);
}

/** A typed number, or undefined. A comma could be a decimal mark or a separator, so it is neither. */
export function readNumber(text: string): number | undefined {
  const value = /^[-+.\de]+$/i.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
