// Unpacks the XML of a workbook. The libraries trust the sizes that an archive declares and skip its
// checksums, so that alone they would fill the memory for a zip bomb, and read a damaged number.
import { Inflate } from 'fflate';
import { checkLimit } from '../../limits.js';

/** The bytes of XML in a workbook, which is about three million cells. */
const UNPACKED_LIMIT = 150_000_000;
/** Deflate packs at most 1,032 to 1, so a piece of this size unpacks to no more than 17 MB. */
const PIECE = 2 ** 14;
const SIGNATURES = { end: 0x06054b50, entry: 0x02014b50, end64: 0x07064b50 };

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Throws a RangeError as soon as the data outgrows its declared size. */
function inflate(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Inflate((piece) => {
    bytes.set(piece, filled);
    filled += piece.length;
  });
  for (let at = 0; at < packed.length; at += PIECE)
    stream.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
  return bytes;
}

/** The XML files of a zip archive, by path. Any error but an EpifracError means that it is damaged. */
export function unpackXml(zip: Uint8Array): Map<string, Uint8Array> {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.byteLength);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  let end = zip.length - 22;
  while (u32(end) !== SIGNATURES.end) end--;
  let at = u32(end - 20) === SIGNATURES.end64 ? u32(u32(end - 12) + 48) : u32(end + 16);

  const files = new Map<string, Uint8Array>();
  let total = 0;
  for (; u32(at) === SIGNATURES.entry; at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32)) {
    let extra = at + 46 + u16(at + 28);
    const path = new TextDecoder().decode(zip.subarray(at + 46, extra));
    if (!/^xl\/(?!pivotCache|calcChain|externalLinks).*\.(?:xml|rels)$/.test(path)) continue;
    // Zip64 moves a field that is all ones to the extra field with the tag 1.
    const fields = [24, 20, 42].map((offset) => u32(at + offset));
    if (fields.includes(0xffffffff)) while (u16(extra) !== 1) extra += 4 + u16(extra + 2);
    const [size, packedSize, header] = fields.map((field) =>
      field === 0xffffffff ? Number(view.getBigUint64((extra += 8) - 4, true)) : field,
    );
    // Entries may share their data, so what is read counts as well as what it unpacks to.
    total += Math.max(size, packedSize);
    checkLimit(total, UNPACKED_LIMIT, 'bytes in a workbook, unpacked,', 'Save the sheet as CSV.');
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    const packed = zip.subarray(start, start + packedSize);
    const bytes = u16(at + 10) === 0 ? packed : inflate(packed, size);
    if (crc32(bytes) !== u32(at + 16)) throw new Error(`${path} has a wrong checksum`);
    files.set(path, bytes);
  }
  return files;
}
