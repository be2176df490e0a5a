// The figure, or the reason why there is none, and the progress of the work behind it.
import { EpifracError } from '../../index.js';
import { byId, listItems, postponeFading, setText } from '../dom.js';
import type { Settings } from '../settings.js';
import type { Status } from '../work/lane.js';
import type { Drawable } from '../work/tasks.js';
import { draw, type Room } from './drawing.js';

/** What stands in place of the figure. */
export interface Message {
  readonly text: string;
  readonly isError?: boolean;
  readonly remedy?: readonly [label: string, action: () => void];
}

function showMessage(message: Message | undefined): void {
  byId('message').hidden = !message;
  byId('message').classList.toggle('error', message?.isError === true);
  setText(byId('message-text'), message?.text);
  setText(byId('remedy'), message?.remedy?.[0]);
  byId('remedy').onclick = message?.remedy?.[1] ?? null;
}

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.round(value)));

/** The figure is drawn at its true size, so that its text is too. R0 should fit under it. */
function roomForFigure(): Room {
  const width = clamp(byId('figure').clientWidth, 240, 2000);
  const height = Math.min(0.55 * width, document.documentElement.clientHeight - 370);
  return { width, height: clamp(height, 270, 640) };
}

export class Stage {
  /** What the figure was drawn from, so that a report of progress does not draw it again. */
  private drawn: readonly unknown[] = [];
  private refusal?: Message;
  private room?: Room;

  constructor(onResize: () => void) {
    const resize = (): void => {
      this.room = undefined;
      onResize();
    };
    addEventListener('resize', resize);
    new ResizeObserver(() => requestAnimationFrame(resize)).observe(byId('stage'));
  }

  show(status: Status, settings: Settings, message?: Message): void {
    const outcome = status.outcome as Drawable | undefined;
    const { logTime, logValues, hidden } = settings;
    const room = (this.room ??= roomForFigure());
    const inputs = [outcome, logTime, logValues, hidden, room.width, room.height];
    if (inputs.some((input, i) => input !== this.drawn[i])) this.redraw(outcome, settings, room);
    this.drawn = inputs;
    showMessage(message ?? this.refusal);

    for (const id of ['stage', 'tools']) byId(id).dataset.phase = status.phase;
    byId('figure').ariaBusy = String(status.phase === 'working');
    byId<'button'>('save-csv').disabled = status.phase !== 'done';
    byId<'button'>('save-svg').disabled = status.phase !== 'done' || this.refusal !== undefined;
    const bar = byId<'progress'>('share-done');
    const share = status.phase === 'working' ? status.share : 0;
    byId('percent').textContent = `${Math.floor(100 * share)}%`;
    if (share > 0) bar.value = share;
    else bar.removeAttribute('value');
  }

  private redraw(outcome: Drawable | undefined, settings: Settings, room: Room): void {
    const figure = byId('figure');
    const warnings = [outcome?.result ?? []].flat().flatMap((result) => result.warnings);
    listItems(byId('warnings'), warnings);
    this.refusal = undefined;
    byId('stage').style.setProperty('--figure-height', `${room.height}px`);
    postponeFading(byId('stage'));
    figure.replaceChildren();
    if (!outcome) return;
    try {
      const svg = draw(outcome, settings, room);
      const drawing = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
      figure.append(drawing);
      byId('stage').classList.toggle('tall', Number(drawing.getAttribute('height')) > room.height);
    } catch (error) {
      if (!(error instanceof EpifracError)) throw error;
      this.refusal = { text: error.message, isError: true };
    }
  }
}
