// Writes YAML that means the same in version 1.2 and in 1.1, which Python and R read.
import { Document, isCollection, isPair, isScalar, visit } from 'yaml';
import type { ScalarTag, YAMLMap, YAMLSeq } from 'yaml';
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

const TABLE_SECTIONS: readonly unknown[] = ['compartments', 'parameters'];
/** The nodes above a compartment or a parameter, whose `by` is a list but no row. */
const ENTRY_LEVEL = 5;

const keyOf = (node: unknown): unknown => isPair(node) && isScalar(node.key) && node.key.value;

/** The levels of lists and objects in a node, as its first items have them. */
function depthOf(node: unknown): number {
  if (isPair(node)) return depthOf(node.value);
  return isCollection(node) ? 1 + depthOf(node.items[0]) : 0;
}

/** Whether a node is a table of several rows, or the compartment or parameter that holds one. */
const hasRows = ({ items }: YAMLMap | YAMLSeq, level: number): boolean =>
  items.some((item) => depthOf(item) > (level === ENTRY_LEVEL ? 1 : 0));

/** A model as YAML that `parseModel` reads back, with each flow, event and row of a table on one line. */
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
      const isTable =
        TABLE_SECTIONS.includes(keyOf(ancestors[2])) && hasRows(node, ancestors.length);
      node.flow = isSection ? node.items.every(isScalar) : ancestors.length > 3 && !isTable;
    },
    Scalar(_, node) {
      const { value } = node;
      if (typeof value !== 'string') return;
      if (QUOTED.test(value) || value.search(ESCAPED) >= 0) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }).replace(ESCAPED, escape);
}
