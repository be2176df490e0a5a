// Writes YAML that means the same in version 1.2 and in 1.1, which Python and R read.
import { Document, isScalar, visit, type ScalarTag } from 'yaml';
import type { Model } from '../model/spec.js';

/** YAML 1.1 takes 3e-7 for text: it wants a point. */
const EXPONENTIAL: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => typeof value === 'number' && /^-?\de/.test(String(value)),
  test: /^-?\d\.0e[-+]\d+$/,
  resolve: Number,
  stringify: ({ value }) => String(value).replace('e', '.0e'),
};

/** Characters that 1.1 forbids or takes for line ends, and spaces that `parseModel` makes plain. */
const ESCAPED = /[\x7f-\xa0\u2007\u2028\u2029\u202f\ufeff\ufffe\uffff]/g;
/**
 * What needs quotes beyond the `compat` option: 1.1's special keys, text that may be a time, what
 * PyYAML cannot scan without them, a Markdown fence, and lines that start or end with a space.
 */
const QUOTED = /^(?:=|<<)$|^:|^\d[^:]*:|[?\t]|```|^\s|\s\n/;

const escape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A model as YAML that `parseModel` reads back, with each flow, event and parameter on one line. */
export function formatModel(model: Model): string {
  const parameters = Object.entries(model.parameters ?? {}).map(([name, parameter]) => {
    const keys = Object.keys(parameter);
    return [name, keys.length === 1 && 'value' in parameter ? parameter.value : parameter];
  });
  const spec = { version: 1, ...model, parameters: Object.fromEntries(parameters) };
  const document = new Document(spec, {
    aliasDuplicateObjects: false,
    compat: 'yaml-1.1',
    customTags: (tags) => [EXPONENTIAL, ...tags],
  });
  visit(document, {
    Collection(_, node, ancestors) {
      // Above a section stand the document, the top map and the section's pair.
      const isSection = ancestors.length === 3;
      node.flow = isSection ? node.items.every(isScalar) : ancestors.length > 3;
    },
    Scalar(_, node) {
      const { value } = node;
      if (typeof value !== 'string') return;
      if (QUOTED.test(value) || value.search(ESCAPED) >= 0) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }).replace(ESCAPED, escape);
}
