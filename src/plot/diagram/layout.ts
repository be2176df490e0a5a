// Turns cells into pixels. Every label gets room of its own, so none meets a box or another label.
import type { Box } from '../draw/svg.js';
import { assignLanes, legsBetween, portsAt, spanOf, topDown, type Leg } from './channels.js';
import type { Cell } from './place.js';

/** An arrow to lay out, with the width of its label. */
export interface Request {
  readonly from?: number;
  readonly to?: number;
  readonly width: number;
  /** Further room between a label that stands beside its arrow and the next box. */
  readonly clearance?: number;
}

export type Point = readonly [x: number, y: number];

export interface Route {
  readonly points: readonly Point[];
  /** The middle of the label. */
  readonly label: Point;
}

export interface Layout {
  readonly boxes: readonly Box[];
  readonly routes: readonly Route[];
  readonly width: number;
  readonly height: number;
}

const BOX_HEIGHT = 38;
/** The distance between arrows at a box, between lanes, and the length of an arrow in or out. */
const [PORT, LANE, STUB] = [13, 25, 30];
/** From a line to the middle of a label above it, and to the edge of one beside it. */
const [RISE, ASIDE] = [11, 6];

/** The labels of a pair of opposite arrows reach this far above and below their boxes. */
const OVERHANG = 4;

/** An arrow, as its route takes shape. One with no legs goes straight across, or in or out. */
interface Plan extends Request {
  legs: Leg[];
  /** The middle of the label, from the centre of a column or of a gap. */
  anchor?: { readonly column: number; readonly offset: number } | { readonly gap: number };
}

class Planner {
  private readonly plans: Plan[];
  private readonly channels: Leg[][];
  private readonly widths: number[];
  private readonly gaps: number[];
  private readonly owners = new Map<Leg, Plan>();
  private readonly centres: number[] = [];

  constructor(
    private readonly cells: readonly Cell[],
    boxWidths: readonly number[],
    requests: readonly Request[],
  ) {
    const count = (key: keyof Cell): number => Math.max(...cells.map((cell) => cell[key])) + 1;
    this.widths = Array.from({ length: count('column') }, (_, c) =>
      Math.max(...boxWidths.filter((_, i) => cells[i].column === c)),
    );
    this.gaps = [0, ...this.widths.map((_, c) => (c + 1 < this.widths.length ? 44 : 0))];
    this.plans = requests.map((request) => ({ ...request, legs: [] }));
    const laid: Leg[] = [];
    const isLevel = ({ from = -1, to = -1 }: Plan): number =>
      Number(cells[from]?.row === cells[to]?.row);
    for (const plan of this.plans.toSorted((a, b) => isLevel(a) - isLevel(b))) {
      if (plan.from === undefined || plan.to === undefined) continue;
      const [from, to] = [cells[plan.from], cells[plan.to]];
      const gap = to.column > from.column ? from.column + 1 : from.column;
      const straight = from.row === to.row && Math.abs(from.column - to.column) === 1;
      if (!straight) laid.push(...(plan.legs = legsBetween(from, to, this.widths.length, laid)));
      if (!straight) this.owners.set(plan.legs[0], plan);
      if (straight) plan.anchor = { gap };
      else if (spanOf(plan.legs[0]) > 0) {
        const [a, b] = plan.legs[0].ends;
        plan.anchor = { gap: Math.ceil((a.column + b.column) / 2) };
      }
      if (plan.anchor && 'gap' in plan.anchor)
        this.widen(plan.anchor.gap, plan.width + (straight ? 24 : 8));
    }
    this.channels = Array.from({ length: count('row') + 1 }, (_, k) =>
      laid.filter(({ channel }) => channel === k).sort(topDown),
    );
  }

  private widen(gap: number, width: number): void {
    this.gaps[gap] = Math.max(this.gaps[gap], width);
  }

  /** The arrows in and out that reach into a channel. */
  private stubs(channel: number): Plan[] {
    return this.plans.filter(({ from, to }) =>
      from === undefined
        ? this.cells[to as number].row === channel
        : to === undefined && this.cells[from].row === channel - 1,
    );
  }

  /** Spreads the ends along the boxes, with x from the column's centre. An arrow in or out is rightmost. */
  private spreadPorts(channel: number, column: number, stubX: Map<Plan, number>): void {
    const ports = portsAt(this.channels[channel], column);
    const stubs = this.stubs(channel).filter(
      ({ from, to }) => this.cells[(from ?? to) as number].column === column,
    );
    const crowded = (stub: Plan): boolean =>
      ports.some(
        ({ end, heading }) => heading === 0 || end.side === (stub.to === undefined ? 'up' : 'down'),
      );
    const slots = ports.length + Number(stubs.some(crowded));
    const at = (slot: number): number => (slot - (slots - 1) / 2) * PORT;
    this.widths[column] = Math.max(this.widths[column], slots * PORT + 10);
    const label = (plan: Plan, x: number, side: number): void => {
      plan.anchor = { column, offset: x + side * (ASIDE + plan.width / 2) };
    };
    ports.forEach(({ end, leg, heading }, slot) => {
      for (const each of heading === 0 ? leg.ends : [end]) each.x = at(slot);
      if (heading !== 0) return;
      // The label of an upright arrow goes to a free side, or else past the arrows on its right.
      const left = slot === 0 && ports.length > 1;
      label(this.owners.get(leg) as Plan, left ? at(0) : at(ports.length - 1), left ? -1 : 1);
    });
    for (const stub of stubs) {
      stubX.set(stub, crowded(stub) ? at(slots - 1) : 0);
      label(stub, stubX.get(stub) as number, 1);
    }
  }

  private labelX({ anchor }: Plan): number {
    const { centres, widths, gaps } = this;
    if (!anchor) return 0;
    if ('column' in anchor) return centres[anchor.column] + anchor.offset;
    const { gap } = anchor;
    return gap === 0
      ? centres[0] - (widths[0] + gaps[0]) / 2
      : centres[gap - 1] + (widths[gap - 1] + gaps[gap]) / 2;
  }

  /** Fixes every x, and returns the width. */
  private across(stubX: Map<Plan, number>): number {
    const { widths, gaps, centres, plans } = this;
    this.channels.forEach((_, channel) =>
      widths.forEach((_, column) => this.spreadPorts(channel, column, stubX)),
    );
    // Labels that reach into a gap from its two sides stay apart, so that each is nearest its own arrow.
    const overhangs = gaps.map(() => [0, 0]);
    for (const { anchor, width, clearance = 0 } of plans) {
      if (!anchor || !('column' in anchor)) continue;
      const side = Number(anchor.offset > 0);
      const sides = overhangs[anchor.column + side];
      sides[side] = Math.max(
        sides[side],
        Math.abs(anchor.offset) + (width - widths[anchor.column]) / 2 + 6 + clearance,
      );
    }
    overhangs.forEach(([a, b], gap) => this.widen(gap, a + b));
    const detours = plans
      .filter(({ legs }) => legs.length > 1)
      .sort((a, b) => rowsCrossed(a) - rowsCrossed(b));
    const [left, right] = [true, false].map((side) =>
      detours.filter(({ legs }) => legs[0].ends[1].column < 0 === side),
    );
    let x = left.length * PORT + gaps[0];
    widths.forEach((width, c) => {
      centres[c] = x + width / 2;
      x += width + gaps[c + 1];
    });
    for (const end of this.channels.flat().flatMap(({ ends }) => ends))
      end.x += centres[end.column] ?? 0;
    left.forEach(
      ({ legs }, k) => (legs[0].ends[1].x = legs[1].ends[0].x = (left.length - 1 - k) * PORT + 1),
    );
    right.forEach(
      ({ legs }, k) => (legs[0].ends[1].x = legs[1].ends[0].x = x + (k + 1) * PORT - 1),
    );
    return x + right.length * PORT;
  }

  /** Fixes the top of each row and of each channel's lanes. */
  private down(): { rows: number[]; lanes: number[] } {
    const [rows, lanes]: number[][] = [[], []];
    let y = OVERHANG;
    this.channels.forEach((legs, channel) => {
      const count = assignLanes(legs, (leg) => {
        const plan = this.owners.get(leg);
        const xs = leg.ends.map(({ x }) => x);
        if (plan) xs.push(this.labelX(plan) - plan.width / 2, this.labelX(plan) + plan.width / 2);
        return [Math.min(...xs), Math.max(...xs)];
      });
      const stubs = this.stubs(channel);
      const [out, into] = (['to', 'from'] as const).map((end) =>
        stubs.some((stub) => stub[end] === undefined),
      );
      const inner = channel > 0 && channel < this.channels.length - 1;
      lanes.push(y + (out ? STUB : 0) + LANE - 4);
      const foot = into ? STUB + 10 : channel < this.channels.length - 1 ? 20 : 2;
      const height =
        count > 0
          ? (out ? STUB : 0) + count * LANE - 4 + foot
          : STUB * (Number(out) + Number(into)) + (inner ? 26 : 0);
      rows.push(y + height);
      y += height + BOX_HEIGHT;
    });
    return { rows, lanes };
  }

  layout(): Layout {
    const stubX = new Map<Plan, number>();
    const width = this.across(stubX);
    const { rows, lanes } = this.down();
    const { cells, centres, widths } = this;
    const boxes = cells.map(({ row, column }) => ({
      left: centres[column] - widths[column] / 2,
      top: rows[row],
      width: widths[column],
      height: BOX_HEIGHT,
    }));

    const route = (plan: Plan): Route => {
      const { from, to, legs } = plan;
      const x = this.labelX(plan);
      if (from === undefined || to === undefined) {
        const box = boxes[(from ?? to) as number];
        const at = box.left + box.width / 2 + (stubX.get(plan) as number);
        const top = from === undefined ? box.top - STUB : box.top + BOX_HEIGHT;
        return {
          points: [
            [at, top],
            [at, top + STUB],
          ],
          label: [x, top + STUB / 2 + (from === undefined ? -3 : 2)],
        };
      }
      if (legs.length === 0) {
        const [a, b] = [boxes[from], boxes[to]];
        const rightward = b.left > a.left;
        const shift = this.plans.some((other) => other.from === to && other.to === from)
          ? rightward
            ? -5
            : 5
          : 0;
        const y = a.top + BOX_HEIGHT / 2 + shift;
        const xs = rightward ? [a.left + a.width, b.left] : [a.left, b.left + b.width];
        return { points: xs.map((each) => [each, y]), label: [x, shift > 0 ? y + RISE : y - RISE] };
      }
      const laneY = ({ channel, lane }: Leg): number => lanes[channel] + lane * LANE;
      const points = legs.flatMap((leg) =>
        leg.ends.flatMap(({ x: at, side }, k): Point[] => {
          const corner: Point = [at, laneY(leg)];
          if (side === 'margin') return [corner];
          const port: Point = [
            at,
            side === 'up' ? rows[leg.channel - 1] + BOX_HEIGHT : rows[leg.channel],
          ];
          return spanOf(leg) === 0 ? [port] : k === 0 ? [port, corner] : [corner, port];
        }),
      );
      return { points, label: [x, laneY(legs[0]) - (spanOf(legs[0]) === 0 ? RISE - 4 : RISE)] };
    };
    return {
      boxes,
      routes: this.plans.map(route),
      width,
      height: rows[rows.length - 1] + OVERHANG,
    };
  }
}

const rowsCrossed = ({ legs }: Plan): number => Math.abs(legs[1].channel - legs[0].channel);

export const layOut = (
  cells: readonly Cell[],
  boxWidths: readonly number[],
  requests: readonly Request[],
): Layout => new Planner(cells, boxWidths, requests).layout();
