// Keeps the settings in the address, so that a reload loses nothing and the address is the link.
import { byId, setText } from './dom.js';
import { readLink, writeLink } from './link.js';
import type { Settings } from './settings.js';

/** Browsers limit how often the address may change. In milliseconds. */
const DEBOUNCE_DELAY = 400;
const CONFIRMATION_TIME = 2000;

export class Address {
  private timer?: ReturnType<typeof setTimeout>;
  /** Rises with each change, so that slow packing or unpacking cannot undo a later one. */
  private revision = 0;

  /** The settings of the link in the address. If it cannot be opened, the page says why. */
  async read(): Promise<Settings | undefined> {
    const revision = this.interrupt();
    try {
      const settings = location.hash === '' ? undefined : await readLink(location.hash);
      return revision === this.revision ? settings : undefined;
    } catch (error) {
      setText(byId('notice'), `${(error as Error).message} What you see is not from the link.`);
      return undefined;
    }
  }

  writeSoon(settings: Settings): void {
    this.interrupt();
    this.timer = setTimeout(() => void this.write(settings), DEBOUNCE_DELAY);
  }

  async copy(settings: Settings, button: HTMLElement): Promise<void> {
    await this.write(settings);
    try {
      await navigator.clipboard.writeText(location.href);
      button.textContent = 'Copied';
      setTimeout(() => (button.textContent = 'Copy link'), CONFIRMATION_TIME);
    } catch {
      setText(
        byId('notice'),
        'The clipboard is not available. Copy the link from the address bar.',
      );
    }
  }

  private interrupt(): number {
    clearTimeout(this.timer);
    setText(byId('notice'));
    return ++this.revision;
  }

  private async write(settings: Settings): Promise<void> {
    const revision = this.interrupt();
    const fragment = await writeLink(settings);
    if (revision === this.revision) history.replaceState(null, '', fragment);
  }
}
