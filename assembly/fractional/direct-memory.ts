import { addPanel } from '../linalg/panel';
import { Pairs, pairsIn, Vector } from '../linalg/vector';
import { BLOCK, Kernel, Memory } from './memory';

/** The sum as it is defined, over every stored sample: O(n²) time and O(n) memory. */
@final
export class DirectMemory extends Memory {
  /** The room that each pair has in `samples` and `weights`. */
  private readonly capacity: i32;
  private readonly samples: Pairs;
  private readonly weights: Pairs;
  private stored: i32 = 0;

  constructor(kernel: Kernel, steps: f64) {
    super(kernel);
    const capacity = <i32>steps + 2 * BLOCK;
    this.capacity = capacity;
    this.samples = Pairs.zeros(pairsIn(kernel.size) * capacity);
    this.weights = Pairs.zeros(pairsIn(kernel.size) * capacity);
    const scratch = Vector.zeros(capacity);
    for (let i = 0; i < kernel.size; i++) {
      kernel.fill(i, this.weights.from((i >> 1) * capacity), capacity, scratch);
    }
  }

  protected closeBlock(): void {
    const stored = this.stored + BLOCK;
    for (let p = 0; p < this.pairs; p++) {
      const strip = this.strip(p);
      const samples = this.samples.from(p * this.capacity);
      for (let k = 0; k < BLOCK; k++) {
        samples[this.stored + k] = strip.samples[k];
        strip.earlier[k] = f64x2.splat(0);
      }
      addPanel(strip.earlier, this.weights.from(p * this.capacity + stored), -1, samples, stored);
    }
    this.stored = stored;
  }
}
