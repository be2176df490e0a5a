import { list } from '../../model/wording.js';
import type { Panel } from './panel.js';
import { isShowable } from './scale.js';

const LONGEST_NAME = 40;
const cut = (name: string): string =>
  name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;

/** Sentences about the points that the panels' axes cannot show. */
export function omissions(panels: readonly Panel[]): string[] {
  const causes = new Map<string, { count: number; names: Set<string> }>();
  const record = (cause: string, name: string): void => {
    const entry = causes.get(cause) ?? { count: 0, names: new Set<string>() };
    entry.count++;
    causes.set(cause, entry).get(cause)?.names.add(name);
  };
  let startsAtZero = false;
  for (const panel of panels) {
    for (const { name, x, y } of panel.marks) {
      if (name === undefined) continue;
      for (let i = 0; i < x[0].length; i++) {
        const [a, b] = [x[0][i], y[0][i]];
        if (isShowable(a, panel.x.log) && isShowable(b, panel.y.log)) continue;
        if (!isShowable(a) || !isShowable(b)) record('with no finite value', name);
        else if (i === 0 && a === 0 && panel.x.log) startsAtZero = true;
        else record('at or below zero, which a log axis cannot show', name);
      }
    }
  }
  const notes = [...causes].map(([cause, { count, names }]) => {
    const points = count === 1 ? '1 point' : `${count} points`;
    return `Not drawn: ${points} ${cause} (${list([...names].map(cut))}).`;
  });
  return startsAtZero ? ['The start at 0 lies off the horizontal log axis.', ...notes] : notes;
}
