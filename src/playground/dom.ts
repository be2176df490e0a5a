// Elements are made from nodes and text, never from markup, so that users' text stays text.

type Tags = HTMLElementTagNameMap;

export function element<T extends keyof Tags>(
  tag: T,
  properties: Partial<Tags[T]> = {},
  ...children: (Node | string)[]
): Tags[T] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** An element of index.html. */
export function byId<T extends keyof Tags = 'div'>(id: string): Tags[T] {
  return document.getElementById(id) as Tags[T];
}

/** Shows a text, or hides the element without one. Screen readers repeat a text that is set anew. */
export function setText(target: HTMLElement, text = ''): void {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = text === '';
}

/** A labelled checkbox that looks like a button. */
export function chip(label: string, checked: boolean, toggle: (on: boolean) => void): HTMLElement {
  const box = element('input', { type: 'checkbox', checked, onchange: () => toggle(box.checked) });
  return element('label', { className: 'chip' }, box, label);
}

/** A list with an item put in or taken out. */
export function toggled<T>(items: readonly T[], item: T, present: boolean): T[] {
  return [...items.filter((other) => other !== item), ...(present ? [item] : [])];
}

/** A table whose rows each start with their heading. It scrolls if it is too wide. */
export function table(header: readonly string[], rows: readonly (Node | string)[][]): HTMLElement {
  const head = header.map((text) => element('th', { scope: 'col' }, text));
  const body = rows.map(([first, ...cells]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, first),
      ...cells.map((cell) => element('td', {}, cell)),
    ),
  );
  const parts = [element('thead', {}, element('tr', {}, ...head)), element('tbody', {}, ...body)];
  return element('div', { className: 'table' }, element('table', {}, ...parts));
}

export function listItems(target: HTMLElement, sentences: readonly string[]): void {
  target.replaceChildren(...[...new Set(sentences)].map((text) => element('li', {}, text)));
}

/** Starts an element's fading anew, so that results which keep up with a dragged slider stay clear. */
export function postponeFading(target: HTMLElement): void {
  for (const animation of target.getAnimations({ subtree: true })) animation.currentTime = 0;
}
