// What a user would write by hand in plain JavaScript, for the MSEICR model.

const START = [0.2, 0.94, 0.8, 0.5, 0.9, 0];
const UNTIL = 500;
const PARAMETERS = {
  ...{ c: 0.1, beta: 0.0121, rho: 0.5, psi: 0.0015, theta: 0.5, u1: 0.1, u2: 0.11 },
  ...{ eta1: 0.6, eta2: 0.8, eta3: 0.025, eta4: 0.6, p: 0.1 },
};

function mseicr(x, dx, { c, beta, rho, psi, theta, u1, u2, eta1, eta2, eta3, eta4, p }) {
  const infection = rho * (x[3] + theta * x[4]) * x[1];
  dx[0] = c * beta - (beta + psi) * x[0];
  dx[1] = (1 - c) * beta + psi * x[0] - infection - (beta + u1) * x[1] + eta4 * x[5];
  dx[2] = infection - (beta + eta1) * x[2];
  dx[3] = eta1 * x[2] - (beta + eta2) * x[3];
  dx[4] = p * eta2 * x[3] - (beta + u2 + eta3) * x[4];
  dx[5] = u1 * x[1] + (1 - p) * eta2 * x[3] + (u2 + eta3) * x[4] - (beta + eta4) * x[5];
}

/** Euler's method, with the model as a function on typed arrays. It stores nothing. */
export function eulerLoop(steps) {
  const h = UNTIL / steps;
  const x = Float64Array.from(START);
  const dx = new Float64Array(x.length);
  for (let n = 0; n < steps; n++) {
    mseicr(x, dx, PARAMETERS);
    for (let i = 0; i < x.length; i++) x[i] += h * dx[i];
  }
  return x;
}

/** The Grünwald–Letnikov scheme, with the whole history summed at every step. */
export function grunwaldLoop(steps, order) {
  const power = (UNTIL / steps) ** order;
  const c = new Float64Array(steps + 1).fill(1);
  for (let j = 1; j <= steps; j++) c[j] = c[j - 1] * (1 - (1 + order) / j);
  const history = START.map(() => new Float64Array(steps + 1));
  const x = Float64Array.from(START);
  const dx = new Float64Array(x.length);
  for (let n = 1; n <= steps; n++) {
    mseicr(x, dx, PARAMETERS);
    for (let i = 0; i < x.length; i++) {
      const past = history[i];
      let sum = 0;
      for (let j = 1; j <= n; j++) sum += c[j] * past[n - j];
      past[n] = power * dx[i] - sum;
      x[i] = START[i] + past[n];
    }
  }
  return x;
}
