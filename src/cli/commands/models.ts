import type { Command } from 'commander';
import { csvChunks, type Column } from '../../csv/write.js';
import { formatModel } from '../../io/yaml.js';
import type { Model } from '../../model/spec.js';
import { models } from '../../models/index.js';
import { openFigureOutput } from '../figure.js';
import type { OutputFlags } from '../flags.js';
import { loadModel, MODEL_HELP } from '../load-model.js';
import { addOutputFlags, json, openOutput, type Formats } from '../output.js';
import { textTable } from '../text-table.js';

type Catalogue = Readonly<Record<string, Model>>;

const HEADER = ['model', 'compartments', 'description'];

const rows = (catalogue: Catalogue): string[][] =>
  Object.entries(catalogue).map(([key, { compartments, description = '' }]) => [
    key,
    Object.keys(compartments).join(' '),
    description,
  ]);

const LIST_FORMATS: Formats<Catalogue> = {
  text: (catalogue) => textTable([HEADER, ...rows(catalogue)]),
  csv: (catalogue) =>
    csvChunks(HEADER.map((name, i): Column => [name, rows(catalogue).map((row) => row[i])])),
  json,
};

const MODEL_FORMATS: Formats<Model> = { yaml: formatModel, json };

export function addModels(program: Command): void {
  const names = (formats: object): string => Object.keys(formats).join(', ');
  const command = program
    .command('models')
    .description('list the built-in models, or print one as a file to edit')
    .argument('[model]', MODEL_HELP)
    .action(async (source: string | undefined, flags: OutputFlags) => {
      if (source === undefined) await openOutput(flags, LIST_FORMATS)(models);
      else await openFigureOutput(flags, MODEL_FORMATS).write(await loadModel(source));
    });
  addOutputFlags(
    command,
    `${names(LIST_FORMATS)} for the list; ${names(MODEL_FORMATS)} for a model, or svg for its diagram`,
  );
}
