// The choice of a built-in model, of a view, and between the sliders and the model's text.
import { formatModel, models } from '../../index.js';
import { byId, element, setText } from '../dom.js';
import type { State } from '../state.js';
import { AS_WRITTEN, type Update, type View } from '../settings.js';

function choose(group: string, value: string): void {
  for (const radio of byId(group).querySelectorAll('input')) radio.checked = radio.value === value;
}

const valueOf = ({ target }: Event): string => (target as HTMLInputElement).value;

export function showPane(pane: string): void {
  choose('panes', pane);
  for (const id of ['sliders', 'text']) byId(id).hidden = id !== pane;
  byId('main').dataset.pane = pane;
}

export function navigation(update: Update): (state: State) => void {
  const menu = byId<'select'>('built-in');
  const texts = new Map<string, string>();
  for (const [value, model] of Object.entries(models)) {
    texts.set(value, formatModel(model));
    menu.append(element('option', { value }, model.name ?? value));
  }
  // A model of the user's own stays in the menu, so that a look at another does not lose it.
  const own = element('option', { value: 'own' }, 'Your model');
  menu.onchange = () => update({ ...AS_WRITTEN, hidden: [], model: texts.get(menu.value) });
  byId('views').onchange = (event) => update({ view: valueOf(event) as View });
  byId('panes').onchange = (event) => showPane(valueOf(event));
  byId('reset').onclick = () => update(AS_WRITTEN);

  return ({ settings, model }) => {
    const [key] = [...texts].find(([, text]) => text === settings.model) ?? [own.value];
    if (key === own.value) {
      texts.set(key, settings.model);
      if (!own.isConnected) menu.append(own);
    }
    menu.value = key;
    choose('views', settings.view);
    byId('main').dataset.view = settings.view;
    byId('data').hidden = settings.view !== 'fit';
    byId('sliders').inert = byId('tools').inert = !model;
    setText(byId('model-name'), model?.name || 'Model');
    setText(byId('model-description'), model?.description);
  };
}
