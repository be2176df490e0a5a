// Base 2 to three digits, for choosing a step. The exact functions would take a seventh of a small model's run.
// Each is a cubic in the fraction, fitted by least squares and exact at whole powers.

/** For a positive, normal x. */
export function roughLog2(x: f64): f64 {
  const bits = reinterpret<u64>(x);
  const u = reinterpret<f64>((bits & 0xfffffffffffff) | 0x3ff0000000000000) - 1;
  return <f64>(<i32>(bits >> 52) - 1023) + u + u * (1 - u) * (0.4216 - 0.1568 * u);
}

/** For |y| below 1000. */
export function roughExp2(y: f64): f64 {
  const whole = floor(y);
  const u = y - whole;
  const power = reinterpret<f64>((<u64>(<i32>whole + 1023)) << 52);
  return power * (1 + u - u * (1 - u) * (0.3041 + 0.0791 * u));
}
