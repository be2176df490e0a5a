import { InvalidArgumentError, Option, type Command } from 'commander';
import { EpifracError } from '../../errors.js';
import { formatModel } from '../../io/yaml.js';
import { checkLimit } from '../../limits.js';
import { PLAYGROUND_LIMITS } from '../../playground/limits.js';
import { writeLink } from '../../playground/link.js';
import { warnOfRepeats } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { readSite, serveSite, writeSite } from '../playground-site.js';
import { printNote } from '../terminal.js';

interface Flags {
  readonly port?: number;
  readonly out?: string;
}

const USUAL_PORT = 8317;
const ANY_PORT = 0;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}

async function linkTo(source: string): Promise<string> {
  const model = formatModel(await loadModel(source));
  const what = 'characters in a model for the playground';
  checkLimit(model.length, PLAYGROUND_LIMITS.modelText, what, 'Use the other commands.');
  return writeLink({ model });
}

const EXAMPLES = `
Examples:
  epifrac playground
  epifrac playground my-model.yaml --port 3000
  epifrac playground --out site/playground`;

export function addPlayground(program: Command): void {
  const command = program
    .command('playground')
    .description('explore models in a browser, or write the page as files to host')
    .argument('[model]', `the model to start with: ${MODEL_HELP}`)
    .option(
      '--port <number>',
      `the port on 127.0.0.1 (default: ${USUAL_PORT}, or else a free one)`,
      parsePort,
    )
    .addOption(
      new Option('--out <folder>', 'write static files, and serve nothing').conflicts('port'),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (source: string | undefined, { port, out }: Flags) => {
      if (out !== undefined && source !== undefined) {
        const remedy = 'Leave it out, and share a link to the hosted page with "Copy link".';
        throw new EpifracError('invalid-option', `The static files hold no model. ${remedy}`);
      }
      if (out === '-') {
        const message = 'The playground is several files, so it cannot go to standard output.';
        throw new EpifracError('invalid-option', `${message} Name a folder.`);
      }
      if (out !== undefined) return writeSite(readSite(), out);
      const fragment = source === undefined ? '' : await linkTo(source);
      const address = await serveSite(
        readSite(),
        port === undefined ? [USUAL_PORT, ANY_PORT] : [port],
      );
      printNote('Open this address in a browser. Ctrl-C stops the server.');
      process.stdout.write(`${address}${fragment}\n`);
    });
  warnOfRepeats(command);
}
