// The figure, or the reason why there is none, and the progress of the work behind it.
import { EpifracError } from '../../index.js';
import { byId, listItems, postponeFading, setText } from '../dom.js';
import type { Settings } from '../settings.js';
import type { Status } from '../work/task-runner.js';
import type { Drawable } from '../work/tasks.js';
import { draw, type Size } from './drawing.js';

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
function figureSize(): Size {
  const width = clamp(byId('figure').clientWidth, 240, 2000);
  const height = Math.min(0.55 * width, document.documentElement.clientHeight - 370);
  return { width, height: clamp(height, 270, 640) };
}

export class FigurePanel {
  /** What the figure was drawn from, so that a report of progress does not draw it again. */
  private drawn: readonly unknown[] = [];
  private plotError?: Message;
  private size?: Size;

  constructor(onResize: () => void) {
    const resize = (): void => {
      this.size = undefined;
      onResize();
    };
    addEventListener('resize', resize);
    new ResizeObserver(() => requestAnimationFrame(resize)).observe(byId('figure-panel'));
  }

  show(status: Status, settings: Settings, message?: Message): void {
    const outcome = status.outcome as Drawable | undefined;
    const { logTime, logValues, hidden } = settings;
    const size = (this.size ??= figureSize());
    const inputs = [outcome, logTime, logValues, hidden, size.width, size.height];
    if (inputs.some((input, i) => input !== this.drawn[i])) this.redraw(outcome, settings, size);
    this.drawn = inputs;
    showMessage(message ?? this.plotError);

    for (const id of ['figure-panel', 'tools']) byId(id).dataset.phase = status.phase;
    byId('figure').ariaBusy = String(status.phase === 'working');
    byId<'button'>('save-csv').disabled = status.phase !== 'done';
    byId<'button'>('save-svg').disabled = status.phase !== 'done' || this.plotError !== undefined;
    const bar = byId<'progress'>('share-done');
    const share = status.phase === 'working' ? status.share : 0;
    byId('percent').textContent = `${Math.floor(100 * share)}%`;
    if (share > 0) bar.value = share;
    else bar.removeAttribute('value');
  }

  private redraw(outcome: Drawable | undefined, settings: Settings, size: Size): void {
    const figure = byId('figure');
    const warnings = [outcome?.result ?? []].flat().flatMap((result) => result.warnings);
    listItems(byId('warnings'), warnings);
    this.plotError = undefined;
    byId('figure-panel').style.setProperty('--figure-height', `${size.height}px`);
    postponeFading(byId('figure-panel'));
    figure.replaceChildren();
    if (!outcome) return;
    try {
      const svg = draw(outcome, settings, size);
      const drawing = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
      figure.append(drawing);
      byId('figure-panel').classList.toggle(
        'tall',
        Number(drawing.getAttribute('height')) > size.height,
      );
    } catch (error) {
      if (!(error instanceof EpifracError)) throw error;
      this.plotError = { text: error.message, isError: true };
    }
  }
}
