/**
 * The seasonal R0 by bisection, with power iteration by RK4. `rates(t, u, s)` gives (F / s − V) u, and
 * must be smooth within each of the steps. The dominant multiplier must stand out within `periods`.
 */
export function plainFloquet(rates, size, period, { steps = 730, periods = 2 } = {}) {
  const h = period / steps;
  const along = (u, slope, by) => u.map((x, i) => x + by * slope[i]);
  let u = Array(size).fill(1);
  const growth = (s) => {
    let log = 0;
    for (let k = 0; k < steps; k++) {
      const a = rates((k + 1e-9) * h, u, s);
      const b = rates((k + 0.5) * h, along(u, a, h / 2), s);
      const c = rates((k + 0.5) * h, along(u, b, h / 2), s);
      const d = rates((k + 1 - 1e-9) * h, along(u, c, h), s);
      u = u.map((x, i) => x + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
      const total = u.reduce((all, x) => all + x);
      u = u.map((x) => x / total);
      log += Math.log(total);
    }
    return log;
  };
  let [low, high] = [0.2, 20];
  while (high > low * (1 + 1e-8)) {
    const s = Math.sqrt(low * high);
    for (let k = 1; k < periods; k++) growth(s);
    if (growth(s) > 0) low = s;
    else high = s;
  }
  return low;
}
