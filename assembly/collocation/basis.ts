import { Vector } from '../linalg/vector';
import { gamma } from '../math/gamma';
import { jacobi, RadauRule } from '../math/radau';

/**
 * Polynomials on a step, given by their values at the Radau nodes. These nodes, unlike Gauss's,
 * include the step's end, and so damp stiff modes at every order up to and including 1.
 */
@final
export class Basis {
  readonly nodes: Vector;
  /** Row k gives the coefficient of the k-th Legendre polynomial from the values. */
  readonly toLegendre: Vector;
  /** Gives the top Legendre coefficient of the polynomial that is also 0 at the step's start. */
  readonly topCoefficient: Vector;
  private readonly barycentric: Vector;

  constructor(readonly stages: i32) {
    const rule = new RadauRule(stages);
    const nodes = rule.nodes;
    const toLegendre = Vector.zeros(stages * stages);
    const barycentric = Vector.zeros(stages);
    const top = Vector.zeros(stages);
    const legendre = Vector.zeros(stages);
    // The leading coefficient of the Legendre polynomial on [0, 1] is a central binomial.
    let leading: f64 = 1;
    for (let k = 1; k <= stages; k++) leading *= <f64>(stages + k) / <f64>k;
    for (let j = 0; j < stages; j++) {
      jacobi(0, 2 * nodes[j] - 1, legendre, stages);
      let product = nodes[j];
      for (let k = 0; k < stages; k++) {
        toLegendre[k * stages + j] = <f64>(2 * k + 1) * rule.weights[j] * legendre[k];
        if (k != j) product *= nodes[j] - nodes[k];
      }
      barycentric[j] = 1 / product;
      top[j] = 1 / (product * leading);
    }
    this.nodes = nodes;
    this.toLegendre = toLegendre;
    this.barycentric = barycentric;
    this.topCoefficient = top;
  }

  /** The weights that give, from the values, the value at θ of the polynomial that is 0 at 0. */
  interpolation(theta: f64, weights: Vector): void {
    let product = theta;
    for (let j = 0; j < this.stages; j++) {
      weights[j] = this.barycentric[j] * product;
      product *= theta - this.nodes[j];
    }
    product = 1;
    for (let j = this.stages - 1; j >= 0; j--) {
      weights[j] *= product;
      product *= theta - this.nodes[j];
    }
  }

  /**
   * The matrix, by rows, from a polynomial's values to those of its fractional integral. It is exact:
   * I^α P_k(2θ − 1) = k! / Γ(k + 1 + α) · θ^α · P_k^(−α, α)(2θ − 1).
   */
  integration(alpha: f64, matrix: Vector, scratch: Vector): void {
    const stages = this.stages;
    const first = 1 / gamma(1 + alpha);
    for (let i = 0; i < stages; i++) {
      const row = matrix.from(i * stages);
      row.clear(stages);
      jacobi(alpha, 2 * this.nodes[i] - 1, scratch, stages);
      let factor = first * Math.pow(this.nodes[i], alpha);
      for (let k = 0; k < stages; k++) {
        row.combine(row, factor * scratch[k], this.toLegendre.from(k * stages), stages);
        factor *= <f64>(k + 1) / (<f64>(k + 1) + alpha);
      }
    }
  }
}
