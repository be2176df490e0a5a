// Starts the system's Chromium and the playground's server. The benchmark uses this too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deflateSync } from 'node:zlib';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const BIN = fileURLToPath(new URL('../../dist/node/bin.cjs', import.meta.url));

export const NO_CHROMIUM = 'There is no Chromium. Put it on PATH, or its path in CHROMIUM.';

export const findChromium = () =>
  process.env.CHROMIUM ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export async function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const { chromium } = await import('playwright-core');
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking'];
  return chromium.launch({ executablePath, args });
}

/** Runs `epifrac playground`, and returns the address that it prints and how to stop it. */
export async function startPlayground(args = ['--port', '0']) {
  const stdio = ['ignore', 'pipe', 'ignore'];
  const server = spawn(process.execPath, [BIN, 'playground', ...args], { stdio });
  const [printed] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  if (!Buffer.isBuffer(printed)) throw new Error(`The server ended with status ${printed}.`);
  return { address: String(printed).trim(), stop: () => void server.kill() };
}

/** A link's fragment, made as docs/playground.md says and without the page's own code. */
export const fragmentOf = (settings) =>
  `#v1=${deflateSync(JSON.stringify(settings)).toString('base64url')}`;
