import { format } from 'd3-format';
import { joined, type Text } from './text.js';

/** With commas from five digits on, or from four in the company of such a number. */
export const decimal = (value: number, places?: number, largest = Math.abs(value)): string =>
  format(`${largest < 1e4 ? '' : ','}${places === undefined ? '' : `.${places}f`}`)(value);

export function scientific(value: number, digits: number): Text {
  if (value === 0) return '0';
  const [factor, exponent] = format(`.${digits - 1}~e`)(value).split('e');
  const power = `${factor}×10`.replace(/^(−?)1×/, '$1');
  return joined(power, [{ text: decimal(Number(exponent)), shift: -1 }]);
}

/** Whether numbers of this size read better without a power of ten. */
export const isModerate = (size: number): boolean => size >= 1e-3 && size < 1e7;

/** A number for a label. */
export function numeral(value: number, digits = 3): Text {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : value < 0 ? '−∞' : 'undefined';
  if (!isModerate(Math.abs(value))) return scientific(value, digits);
  return decimal(Number(value.toPrecision(digits)));
}

/** 10 to a positive power, as plain text. It may be past the largest double. */
export function fromLogarithm(logarithm: number): string {
  const exponent = Math.floor(logarithm);
  const raised = String(exponent).replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
  return `${(10 ** (logarithm - exponent)).toPrecision(3)} × 10${raised}`;
}
