import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { EpifracError } from '../errors.js';
import { checkLimit } from '../limits.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const READ_SIZE = 2 ** 16;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Change it, or choose another place',
  ENOSPC: 'the disk is full. Make room, or choose another place',
};

/** The existing file that the command is going to replace, if any. */
let target: fs.Stats | undefined;

function checkNotTarget(path: string): void {
  const source = path === '-' ? fs.fstatSync(0) : fs.statSync(path);
  if (!target || source.ino !== target.ino || source.dev !== target.dev) return;
  throw new EpifracError('file', `--out would replace the input ${path}. Name another file.`);
}

function fileError(verb: string, path: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof EpifracError || code === undefined) return error;
  return new EpifracError('file', `Cannot ${verb} ${path}: ${REASONS[code] ?? message}.`);
}

/** The bytes of a file or a pipe, or of standard input for `-`. It reads no more than `limit`. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  try {
    checkNotTarget(path);
    const stream =
      path === '-' ? process.stdin : fs.createReadStream(path, { highWaterMark: READ_SIZE });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checkLimit(
        (size += chunk.length),
        limit,
        `bytes in ${path}`,
        'Check that it is the right file.',
      );
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Fails now, and not after a long computation, if the file could not be written. */
export function checkWritable(path: string): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    target = existing?.isFile() ? existing : undefined;
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Writes beside the file and then renames, so that a failure or Ctrl-C leaves it as it was. */
async function replaceFile(path: string, chunks: Iterable<string>, mode?: number): Promise<void> {
  const draft = join(dirname(path), `.${basename(path).slice(0, 60)}.${process.pid}.tmp`);
  const discard = (): void => fs.rmSync(draft, { force: true });
  const stop = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    await pipeline(chunks, fs.createWriteStream('', { fd: fs.openSync(draft, 'wx', mode) }));
    fs.renameSync(draft, path);
  } finally {
    discard();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** Writes a whole file or none of it. A device or a pipe is written as it is. */
export async function writeFile(path: string, chunks: Iterable<string>): Promise<void> {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (!existing) await replaceFile(path, chunks);
    else if (existing.isFile()) await replaceFile(fs.realpathSync(path), chunks, existing.mode);
    else await pipeline(chunks, fs.createWriteStream(path));
  } catch (error) {
    throw fileError('write', path, error);
  }
}
