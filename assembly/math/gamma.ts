/** Stirling's series is exact to rounding from here on. */
const STIRLING_FROM: f64 = 16;

/** log Γ(x) − ((x − ½) log x − x + ½ log 2π) */
function stirlingRemainder(x: f64): f64 {
  const r = 1 / (x * x);
  const tail = 1.0 / 1680 - r * (1.0 / 1188 - r * (691.0 / 360360));
  return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * tail))) / x;
}

/** Γ(x) for x > 0. */
export function gamma(x: f64): f64 {
  if (x > 172) return Infinity;
  let product: f64 = 1;
  if (x == floor(x)) {
    for (let k: f64 = 2; k < x; k++) product *= k;
    return product;
  }
  for (; x < STIRLING_FROM; x++) product *= x;
  // The power is taken in halves, so that it overflows no sooner than Γ does.
  const half = Math.pow(x, (x - 0.5) / 2);
  const rest = Math.exp(-x) * Math.exp(stirlingRemainder(x)) * Math.sqrt(2 * Math.PI);
  return half * rest * (half / product);
}

/** log Γ(x) for x > 0. */
export function logGamma(x: f64): f64 {
  if (x < STIRLING_FROM) return Math.log(gamma(x));
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + stirlingRemainder(x);
}

/** sin(πx), to full relative precision near the whole numbers too. */
export function sinPi(x: f64): f64 {
  const whole = nearest(x);
  const value = Math.sin(Math.PI * (x - whole));
  return whole == 2 * floor(whole / 2) ? value : -value;
}

export function cosPi(x: f64): f64 {
  return sinPi(0.5 - abs(x - 2 * nearest(x / 2)));
}

/** 1 / Γ(x) for any x. */
export function reciprocalGamma(x: f64): f64 {
  return x > 0 ? 1 / gamma(x) : (sinPi(x) * gamma(1 - x)) / Math.PI;
}

/** The Bernoulli numbers B₂, B₄, …, B₁₂. */
const BERNOULLI = memory.data<f64>([
  1.0 / 6,
  -1.0 / 30,
  1.0 / 42,
  -1.0 / 30,
  5.0 / 66,
  -691.0 / 2730,
]);

/** The derivative of order n + 1 of log |Γ|, for a whole n ≥ 0 and x above −10⁴. */
export function polygamma(n: f64, x: f64): f64 {
  if (!(x > -1e4)) return NaN;
  // With s = (−1)^(n+1) ψ⁽ⁿ⁾: s(x) = s(x + 1) + n! / x^(n+1), and then Stirling's series.
  let sum: f64 = 0;
  for (; x < STIRLING_FROM + n; x++) sum += Math.pow(x, -n - 1);
  sum = gamma(n + 1) * (sum + Math.pow(x, -n - 1) / 2);
  sum += n == 0 ? -Math.log(x) : gamma(n) * Math.pow(x, -n);
  for (let k = 0; k < 6; k++) {
    const power = <f64>(2 * k + 2);
    const term = (gamma(power + n) / gamma(power + 1)) * Math.pow(x, -power - n);
    sum += load<f64>(BERNOULLI + (k << 3)) * term;
  }
  return n == 2 * floor(n / 2) ? -sum : sum;
}
