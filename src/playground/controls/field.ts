import { element, setText } from '../dom.js';
import { formatNumber, readNumber } from '../numbers.js';

export interface Control<T> {
  readonly root: HTMLElement;
  show(value: T): void;
}

export interface Caption {
  readonly label: string;
  readonly note?: string;
}

interface Format<T> {
  readonly expected: string;
  read(text: string): T | undefined;
  write(value: T): string;
}

const NUMBER: Format<number> = {
  expected: 'a number, such as 0.25 or 1e6',
  read: readNumber,
  write(value) {
    const short = Number.isNaN(value) ? '' : formatNumber(value, 6);
    // A seed or a population keeps every digit.
    return Number.isSafeInteger(value) && Number(short) !== value ? String(value) : short;
  },
};

let lastId = 0;

/** A caption and its input on one row. */
export function row({ label, note = '' }: Caption, input: HTMLElement): HTMLElement {
  input.id = `field-${++lastId}`;
  const caption = element('label', { htmlFor: input.id }, label);
  const remark = element('span', { className: 'note', id: `${input.id}-note` }, note);
  if (note) input.setAttribute('aria-describedby', remark.id);
  return element('div', { className: 'field' }, element('div', {}, caption, ' ', remark), input);
}

/** Replaces the note beside a control's label. */
export function setNote({ root }: Control<number>, ...parts: (string | undefined)[]): void {
  root.querySelector('.note')?.replaceChildren(parts.filter(Boolean).join(' '));
}

/** A text box that takes effect on Enter or on leaving. It goes back from text that it cannot read. */
export function textField<T>(
  caption: Caption,
  format: Format<T>,
  set: (value: T) => void,
): Control<T> {
  const input = element('input', { type: 'text', spellcheck: false, autocomplete: 'off' });
  const error = element('p', { className: 'field-error', role: 'alert', hidden: true });
  let shown = '';
  input.onchange = () => {
    const value = format.read(input.value);
    setText(error, value === undefined ? `“${input.value}” is not ${format.expected}.` : '');
    input.value = shown;
    if (value !== undefined) set(value);
  };
  const root = row(caption, input);
  root.append(error);
  return {
    root,
    show(value) {
      const text = format.write(value);
      if (text === shown) return;
      input.value = shown = text;
      setText(error);
    },
  };
}

export function numberField(caption: Caption, set: (value: number) => void): Control<number> {
  return textField(caption, NUMBER, set);
}

/** A menu of values, each with its label. */
export function menu<T extends string>(
  caption: Caption,
  choices: readonly (readonly [value: T, label: string])[],
  set: (value: T) => void,
): Control<T> {
  const options = choices.map(([value, label]) => element('option', { value }, label));
  const select = element('select', { onchange: () => set(select.value as T) }, ...options);
  return { root: row(caption, select), show: (value) => void (select.value = value) };
}
