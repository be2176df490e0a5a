/** A file's text, or its bytes. */
export type FileContent = string | Uint8Array | ArrayBuffer;

export const isFileContent = (value: unknown): value is FileContent =>
  typeof value === 'string' ||
  ArrayBuffer.isView(value) ||
  Object.prototype.toString.call(value) === '[object ArrayBuffer]';

export const sizeOf = (source: FileContent): number =>
  typeof source === 'string' ? source.length : source.byteLength;

export const bytesOf = (source: Uint8Array | ArrayBuffer): Uint8Array =>
  ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);

/** What Windows-1252 has at 0x80 to 0x9F. Some Node 20 releases decode that range as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-16 shows in its byte-order mark, or else in the zero bytes of its ASCII characters. */
function utf16Variant(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeBytes(bytes: Uint8Array): string {
  const utf16 = utf16Variant(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const text = new TextDecoder().decode(bytes);
  if (!text.includes('\uFFFD')) return text;
  // Text in a code page is hardly ever valid UTF-8, so a file that mostly is has only stray bytes.
  const valid = text.replace(/[\p{ASCII}\uFFFD]+/gu, '').length;
  if (valid >= text.replace(/[^\uFFFD]+/g, '').length) return text;
  return new TextDecoder('windows-1252')
    .decode(bytes)
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
}

/** Replacing takes some 100 bytes for each match, so a long text goes in pieces. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = text.indexOf('\n', start + 2 ** 16) + 1 || text.length;
    pieces.push(
      text
        .slice(start, end)
        .split(/\r\r?\n|\r/)
        .join('\n'),
    );
  }
  return pieces.join('');
}

/** A file's text, from UTF-8, UTF-16 or Windows-1252, with no byte-order mark and with LF line ends. */
export function decodeText(source: FileContent): string {
  const text = typeof source === 'string' ? source : decodeBytes(bytesOf(source));
  return withLineFeeds(text.replace(/^\uFEFF+/, ''));
}
