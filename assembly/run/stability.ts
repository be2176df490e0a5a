import { dot, largestMagnitude, Vector } from '../linalg/vector';
import { Run } from './run';

const ITERATIONS: i32 = 24;

/**
 * Notices an explicit step that is past its stability limit. Such a run can reach its horizon with
 * finite, meaningless values. The probe looks for an eigenvalue below −1 of diag(reach) · Jacobian,
 * by power iteration on differences, so that it needs no Jacobian.
 */
@final
export class StabilityProbe {
  /** For each compartment, 1 / (the fastest rate of decay at which the method is stable). */
  readonly reach: Vector;
  private readonly base: Vector;
  private readonly direction: Vector;
  private readonly shifted: Vector;
  private readonly image: Vector;

  constructor(private readonly run: Run) {
    this.reach = Vector.zeros(run.size);
    this.base = Vector.zeros(run.size);
    this.direction = Vector.zeros(run.size);
    this.shifted = Vector.zeros(run.size);
    this.image = Vector.zeros(run.size);
  }

  check(): void {
    const run = this.run;
    if (!isNaN(run.unstableAt)) return;
    const direction = this.direction;
    const image = this.image;
    const scale = largestMagnitude(run.x, run.size);
    const delta = 1e-7 * (scale > 0 ? scale : 1);
    run.derivative.call(run.t, run.x, this.base);
    // Irregular entries, so that no symmetry of a model hides an eigenvector.
    for (let i = 0; i < run.size; i++) image[i] = 1 + <f64>((i * 37) % 17);
    let last: f64 = 0;
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const norm = sqrt(dot(image, image, run.width));
      if (!(norm > 0) || (iteration >= 6 && norm < 0.25)) return;
      for (let i = 0; i < run.size; i++) direction[i] = image[i] / norm;
      this.shifted.combine(run.x, delta, direction, run.width);
      run.derivative.call(run.t, this.shifted, image);
      for (let i = 0; i < run.size; i++) {
        image[i] = (this.reach[i] * (image[i] - this.base[i])) / delta;
      }
      const decay = -dot(direction, image, run.width);
      const aligned = decay * decay > 0.98 * dot(image, image, run.width);
      if (iteration >= 6 && aligned && decay > 1.001 && abs(decay - last) < 0.002 * decay) {
        run.unstableAt = run.t;
        run.instability = decay;
        return;
      }
      last = decay;
    }
  }
}
