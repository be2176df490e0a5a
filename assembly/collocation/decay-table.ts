import { Vector } from '../linalg/vector';
import { Basis } from './basis';
import { exponentialMoments } from './moments';

/**
 * What an exponential does over a step, for a list of values z = rate · h. A row has exp(−z c) at
 * each node c, then the moments against the Legendre polynomials, then exp(−z) − 1.
 */
@final
export class DecayTable {
  readonly stride: i32;
  private readonly entries: Vector;

  constructor(
    private readonly basis: Basis,
    rows: i32,
  ) {
    const stride = 2 * basis.stages + 2;
    this.stride = stride;
    this.entries = Vector.unset(rows * stride);
  }

  @inline
  decays(row: i32): Vector {
    return this.entries.from(row * this.stride);
  }

  @inline
  moments(row: i32): Vector {
    return this.decays(row).from(this.basis.stages);
  }

  @inline
  loss(row: i32): f64 {
    return this.decays(row)[2 * this.basis.stages];
  }

  fill(row: i32, z: f64): void {
    const stages = this.basis.stages;
    const decays = this.decays(row);
    for (let i = 0; i < stages; i++) {
      const exponent = z * this.basis.nodes[i];
      decays[i] = exponent > 50 ? 0 : Math.exp(-exponent);
    }
    // Smaller values change nothing, and their higher moments would be subnormal.
    exponentialMoments(z < 1e-18 ? 0 : z, this.moments(row), stages);
    decays[2 * stages] = Math.expm1(-z);
  }
}
