// Files that are dropped on the page, or chosen. They are read here and sent nowhere.
import { byId, setText } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';

export interface FileReaders {
  model(text: string): void;
  data(name: string, bytes: Uint8Array): void;
}

export function acceptFiles(readers: FileReaders): void {
  async function open(file: File | undefined): Promise<void> {
    if (!file) return;
    try {
      const isModel = /\.(ya?ml|json)$/i.test(file.name);
      const limit = isModel ? PLAYGROUND_LIMITS.modelText : PLAYGROUND_LIMITS.fileBytes;
      if (file.size > limit) throw new Error(`It is larger than ${limit / 1e6} MB.`);
      if (isModel) readers.model(await file.text());
      else readers.data(file.name, new Uint8Array(await file.arrayBuffer()));
    } catch (error) {
      setText(byId('notice'), `Cannot open ${file.name}. ${(error as Error).message}`);
    }
  }

  const input = byId<'input'>('file');
  byId('choose-file').onclick = () => input.click();
  // Emptying the choice lets the same file be chosen again, after it was mended.
  input.onchange = () => void open(input.files?.[0]).then(() => (input.value = ''));

  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') void open(event.dataTransfer.files[0]);
    });
  }
}
