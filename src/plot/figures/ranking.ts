import { bar, caption } from '../draw/areas.js';
import { BLUE, RED, RULE } from '../draw/colours.js';
import { rule } from '../draw/marks.js';
import { numeral } from '../draw/numbers.js';
import type { Panel } from '../draw/panel.js';
import { symbol } from '../draw/symbols.js';
import type { Text } from '../draw/text.js';
import { PLOT_LIMITS } from '../limits.js';

export interface Ranking {
  readonly panel: Panel;
  readonly description: string;
  readonly notes: string[];
}

/** Signed effects as bars, from the strongest down. */
export function ranking(
  effects: Readonly<Record<string, number | null>>,
  label: Text,
  reach = 0,
): Ranking {
  const all = Object.entries(effects).sort(([, a], [, b]) => Math.abs(b ?? 0) - Math.abs(a ?? 0));
  const shown = all.slice(0, PLOT_LIMITS.bars);
  const short = (value: number): number =>
    Number(Math.abs(value) < 1e-3 ? value.toFixed(3) : value.toPrecision(3));
  const marks = shown.flatMap(([name, value], row) => {
    if (value === null || !Number.isFinite(value)) return [caption('undefined', 0, row, 1)];
    const figure = value !== 0 && short(value) === 0 ? '≈ 0' : numeral(value);
    // The figure stands across the axis from its bar, where the row is empty.
    return [
      bar(name, row, 0, value, value > 0 ? RED : BLUE),
      caption(figure, 0, row, value > 0 ? -1 : 1),
    ];
  });
  const strongest =
    Math.max(reach, ...shown.map(([, value]) => Math.abs(value ?? 0)).filter(Number.isFinite)) || 1;
  return {
    panel: {
      x: { label, include: [-strongest, strongest] },
      y: { categories: shown.map(([name]) => symbol(name)) },
      marks: [...marks, rule('x', 0, { colour: RULE })],
    },
    description: `${shown.map(([name, value]) => `${name} ${value === null ? 'undefined' : short(value)}`).join(', ')}.`,
    notes:
      all.length > shown.length
        ? [`Only the ${shown.length} strongest of ${all.length} are drawn.`]
        : [],
  };
}
