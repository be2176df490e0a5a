import { Document, isScalar, visit } from 'yaml';
import type { Model } from '../model/spec.js';

/** A model as YAML that `parseModel` reads back, with each flow, event and parameter on one line. */
export function formatModel(model: Model): string {
  const parameters = Object.entries(model.parameters ?? {}).map(([name, parameter]) => {
    const keys = Object.keys(parameter);
    return [name, keys.length === 1 && 'value' in parameter ? parameter.value : parameter];
  });
  const spec = { version: 1, ...model, parameters: Object.fromEntries(parameters) };
  const document = new Document(spec, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, ancestors) {
      // Above a section stand the document, the top map and the section's pair.
      const isSection = ancestors.length === 3;
      node.flow = isSection ? node.items.every(isScalar) : ancestors.length > 3;
    },
  });
  return document.toString({ lineWidth: 0 });
}
