// Writes a whole draft before it touches a file, so that a failure or Ctrl-C leaves that as it was.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const COPY_SIZE = 2 ** 20;

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** Puts the draft in a file's place in one step. It throws if the owner or the mode would change. */
function takePlace(draft: string, path: string, { uid, gid, mode }: fs.Stats): void {
  fs.chownSync(draft, uid, gid);
  fs.chmodSync(draft, mode);
  fs.renameSync(draft, path);
}

function copyRange(from: number, to: number, start: number, end: number): void {
  const buffer = Buffer.allocUnsafe(COPY_SIZE);
  for (let at = start; at < end;) {
    const length = fs.readSync(from, buffer, 0, Math.min(COPY_SIZE, end - at), at);
    at += fs.writeSync(to, buffer, 0, length, at);
  }
}

/** Copies the draft into a file. It is synchronous, so that a stop signal cannot cut it short. */
function overwrite(source: string, path: string): void {
  const draft = fs.openSync(source, 'r');
  const file = fs.openSync(path, fs.constants.O_WRONLY);
  try {
    const [before, after] = [file, draft].map((fd) => fs.fstatSync(fd).size);
    try {
      // What lies past the old end goes first, so that a full disk shows while all can be undone.
      copyRange(draft, file, before, after);
    } catch (error) {
      fs.ftruncateSync(file, before);
      throw error;
    }
    copyRange(draft, file, 0, Math.min(before, after));
    fs.ftruncateSync(file, after);
  } finally {
    for (const fd of [file, draft]) fs.closeSync(fd);
  }
}

/** Writes a regular file. An `existing` one keeps its mode, its owner and its hard links. */
export async function replaceFile(
  path: string,
  chunks: Iterable<string>,
  existing?: fs.Stats,
): Promise<void> {
  const isBeside = !existing || succeeds(() => fs.accessSync(dirname(path), fs.constants.W_OK));
  const name = `.${basename(path).slice(0, 50)}.${process.pid}.${Date.now()}.tmp`;
  const draft = join(isBeside ? dirname(path) : tmpdir(), name);
  const discard = (): void => fs.rmSync(draft, { force: true });
  const stop = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    const fd = fs.openSync(draft, 'wx', existing && 0o600);
    await pipeline(chunks, fs.createWriteStream('', { fd }));
    if (!existing) return fs.renameSync(draft, path);
    // A rename is atomic, but parts a file from its other names, and fails on a mounted file.
    const isMoved =
      isBeside && existing.nlink === 1 && succeeds(() => takePlace(draft, path, existing));
    if (!isMoved) overwrite(draft, path);
  } finally {
    discard();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
