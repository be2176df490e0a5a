import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { EpifracError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { destinationOf } from './destination.js';
import { replaceFile } from './replace-file.js';

const READ_SIZE = 2 ** 16;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Change it, or choose another place',
  EROFS: 'the disk is read-only. Choose another place',
  ELOOP: 'its links lead in a circle. Check them',
  EBADF: 'that descriptor is not open for it. Redirect it in the shell',
  ENOSPC: 'the disk is full. Make room, or choose another place',
};

/** The existing file that the command is going to replace, if any. */
let target: fs.Stats | undefined;

export function checkNotTarget(path: string): void {
  const source = path === '-' ? fs.fstatSync(0) : fs.statSync(path);
  if (!target || source.ino !== target.ino || source.dev !== target.dev) return;
  throw new EpifracError('file', `--out would replace the input ${path}. Name another file.`);
}

export function fileError(verb: string, path: string, error: unknown): unknown {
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
    const to = destinationOf(path);
    target = to.kind === 'file' ? to.existing : undefined;
    if (to.kind !== 'descriptor') {
      const isNew = to.kind === 'file' && !to.existing;
      fs.accessSync(isNew ? dirname(to.path) : to.path, fs.constants.W_OK);
    } else if (!standardStream(to.fd)) fs.writeSync(to.fd, '');
  } catch (error) {
    throw fileError('write', path, error);
  }
}

const standardStream = (fd: number): NodeJS.WriteStream | undefined =>
  fd === 1 ? process.stdout : fd === 2 ? process.stderr : undefined;

async function writeDescriptor(fd: number, chunks: Iterable<string>): Promise<void> {
  const stream = standardStream(fd);
  if (!stream) return pipeline(chunks, fs.createWriteStream('', { fd, autoClose: false }));
  for (const chunk of chunks) if (!stream.write(chunk)) await once(stream, 'drain');
}

/** Writes a whole file or none of it. Anything else, such as `-` for standard output, is added to. */
export async function writeFile(path: string, chunks: Iterable<string>): Promise<void> {
  try {
    const to = destinationOf(path);
    if (to.kind === 'file') await replaceFile(to.path, chunks, to.existing);
    else if (to.kind === 'descriptor') await writeDescriptor(to.fd, chunks);
    else await pipeline(chunks, fs.createWriteStream(to.path, { flags: 'a' }));
  } catch (error) {
    // A reader that stops early is no error.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError('write', path, error);
  }
}
