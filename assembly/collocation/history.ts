import { SHORTEST_STEP } from '../adaptive/clock';
import { Spectrum } from '../fractional/spectrum';
import { addProduct, weightedPair } from '../linalg/product';
import { Simd, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Basis } from './basis';
import { DecayTable } from './decay-table';
import { exponentialMoments } from './moments';
import { OrderTable } from './order-table';

/** How many compartments are summed at a time, so that their weighted sums stay in the cache. */
const TILE: i32 = 64;

/**
 * The fractional integral of f over all earlier steps. The kernel is a sum of exponentials, and each
 * has a running sum of exp(−rate · age) f, so that a step costs the same however many came before.
 *
 * Rates and preferred steps are on geometric ladders of the same ratio. Their products are then on
 * one too, and a table for that ladder serves every step. A step uses only the rates that still
 * matter at its first node.
 */
@final
export class History {
  private readonly spectrum: Spectrum;
  /** The ladder's row for the spectrum's unit rate and a step of the whole run. */
  private readonly unitRow: i32;
  /** The rung of the largest rate · h that matters. */
  private readonly reach: i32;
  private readonly capacity: i32;
  private readonly ladder: DecayTable;
  /** For a step that is not on the ladder, by the index of the rate. */
  private readonly oddStep: DecayTable;
  /** For the rate 0. */
  private readonly flat: DecayTable;
  private readonly weights: Vector;
  private readonly sums: Vector;
  private readonly weighted: Vector;
  /** The Legendre coefficients of h · f on the last step. */
  private readonly last: Vector;
  private readonly scratch: Vector;
  private lastStep: f64 = Infinity;
  /** The ladder's rows from this one up are filled. */
  private lowestRow: i32;
  private weighed: i32 = 0;
  /** How many sums are up to date. */
  private current: i32 = 0;
  // The step that was prepared: how many rates it uses, and the row of rate j in its table, less j.
  private count: i32 = 0;
  private table: DecayTable;
  private shift: i32 = 0;

  constructor(
    private readonly run: Run,
    private readonly basis: Basis,
    private readonly orderTable: OrderTable,
    private readonly spacing: f64,
  ) {
    const span = run.until - run.from;
    const spectrum = new Spectrum(1 / span, span, spacing);
    const negligible = (Math.PI * Math.PI) / spacing;
    const reach = <i32>ceil(Math.log(negligible / basis.nodes[0]) / spacing);
    const depth = <i32>ceil(-Math.log(SHORTEST_STEP) / spacing) + 2;
    const capacity = spectrum.unitIndex + depth + reach + 8;
    const ladder = new DecayTable(basis, capacity);
    const flat = new DecayTable(basis, 1);
    flat.fill(0, 0);
    this.spectrum = spectrum;
    this.unitRow = spectrum.unitIndex + depth;
    this.reach = reach;
    this.capacity = capacity;
    this.lowestRow = capacity;
    this.ladder = ladder;
    this.table = ladder;
    this.oddStep = new DecayTable(basis, capacity);
    this.flat = flat;
    this.weights = Vector.unset(capacity * orderTable.length);
    this.sums = Vector.unset(capacity * run.width);
    this.weighted = Vector.unset(capacity * min(run.width, TILE));
    this.last = Vector.zeros(basis.stages * run.width);
    this.scratch = Vector.zeros(max(basis.stages, spectrum.leastCount));
  }

  /** Adds the history's share to the state at each node of a step h, which is span · e^(rung · spacing). */
  addTo(stages: Vector, h: f64, rung: f64): void {
    this.prepare(h, rung);
    const width = this.run.width;
    const weighted = this.weighted;
    const table = this.table;
    const rows = this.basis.stages;
    const count = this.count;
    for (let first = 0; first < width; first += TILE) {
      const length = min(TILE, width - first);
      this.weighTile(first, length);
      const out = stages.from(first);
      const decays = table.decays(this.shift + 1);
      addProduct(
        out,
        rows,
        decays,
        1,
        table.stride,
        weighted.from(length),
        count - 1,
        length,
        width,
      );
      addProduct(out, rows, this.flat.decays(0), 1, 0, weighted, 1, length, width);
    }
  }

  @inline
  private weighTile(first: i32, length: i32): void {
    const width = this.run.width;
    const stride = this.orderTable.length;
    for (let i = 0; i < length; i += 2) {
      let weight = this.weights.from(this.orderTable.placeOf(first + i));
      let sum = this.sums.from(first + i);
      for (let k = i, end = this.count * length; k < end; k += length) {
        this.weighted.setPair(k, f64x2.mul(weight.pair(0), sum.pair(0)));
        weight = weight.from(stride);
        sum = sum.from(width);
      }
    }
  }

  /** Takes in the step of the last `addTo`, given the Legendre coefficients of h · f on it. */
  push(h: f64, coefficients: Vector): void {
    const width = this.run.width;
    const stages = this.basis.stages;
    const table = this.table;
    for (let j = 1; j < this.count; j++) {
      const sum = this.sums.from(j * width);
      const loss = f64x2.splat(table.loss(this.shift + j));
      for (let i = 0; i < width; i += 2) {
        sum.setPair(i, Simd.flush(Simd.addProduct(sum.pair(i), loss, sum.pair(i))));
      }
    }
    this.sums.combine(this.sums, 1, coefficients, width);
    addProduct(
      this.sums.from(width),
      this.count - 1,
      table.moments(this.shift + 1),
      table.stride,
      1,
      coefficients,
      stages,
      width,
    );
    this.last.copy(coefficients, stages * width);
    this.lastStep = h;
    this.current = this.count;
  }

  private prepare(h: f64, rung: f64): void {
    const spectrum = this.spectrum;
    // The product kernel wants the positive rates in fours.
    const wanted = spectrum.unitIndex + this.reach - <i32>floor(rung);
    const count = 1 + ((min(wanted, this.capacity - 4) + 3) & ~3);
    this.count = count;
    if (count > this.weighed) this.weigh(count);
    for (; this.current < count; this.current++) this.revive(this.current);
    this.shift = this.unitRow - spectrum.unitIndex + <i32>rung;
    if (rung == floor(rung) && this.shift >= 0) {
      this.table = this.ladder;
      while (this.lowestRow > this.shift + 1) {
        const row = --this.lowestRow;
        this.ladder.fill(row, Math.exp(<f64>(row - this.unitRow) * this.spacing));
      }
    } else {
      this.table = this.oddStep;
      this.shift = 0;
      for (let j = 1; j < count; j++) this.oddStep.fill(j, spectrum.rate(j) * h);
    }
  }

  /** Extends the weights to `count` rates. A compartment of order 1 has none: it carries its state. */
  private weigh(count: i32): void {
    const width = this.orderTable.length;
    const orders = this.orderTable.orders;
    const least = this.spectrum.leastCount;
    count = max(count, least);
    for (let i = 0; i < width; i++) {
      const alpha = orders[i];
      const repeats = i > 0 && alpha == orders[i - 1];
      if (this.weighed == 0 && alpha < 1 && !repeats)
        this.spectrum.weigh(alpha, this.scratch, least);
      for (let j = this.weighed; j < count; j++) {
        const row = this.weights.from(j * width);
        if (alpha == 1) row[i] = 0;
        else if (repeats) row[i] = row[i - 1];
        else row[i] = j < least ? this.scratch[j] : this.spectrum.plainWeight(alpha, j);
      }
    }
    this.weighed = count;
  }

  /** Rebuilds a sum that was too fast to matter. It has forgotten all but the last step. */
  private revive(j: i32): void {
    const width = this.run.width;
    const stages = this.basis.stages;
    const sum = this.sums.from(j * width);
    sum.clear(width);
    if (this.lastStep == Infinity) return;
    exponentialMoments(this.spectrum.rate(j) * this.lastStep, this.scratch, stages);
    for (let i = 0; i < width; i += 2) {
      sum.setPair(i, weightedPair(this.scratch, stages, this.last, width, i));
    }
  }
}
