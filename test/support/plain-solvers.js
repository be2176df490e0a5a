// The schemes as textbooks write them, to check the tuned kernels against. `f(t, x)` returns a list.

/** Γ(x) for x > 0, by the trapezoid rule on ∫ exp(xu − eᵘ) du after a shift by 2. */
export function gamma(x) {
  let sum = 0;
  for (let k = -320; k <= 80; k++) sum += Math.exp(((x + 2) * k) / 16 - Math.exp(k / 16)) / 16;
  return sum / (x * (x + 1));
}

/** Σ c_j (x[n−j] − x₀) = h^α f. `implicit` takes f at the new state, by fixed-point iteration. */
export function plainGrunwald(f, start, orders, h, steps, { uncorrected, implicit } = {}) {
  const c = orders.map((alpha) => {
    const list = [1];
    for (let j = 1; j <= steps; j++) list.push(list[j - 1] * (1 - (1 + alpha) / j));
    return list;
  });
  const states = [start];
  for (let n = 1; n <= steps; n++) {
    const known = start.map((x0, i) => {
      const origin = uncorrected ? 0 : x0;
      let sum = origin;
      for (let j = 1; j <= n; j++) sum -= c[i][j] * (states[n - j][i] - origin);
      return sum;
    });
    const update = (t, x) => f(t, x).map((slope, i) => known[i] + h ** orders[i] * slope);
    let x = update((n - 1) * h, states[n - 1]);
    for (let k = 0; implicit && k < 100; k++) x = update(n * h, x);
    states.push(x);
  }
  return states.at(-1);
}

/** The Adams predictor–corrector, with the weights in closed form. */
export function plainPece(f, start, orders, h, steps) {
  const slopes = [f(0, start)];
  let x = start;
  for (let n = 1; n <= steps; n++) {
    const integrate = (weight, divisor, last) =>
      orders.map((a, i) => {
        const sum = slopes.reduce(
          (total, slope, j) => total + weight(a, n - j, j) * slope[i],
          last[i],
        );
        return start[i] + (h ** a * sum) / gamma(a + divisor);
      });
    const rectangle = (a, k) => k ** a - (k - 1) ** a;
    const trapezoid = (a, k, j) =>
      j === 0
        ? (n - 1) ** (a + 1) - (n - 1 - a) * n ** a
        : (k + 1) ** (a + 1) - 2 * k ** (a + 1) + (k - 1) ** (a + 1);
    const predicted = integrate(
      rectangle,
      1,
      start.map(() => 0),
    );
    x = integrate(trapezoid, 2, f(n * h, predicted));
    slopes.push(f(n * h, x));
  }
  return x;
}
