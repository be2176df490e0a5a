// A link's fragment is `#v1=` and the settings as JSON, compressed by zlib and written in base64url.
// zlib's checksum tells a link that was cut short. docs/playground.md is the format's definition.
import { PLAYGROUND_LIMITS } from './limits.js';
import { DEFAULTS, METHODS, VIEWS, type Settings } from './settings.js';

const VERSION = 1;

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isFlag: Test = (value) => typeof value === 'boolean';
const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const areNumbers: Test = (value) => isRecord(value) && Object.values(value).every(Number.isFinite);

/** The type of each key. Whether a value suits the model is for the library to say. */
const KEYS: Record<keyof Settings, Test> = {
  model: isText,
  view: (value) => VIEWS.some((view) => view === value),
  parameters: areNumbers,
  initial: areNumbers,
  order: Number.isFinite,
  until: Number.isFinite,
  orders: (value) =>
    Array.isArray(value) &&
    value.length > 0 &&
    value.length <= PLAYGROUND_LIMITS.orders &&
    value.every(Number.isFinite),
  method: (value) => METHODS.some(([method]) => method === value),
  step: Number.isFinite,
  runs: Number.isFinite,
  seed: Number.isFinite,
  logTime: isFlag,
  logValues: isFlag,
  hidden: (value) => Array.isArray(value) && value.every(isText),
};

async function pack(text: string): Promise<string> {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

async function unpack(packed: string): Promise<string> {
  const binary = atob(packed.replaceAll('-', '+').replaceAll('_', '/'));
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > PLAYGROUND_LIMITS.linkBytes) throw new RangeError('The link is too large.');
      output.enqueue(chunk);
    },
  });
  const bytes = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]).stream();
  const text = bytes.pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit);
  return new Response(text).text();
}

/** The fragment, with its `#`, that opens the page with these settings. */
export async function writeLink(settings: Pick<Settings, 'model'>): Promise<string> {
  return `#v${VERSION}=${await pack(JSON.stringify(settings))}`;
}

/**
 * The settings in a fragment.
 * @throws Error with a message for the reader, if any part of the link cannot be honoured.
 */
export async function readLink(fragment: string): Promise<Settings> {
  const [, version, packed] = /^#v([1-9]\d{0,8})=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) throw new Error('This is not a link that the playground made.');
  if (Number(version) > VERSION) {
    const problem = `This link has version ${version}, and this playground reads up to version ${VERSION}.`;
    throw new Error(`${problem} Open it in a newer release of epifrac.`);
  }
  const content: unknown = await unpack(packed)
    .then(JSON.parse)
    .catch(() => undefined);
  if (!isRecord(content) || !('model' in content)) {
    throw new Error('This link is cut short, damaged or too large. Ask for the whole link again.');
  }
  for (const [key, value] of Object.entries(content)) {
    const name = JSON.stringify(key.slice(0, 40));
    if (!Object.hasOwn(KEYS, key)) throw new Error(`This link has the unknown setting ${name}.`);
    if (!KEYS[key as keyof Settings](value)) throw new Error(`This link has a bad ${name}.`);
  }
  return { ...DEFAULTS, ...content } as Settings;
}
