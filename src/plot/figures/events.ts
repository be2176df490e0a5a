// Which events a figure over time marks.
import { describeFirings, groupFirings } from '../../io/firings.js';
import type { Simulation } from '../../simulate/result.js';
import type { EventMarks } from '../draw/events.js';
import type { Figure } from '../draw/figure.js';
import type { Panel } from '../draw/panel.js';
import type { Settings } from '../options.js';

/** The characters of the note for each pixel of the width, which makes two or three lines. */
const NOTE_LENGTH = 0.35;

/** The events of a result. One that an older release saved has no such field. */
export function eventsOf({ events = [] }: Partial<Pick<Simulation, 'events'>>): EventMarks[] {
  return groupFirings(events).map((it) => ({ ...it, label: it.name }));
}

/** An event that fires alike in all the runs is marked once, and any other for each run. */
export function eventsOfRuns(
  entries: readonly { run: Simulation; label: string; colour?: string }[],
): EventMarks[] {
  const lists = entries.map(({ run }) => eventsOf(run));
  const isShared = ({ name, times }: EventMarks): boolean =>
    lists.every((list) => {
      const other = list.find((it) => it.name === name)?.times;
      return other?.length === times.length && other.every((time, k) => time === times[k]);
    });
  return entries.flatMap(({ label, colour }, i) =>
    lists[i].flatMap((event) => {
      if (isShared(event)) return i === 0 ? event : [];
      return { ...event, name: `${event.name} (${label})`, colour };
    }),
  );
}

/** The figure with the events in each panel that has no list of its own, and a note for the names that have no room there. */
export function withEvents(
  figure: Figure & { readonly body: readonly Panel[] },
  events: readonly EventMarks[],
  { width }: Settings,
): Figure {
  if (events.length === 0) return figure;
  const words = describeFirings(events, NOTE_LENGTH * width, figure.body[0]?.x.calendar);
  return {
    ...figure,
    notes: [...(figure.notes ?? []), `Events: ${words}.`],
    body: figure.body.map((panel) => ({ events, ...panel })),
  };
}
