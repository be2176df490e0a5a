import { element } from '../dom.js';
import { formatNumber } from '../numbers.js';
import { numberField, type Caption, type Control } from './field.js';

/** The positions of a slider, and the values that they stand for. */
export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  readonly isLog?: boolean;
}

const powerBelow = (value: number): number => Number(`1e${Math.floor(Math.log10(value))}`);

/** A parameter's own range, in 100 to 1000 round steps. Without one, up to about thrice the value. */
export function scaleFor(value: number, range: { min?: number; max?: number }): Scale {
  const size = Math.max(Math.abs(value) || 0, Math.abs(range.min ?? 0), Math.abs(range.max ?? 0));
  const reach = size > 0 ? Number((3 * size).toPrecision(1)) : 1;
  const min = range.min ?? (value < 0 || (range.max ?? 1) <= 0 ? -reach : 0);
  const max = range.max ?? reach;
  return { min, max, step: max > min ? powerBelow((max - min) / 100) : 1 };
}

/** A slider, with a box for an exact value or one outside its range. */
export function slider(
  caption: Caption,
  scale: Scale,
  set: (value: number) => void,
): Control<number> {
  const { min, max, step, isLog } = scale;
  const field = numberField(caption, set);
  const range = element('input', { type: 'range', min: `${min}`, max: `${max}`, step: `${step}` });
  range.ariaLabel = caption.label;
  let moved: number | undefined;
  range.oninput = () => {
    const position = range.valueAsNumber;
    set((moved = Number(isLog ? (10 ** position).toPrecision(2) : position.toPrecision(12))));
  };
  field.root.append(range);
  return {
    root: field.root,
    show(value) {
      field.show(value);
      if (value !== moved) range.value = String(isLog ? Math.log10(value) : value);
      moved = undefined;
      range.ariaValueText = Number.isNaN(value) ? null : formatNumber(value);
    },
  };
}
