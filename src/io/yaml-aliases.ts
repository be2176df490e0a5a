import { isAlias, isCollection, isNode, isPair, type Document, type Node } from 'yaml';
import type { ErrorCode } from '../errors.js';
import { LIMITS } from '../limits.js';
import { quote } from '../model/wording.js';

interface Anchor {
  readonly node: Node;
  /** Its characters, with the aliases in it written out. It is unknown until the node ends. */
  size?: number;
}

/**
 * Puts in the place of each alias the node that it names. The parser's own guard counts aliases, and
 * so refuses 120 harmless ones. This limits the length that the text would have without them.
 */
export function resolveAliases(
  document: Document,
  length: number,
  fail: (code: ErrorCode, message: string, position: number) => never,
): void {
  const anchors = new Map<string, Anchor>();
  let total = length;

  function lookUp(name: string, position: number): Node {
    const [anchor, alias] = [anchors.get(name), `The alias ${quote(`*${name}`)}`];
    if (!anchor) {
      const remedy = `Mark an earlier value with ${quote(`&${name}`)}, or put quotes around text that starts with "*".`;
      fail('syntax', `${alias} has no anchor. ${remedy}`, position);
    }
    if (anchor.size === undefined) {
      fail('invalid-model', `${alias} is inside the value that it names. Write it out.`, position);
    }
    total += anchor.size;
    if (total > LIMITS.modelText) {
      const problem = `With its aliases written out, the model has more than the limit of ${LIMITS.modelText.toLocaleString('en')} characters.`;
      fail('limit-exceeded', `${problem} Move what is repeated to "definitions".`, position);
    }
    return anchor.node;
  }

  function resolve(node: unknown): unknown {
    if (isPair(node)) [node.key, node.value] = [resolve(node.key), resolve(node.value)];
    if (!isNode(node)) return node;
    const [start, end] = node.range ?? [0, 0];
    if (isAlias(node)) return lookUp(node.source, start);
    const anchor: Anchor = { node };
    const before = total;
    if (node.anchor) anchors.set(node.anchor, anchor);
    if (isCollection(node)) node.items = node.items.map(resolve);
    anchor.size = end - start + total - before;
    return node;
  }

  resolve(document.contents);
}
