// E(z) = Σ z^k / Γ(αk + β), for real z. Throughout, R = |z|^(1/α).
import { cosPi, logGamma, reciprocalGamma, sinPi } from './gamma';
import { RadauRule } from './radau';

/** The defining series, for an R so small that its terms hardly grow. */
function series(alpha: f64, beta: f64, z: f64): f64 {
  const logSize = Math.log(abs(z));
  let sum = reciprocalGamma(beta);
  // Kahan's compensation: a small α makes for many terms.
  let lost: f64 = 0;
  for (let k: f64 = 1; ; k++) {
    const x = alpha * k + beta;
    const power = Math.pow(z, k);
    const term =
      x < 170 && isFinite(power)
        ? power * reciprocalGamma(x)
        : copysign(Math.exp(k * logSize - logGamma(x)), power);
    const next = sum + (term - lost);
    lost = next - sum - (term - lost);
    sum = next;
    if (x > 2 && abs(term) <= 1e-18 * alpha * abs(sum)) break;
  }
  return sum;
}

/** cos(x + πy), without the rounding of that sum, which is large beside a value near a zero. */
function shiftedCos(x: f64, y: f64): f64 {
  return Math.cos(x) * cosPi(y) - Math.sin(x) * sinPi(y);
}

/** The residues of exp(s) s^(α−β) / (s^α − z). A pole on the cut counts half on each side. */
function residues(alpha: f64, beta: f64, z: f64): f64 {
  const radius = Math.pow(abs(z), 1 / alpha);
  let sum: f64 = 0;
  for (let turn: f64 = z > 0 ? 0 : 1; turn <= alpha; turn += 2) {
    const angle = turn / alpha;
    const size = Math.exp(radius * cosPi(angle) + ((1 - beta) * Math.log(abs(z))) / alpha) / alpha;
    if (turn == 0) sum += size;
    else if (turn == alpha) sum += size * cosPi(1 - beta);
    else sum += 2 * size * shiftedCos(radius * sinPi(angle), angle * (1 - beta));
  }
  return sum;
}

/**
 * The inverse Laplace transform's integral along its cut, for β ≤ 1, in the variable v = log r:
 *
 *     (1/π) ∫ exp(−r) r^(α−β) (r^α sin πβ + z sin π(α−β)) / (r^2α − 2 z r^α cos πα + z²) dr
 *
 * Unlike a contour around the cut it has no cancellation, so small values keep their digits. Near
 * α = 1 it has a narrow peak at r = R, so its panels grow geometrically from there.
 */
@final
class CutIntegral {
  private readonly rule: RadauRule = new RadauRule(20);
  private readonly logRadius: f64;
  /** Positions count from here: the peak, unless exp(−r) has vanished long before it. */
  private readonly origin: f64;
  /** The sine of half the angle between the poles and the cut. */
  private readonly gap: f64;
  /** The log r past which nothing is left. */
  private readonly logEnd: f64;
  // The numerator, over |z|, is slope · u + atZero = slope · (u − 1) + atPeak, where u = (r/R)^α.
  // Each form avoids the cancellation that the other has.
  private readonly slope: f64;
  private readonly atZero: f64;
  private readonly atPeak: f64;

  constructor(
    private readonly alpha: f64,
    private readonly beta: f64,
    private readonly z: f64,
  ) {
    const logRadius = Math.log(abs(z)) / alpha;
    this.logRadius = logRadius;
    const logEnd = Math.log(100 + 3 * (1 + alpha - beta));
    const gap = z > 0 ? sinPi(alpha / 2) : cosPi(alpha / 2);
    this.logEnd = logEnd;
    this.origin = logRadius < logEnd + 1 ? logRadius : 0;
    this.gap = gap;
    this.slope = sinPi(beta);
    this.atZero = copysign(1, z) * sinPi(alpha - beta);
    this.atPeak = 2 * gap * (z > 0 ? cosPi(beta - alpha / 2) : sinPi(beta - alpha / 2));
  }

  value(): f64 {
    return (this.side(1) + this.side(-1)) / (Math.PI * abs(this.z));
  }

  private side(direction: f64): f64 {
    const power = 1 + this.alpha - this.beta;
    const peak = this.logRadius - this.origin;
    // With a pole on the cut, the first panels mirror each other and give the principal value.
    const width = this.gap == 0 ? 0.1 / this.alpha : abs(this.gap) / this.alpha;
    const end = direction > 0 ? this.logEnd - this.origin : 45 / power + this.origin + 1;
    let sum: f64 = 0;
    for (let at: f64 = 0; at < end;) {
      const v = this.origin + direction * at;
      const r = Math.exp(v);
      const smooth = v < -4 ? min(-v / 2, 16 / (power + this.alpha)) : min(1, 8 / (power + r));
      const length = min(smooth, max(width, abs(direction * at - peak) / 2));
      for (let i = 0; i < this.rule.count; i++) {
        sum +=
          length *
          this.rule.weights[i] *
          this.integrand(direction * (at + length * this.rule.nodes[i]));
      }
      at += length;
    }
    return sum;
  }

  private integrand(position: f64): f64 {
    const alpha = this.alpha;
    const beta = this.beta;
    const v = this.origin + position;
    const w = alpha * (position - (this.logRadius - this.origin));
    const ratio = Math.exp(w);
    const excess = Math.expm1(w);
    const numerator =
      abs(w) < 1 ? this.slope * excess + this.atPeak : this.slope * ratio + this.atZero;
    const denominator = excess * excess + 4 * ratio * this.gap * this.gap;
    return Math.exp((1 + alpha - beta) * v - Math.exp(v)) * (numerator / denominator);
  }
}

export function mittagLeffler(alpha: f64, beta: f64, z: f64): f64 {
  if (z == 0) return reciprocalGamma(beta);
  if (Math.log(abs(z)) <= alpha * Math.log(beta > 1 ? max(alpha, beta) : alpha))
    return series(alpha, beta, z);
  // E(α, β + α) = (E(α, β) − 1/Γ(β)) / z, which is stable while β < R. The residues obey it alone.
  const lifts = max(ceil((beta - 1) / alpha), 0);
  let rest = new CutIntegral(alpha, beta - lifts * alpha, z).value();
  for (let k = lifts; k > 0; k--) rest = (rest - reciprocalGamma(beta - k * alpha)) / z;
  return rest + residues(alpha, beta, z);
}
