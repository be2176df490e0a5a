// What the path of an output stands for.
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';

export type Destination =
  /** A descriptor that the command was given. Its owner has chosen whether to append. */
  | { readonly kind: 'descriptor'; readonly fd: number }
  /** A pipe, a device, or a descriptor of another process. */
  | { readonly kind: 'stream'; readonly path: string }
  /** A regular file, which may not exist yet, by a path without links. */
  | { readonly kind: 'file'; readonly path: string; readonly existing?: fs.Stats };

const DESCRIPTOR = /^\/(?:dev|proc\/\d+(?:\/task\/\d+)?)\/fd\/(\d+)$/;

function fail(code: string): never {
  throw Object.assign(new Error(code), { code });
}

/** Whether a path that matches DESCRIPTOR is this process's. */
const isOwn = (path: string): boolean =>
  path.startsWith('/dev/') || path.startsWith(`${fs.realpathSync.native('/proc/self')}/`);

/**
 * Whether a descriptor that the shell did not open is one of Node's own, where output would be lost
 * or crash it. Linux shows these as having no file, or as pipes whose reading end is here too.
 */
function isInternal(path: string): boolean {
  const linkOf = (it: string): string | undefined =>
    fs.lstatSync(it, { throwIfNoEntry: false })?.isSymbolicLink() ? fs.readlinkSync(it) : undefined;
  const link = linkOf(path);
  if (!link?.startsWith('pipe:')) return link?.startsWith('anon_inode:') ?? false;
  return fs
    .readdirSync(dirname(path))
    .map((fd) => join(dirname(path), fd))
    .some((it) => linkOf(it) === link && !(fs.lstatSync(it).mode & fs.constants.S_IWUSR));
}

/**
 * Follows links one at a time. `realpath` would fail at a dangling link, and would pass through
 * /dev/stdout to the file that the shell has opened for appending.
 */
export function destinationOf(given: string): Destination {
  if (given === '-') return { kind: 'descriptor', fd: 1 };
  if (given === '') fail('ENOENT');
  // This also throws for a circle of links, so the loop ends.
  const existing = fs.statSync(given, { throwIfNoEntry: false });
  if (existing?.isDirectory()) fail('EISDIR');
  for (let next = given; ;) {
    if (next.endsWith('/') || next.endsWith(sep)) fail('EISDIR');
    const folder = fs.realpathSync.native(dirname(next));
    const path = join(folder, basename(next));
    const fd = DESCRIPTOR.exec(path)?.[1];
    if (fd && !isOwn(path)) return { kind: 'stream', path };
    if (fd) return isInternal(path) ? fail('EBADF') : { kind: 'descriptor', fd: Number(fd) };
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
      return existing?.isFile() === false
        ? { kind: 'stream', path: given }
        : { kind: 'file', path, existing };
    }
    const link = fs.readlinkSync(path);
    // `join` would cancel a ".." against a folder that is itself a link.
    next = isAbsolute(link) ? link : folder + sep + link;
  }
}
