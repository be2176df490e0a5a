// The row under the figure: what to draw, on which axes, and the downloads.
import { ensembleCsv, observationsCsv, runsCsv } from '../../csv/layouts.js';
import { byId, chip, element, toggled } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';
import { draw } from '../results/drawing.js';
import { shownOf, type State } from '../state.js';
import type { Update } from '../settings.js';
import type { Drawable } from '../work/tasks.js';

/** Some browsers read the address only after the click has returned. In milliseconds. */
const DOWNLOAD_TIME = 60_000;

function download(modelName: string, extension: string, type: string, text: string): void {
  const stem =
    modelName
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-')
      .slice(0, 60) ?? 'model';
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: `${stem}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
}

function csvOf({ kind, result }: Drawable): Iterable<string> {
  if (kind === 'ensemble') return ensembleCsv(result);
  if (kind === 'fit') return observationsCsv(result);
  return runsCsv([result].flat(), kind === 'orders');
}

export function figureTools(update: Update, current: () => Drawable): (state: State) => void {
  let state: State;
  let listed = '';
  const [logTime, logValues] = ['log-time', 'log-values'].map((id) => byId<'input'>(id));
  logTime.onchange = () => update({ logTime: logTime.checked });
  logValues.onchange = () => update({ logValues: logValues.checked });
  const name = (): string => state.model?.name ?? '';
  byId('save-csv').onclick = () =>
    download(name(), 'csv', 'text/csv', [...csvOf(current())].join(''));
  byId('save-svg').onclick = () =>
    download(name(), 'svg', 'image/svg+xml', draw(current(), state.settings));

  return (next) => {
    const { model, settings } = (state = next);
    logTime.checked = settings.logTime;
    logValues.checked = settings.logValues;
    const chips = byId('shown');
    chips.hidden = (logTime.parentElement as HTMLElement).hidden = settings.view === 'fit';
    if (!model) return;
    const names = Object.keys(model.compartments);
    if (names.join() !== listed) {
      const toggle = (it: string) => (on: boolean) =>
        update({ hidden: toggled(state.settings.hidden, it, !on) });
      const first = names.slice(0, PLAYGROUND_LIMITS.controls);
      chips.replaceChildren(...first.map((it) => chip(it, true, toggle(it))));
      listed = names.join();
    }
    const shown = shownOf(names, settings);
    chips.querySelectorAll('input').forEach((box, i) => {
      box.checked = shown.includes(names[i]);
      box.disabled = box.checked && shown.length === 1;
    });
  };
}
