// What a user does in the playground.
import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll } from 'vitest';
import { fragmentOf, startPlayground } from '../../support/chromium.js';
import { useBrowser } from './browser.js';

/** Waits until no work is going on. */
export async function settled(page) {
  await page.locator('main:not(:has([data-phase=working]))').waitFor();
  return page;
}

/** A server and a browser for a file's tests, as a function that opens settings or a fragment. */
export function usePlayground() {
  const visit = useBrowser();
  let server;
  beforeAll(async () => void (server = await startPlayground()));
  afterAll(() => server?.stop());
  return async (link = '', options = {}) => {
    const fragment = typeof link === 'string' ? link : fragmentOf(link);
    return settled(await visit(server.address + fragment, options));
  };
}

const byRole = (role) => (page, name) => page.getByRole(role, { name, exact: true });
export const [box, button, checkbox, radio, slider] = [
  'textbox',
  'button',
  'checkbox',
  'radio',
  'slider',
].map(byRole);

export async function enter(page, name, text) {
  await box(page, name).fill(text);
  await page.keyboard.press('Enter');
}

/** The text of an element, or null if it is not in view. */
export async function seen(page, selector) {
  const found = page.locator(selector);
  return (await found.isVisible()) ? found.textContent() : null;
}

export async function download(page, format) {
  await settled(page);
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    button(page, `Download ${format}`).click(),
  ]);
  return readFile(await file.path(), 'utf8');
}

export async function drop(page, name, text) {
  await page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [name, text],
  );
}
