import { joined, type Text } from './text.js';

const minus = (text: string): string => text.replace('-', '−');

export function scientific(value: number, digits: number): Text {
  if (value === 0) return '0';
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  const factor = Number(mantissa);
  const lead = Math.abs(factor) === 1 ? (factor < 0 ? '−' : '') : `${minus(String(factor))}×`;
  return joined(`${lead}10`, [{ text: minus(String(Number(exponent))), shift: -1 }]);
}

/** With commas from five digits on, or from four in the company of such a number. */
export const decimal = (digits: string, largest = Math.abs(Number(digits))): string =>
  minus(
    digits.replace(/(?<![.\d])\d{4,}/, (whole) =>
      largest < 1e4 ? whole : whole.replace(/\B(?=(\d{3})+$)/g, ','),
    ),
  );

/** Whether numbers of this size read better without a power of ten. */
export const isModerate = (size: number): boolean => size >= 1e-3 && size < 1e7;

/** A number for a label. */
export function numeral(value: number, digits = 3): Text {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : value < 0 ? '−∞' : 'undefined';
  if (!isModerate(Math.abs(value))) return scientific(value, digits);
  return decimal(String(Number(value.toPrecision(digits))));
}

/** 10 to a positive power, as plain text. It may be past the largest double. */
export function fromLogarithm(logarithm: number): string {
  const exponent = Math.floor(logarithm);
  const raised = String(exponent).replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
  return `${(10 ** (logarithm - exponent)).toPrecision(3)} × 10${raised}`;
}
