// The playground's files: served from memory, or written to a folder.
import * as fs from 'node:fs';
import { createServer, type OutgoingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join } from 'node:path';
import { EpifracError } from '../errors.js';
import { writeFile } from './files.js';

/** Each file's text, by its path within the site. */
export type Site = ReadonlyMap<string, string>;

const LOOPBACK = '127.0.0.1';
const INDEX = 'index.html';
/** Tells the playground's index from a page of the user's own. */
const SIGNATURE = '<meta name="generator" content="epifrac playground"';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** The page states its own policy, for any host. Only a header can give one to its workers. */
const HEADERS: OutgoingHttpHeaders = {
  'Content-Security-Policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

/** The page, and in its folder `epifrac` the library's browser build. */
export function readSite(): Site {
  const filesOf = (build: string, prefix: string): [string, string][] => {
    const folder = new URL(`../${build}/`, import.meta.url);
    const read = (name: string): string => fs.readFileSync(new URL(name, folder), 'utf8');
    return fs.readdirSync(folder).map((name) => [prefix + name, read(name)]);
  };
  return new Map([...filesOf('playground', ''), ...filesOf('browser', 'epifrac/')]);
}

/** A request is only ever looked up in the site, so no path that it names can reach the disk. */
function serverOf(site: Site): Server {
  return createServer(({ method, url = '' }, response) => {
    const send = (status: number, type: string, body: string): void => {
      const content = { 'Content-Type': `${type}; charset=utf-8`, Allow: 'GET, HEAD' };
      response.writeHead(status, { ...HEADERS, ...content }).end(body);
    };
    const path = url.split('?')[0].slice(1) || INDEX;
    const body = site.get(path);
    if (method !== 'GET' && method !== 'HEAD') send(405, 'text/plain', 'Method not allowed\n');
    else if (body === undefined) send(404, 'text/plain', 'Not found\n');
    else send(200, TYPES[extname(path)] ?? 'text/plain', body);
  });
}

/** Serves the site on loopback, at the first of the ports that can be had, and returns its address. */
export async function serveSite(site: Site, [port, ...others]: readonly number[]): Promise<string> {
  const server = serverOf(site);
  try {
    await new Promise<void>((resolve, reject) =>
      server.once('error', reject).listen(port, LOOPBACK, resolve),
    );
    const bound = server.address() as AddressInfo;
    return `http://${bound.address}:${bound.port}/`;
  } catch (error) {
    if (others.length > 0) return serveSite(site, others);
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is in use' : message;
    const remedy = 'Choose another, or 0 for any free one.';
    throw new EpifracError('invalid-option', `Cannot listen on port ${port}: ${reason}. ${remedy}`);
  }
}

/** Writes the site to a folder that is new, empty, or holds an earlier copy. */
export async function writeSite(site: Site, folder: string): Promise<void> {
  const refuse = (reason: string): never => {
    const remedy = 'Name a new or empty folder.';
    throw new EpifracError(
      'file',
      `Cannot write the playground to ${folder}: ${reason}. ${remedy}`,
    );
  };
  let isTaken = false;
  try {
    const index = join(folder, INDEX);
    const isOurs = fs.existsSync(index) && fs.readFileSync(index, 'utf8').includes(SIGNATURE);
    isTaken = !isOurs && [...site.keys()].some((path) => fs.existsSync(join(folder, path)));
    if (!isTaken) {
      for (const path of site.keys())
        fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    }
  } catch (error) {
    refuse((error as Error).message);
  }
  if (isTaken) refuse('it would replace files that are not its own');
  for (const [path, text] of site) await writeFile(join(folder, path), [text]);
}
