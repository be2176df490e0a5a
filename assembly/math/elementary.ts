// Compiled models call these, and not the engine's own, so that every engine gives the same bits.
import { gamma, reciprocalGamma } from './gamma';

export { logGamma, polygamma } from './gamma';

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}

export function pow(x: f64, y: f64): f64 {
  return Math.pow(x, y);
}

export function sin(x: f64): f64 {
  return Math.sin(x);
}

export function cos(x: f64): f64 {
  return Math.cos(x);
}

export function tanh(x: f64): f64 {
  return Math.tanh(x);
}

export function log10(x: f64): f64 {
  return Math.log10(x);
}

// The next ones are formulas, good to a few units in the last place. The library's would add 2 kB to a bundle.

export function tan(x: f64): f64 {
  return sin(x) / cos(x);
}

export function asin(x: f64): f64 {
  return atan(x / sqrt((1 - x) * (1 + x)));
}

export function acos(x: f64): f64 {
  return 2 * atan(sqrt((1 - x) / (1 + x)));
}

export function atan(x: f64): f64 {
  return Math.atan(x);
}

export function sinh(x: f64): f64 {
  const grown = Math.expm1(abs(x));
  return copysign((grown + 1 / (1 + 1 / grown)) / 2, x);
}

export function cosh(x: f64): f64 {
  const grown = exp(abs(x));
  return (grown + 1 / grown) / 2;
}

export function gammaFunction(x: f64): f64 {
  return x > 0 ? gamma(x) : 1 / reciprocalGamma(x);
}
