// The model's text. An unseen copy lies under the text area and wraps as it does. The copy gives the
// text area its height, and carries the line numbers and the mark of an error.
import type { ErrorPlace } from '../../index.js';
import { byId, element, setText } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';
import { formatNumber } from '../numbers.js';
import type { State } from '../state.js';
import type { Settings } from '../settings.js';

/** The pause in typing after which the text is read, in milliseconds. */
const DEBOUNCE_DELAY = 200;

function markedLine(text: string, column = 1): HTMLElement {
  const before = text.slice(0, column - 1);
  const [word] = /^(?:[\p{L}\p{N}_]+|.?)/u.exec(text.slice(before.length)) ?? [''];
  const after = text.slice(before.length + word.length);
  return element('div', { className: 'faulty' }, before, element('mark', {}, word), after);
}

/** The text alone would mislead where the figure is drawn with other values. */
function replacements({ parameters, initial, order, until }: Settings): string {
  const values = [parameters, initial, { order, until }].flatMap((part) => Object.entries(part));
  const words = values.flatMap(([name, it]) =>
    it === undefined ? [] : `${name} = ${formatNumber(it)}`,
  );
  return words.length > 0
    ? `In place of this text’s values, the sliders set ${words.join(', ')}.`
    : '';
}

export class Editor {
  private readonly area = byId<'textarea'>('model-text');
  private shown?: string;
  private place: ErrorPlace = {};
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly edit: (text: string) => void) {
    this.area.oninput = () => {
      this.mirror({});
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.commit(), DEBOUNCE_DELAY);
    };
    this.area.onblur = () => this.commit();
  }

  show({ settings, error }: State): void {
    setText(byId('replaced'), error ? '' : replacements(settings));
    const text = settings.model;
    if (text === this.shown) return;
    this.shown = text;
    if (this.area.value !== text) this.area.value = text;
    this.place = error?.place ?? {};
    this.mirror(this.place);
    this.area.ariaInvalid = String(error !== undefined);
    setText(byId('model-error'), error?.message);
  }

  /** Puts the cursor at the error. */
  reveal(): void {
    const { line = 1, column = 1 } = this.place;
    const earlier = this.area.value.split('\n', line - 1);
    const position = earlier.reduce((sum, text) => sum + text.length + 1, column - 1);
    this.area.setSelectionRange(position, position);
    this.area.focus({ preventScroll: true });
    byId('model-lines').children[line - 1]?.scrollIntoView({ block: 'center' });
  }

  private commit(): void {
    if (this.timer === undefined) return;
    clearTimeout(this.timer);
    this.timer = this.shown = undefined;
    this.edit(this.area.value);
  }

  private mirror({ line, column }: ErrorPlace): void {
    const texts = this.area.value.split('\n');
    const rest = texts.splice(PLAYGROUND_LIMITS.lines);
    if (rest.length > 0) texts.push(`${rest.join('\n')}\n`);
    const lines = texts.map((text, i) =>
      i + 1 === line ? markedLine(text, column) : element('div', {}, text),
    );
    byId('model-lines').replaceChildren(...lines);
  }
}
