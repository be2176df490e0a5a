#!/usr/bin/env node
import { main } from './main.js';

// A reader that stops early, such as `head`, is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    if (stream === process.stdout) process.exit();
  });
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
