// The nodes on which the Fokker–Planck equation is solved, numbered by their offset from the start.
import { choose, divide, multiply, subtract } from '../model/expression/build.js';
import { apply, literal, ZERO, type Expr } from '../model/expression/tree.js';
import type { Input } from '../model/input.js';
import type { Scenario } from '../model/scenario.js';
import { brief } from '../model/wording.js';
import type { Timeline } from '../simulate/times.js';
import type { Line } from './line.js';

/** No node is this far from the start. */
export const FARTHEST = 2 ** 40;
/** The cells across a bounded model by default, and the most that a start near 0 raises that to. */
const CELLS = 1000;
const MOST_CELLS = 20_000;

/** The grid on one side of the start: so many `cells` span `length`. */
interface Side {
  readonly length: number;
  readonly cells: number;
  /** The cells before the grid ends, or Infinity. */
  readonly extent: number;
  /**
   * 1 if the cells shrink towards the end, and 0 if they are even. The last node takes in half a cell,
   * which would be an error of order 1 in the probability of extinction.
   */
  readonly grading: number;
}

function defaultCellWidth(line: Line, scenario: Scenario, { from, until }: Timeline): number {
  const [low, high] = line.zeros;
  const range = high - low;
  const nearest = Math.min(-low || Infinity, high || Infinity);
  if (!scenario.system.noise) {
    const span = range < Infinity ? range || 1 : Math.max(100, scenario.initial[line.axis]);
    // Cells no wider than a jump never need added diffusion.
    return Math.min(1, span / CELLS, Math.max(nearest / 20, span / MOST_CELLS));
  }
  const [drift, variance] = line.motionAt(0, from);
  const scales = [range / CELLS, nearest / 200, Math.sqrt(variance * (until - from)) / 200];
  const least = Math.min(...scales.filter((scale) => scale > 0));
  const width = least < Infinity ? least : 1 / CELLS;
  const finest = range < Infinity ? range / MOST_CELLS : width / 20;
  return Math.max(finest, Math.min(width, variance / Math.abs(drift) || Infinity));
}

/** The start and the line's zeros are nodes, so each side has a spacing of its own. */
export class Grid {
  /** The widest cell. */
  readonly cellWidth: number;
  /** Below the start, and above it. */
  readonly sides: readonly Side[];

  /** @param option The widest cell that the caller allows. */
  constructor(line: Line, scenario: Scenario, timeline: Timeline, option: Input) {
    const width =
      option.optional((it) => it.positive()) ?? defaultCellWidth(line, scenario, timeline);
    this.sides = line.zeros.map((zero, i) => {
      const [length, ends] = [Math.abs(zero), line.endsAt(2 * i - 1)];
      if (length === 0 || length === Infinity)
        return { length: width, cells: 1, extent: ends ? 0 : Infinity, grading: 0 };
      const grading = Number(ends && line.motionAt(zero, timeline.until)[1] === 0);
      const cells = Math.ceil((((1 + grading) * length) / width) * (1 - 1e-12));
      if (cells >= FARTHEST)
        option.fail(`Cells of width ${brief(width)} are too many to count. Raise "cellWidth".`);
      return { length, cells, extent: ends ? cells : Infinity, grading };
    });
    this.cellWidth = Math.max(
      ...this.sides.map(({ length, cells, grading }) => ((1 + grading) * length) / cells),
    );
  }

  /** Whether the grid has two ends, and few enough cells to hold them all from the start. */
  get isSmall(): boolean {
    return this.sides[0].extent + this.sides[1].extent <= 2 * MOST_CELLS;
  }

  /** A node's distance along the line: length · u, or length · u · (2 − |u|), where u = offset / cells. */
  position(offset: number): number {
    const { length, cells, grading } = this.sides[offset < 0 ? 0 : 1];
    const share = offset / cells;
    return length * share * (1 + grading - grading * Math.abs(share));
  }

  /** `position` in symbols, with the same roundings. */
  positionFormula(offset: Expr): Expr {
    const [below, above] = this.sides.map(({ length, cells, grading }) => {
      const share = divide(offset, literal(cells));
      const bend = subtract(literal(1 + grading), multiply(literal(grading), apply('abs', share)));
      return multiply(multiply(literal(length), share), bend);
    });
    return choose(apply('<', offset, ZERO), below, above);
  }
}
