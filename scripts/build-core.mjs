// Compiles assembly/ and embeds the result in a source file, so that the package loads no file.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const { error } = await asc.main(process.argv.slice(2), { stderr: process.stderr });
if (error) process.exit(1);

const base64 = readFileSync('build/core.wasm').toString('base64');
writeFileSync(
  'src/wasm/core-bytes.ts',
  `// Written by scripts/build-core.mjs.\nexport const CORE_BASE64: string = '${base64}';\n`,
);
