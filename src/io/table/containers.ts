// Files that are not text, known by their first bytes.
/* eslint-disable no-control-regex */
import { bytesOf, type FileContent } from '../decode.js';

const SIGNATURES = {
  ods: /^PK\x03\x04.{26}mimetypeapplication\/vnd\.oasis/s,
  zip: /^PK\x03\x04/,
  xls: /^\xd0\xcf\x11\xe0/,
  gzip: /^\x1f\x8b/,
  markup: /^(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|table|\?xml)/i,
} as const;

export type Container = keyof typeof SIGNATURES;

/** What each is and what to do, to follow the file's name. */
export const NOT_A_TABLE: Readonly<Record<Container, string>> = {
  ods: 'is an OpenDocument workbook (.ods). Save it as .xlsx or as CSV.',
  zip: 'is a workbook or an archive. Save the data as CSV, or in a program read a workbook (.xlsx) with readWorkbook from "epifrac/xlsx".',
  xls: 'is an old Excel workbook (.xls), or has a password. Save it as .xlsx without one, or as CSV.',
  gzip: 'is compressed with gzip. Unpack it, or pipe it in: gunzip -c FILE | epifrac data -',
  markup:
    'is a web page or XML. Download the raw file, or open it in a spreadsheet and save it as CSV.',
};

export function containerOf(source: FileContent): Container | undefined {
  const head =
    typeof source === 'string'
      ? source.slice(0, 100)
      : String.fromCharCode(...bytesOf(source).subarray(0, 100));
  return (Object.keys(SIGNATURES) as Container[]).find((kind) => SIGNATURES[kind].test(head));
}
