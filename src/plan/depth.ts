// The quick half of the check. One walk tells whether a plan may have a fault, but not which.

import { isNamed, isWrapper, linkAll, linkOf, MISSING, type Node } from "./node.ts";

/** The most bindings in a chain. Building recurses, and every engine has stack for this many. */
export const MAX_DEPTH = 1024;

/** The height of a node with a cycle or a missing binding below it. */
const FAULTY = Infinity;

/**
 * The number of bindings in the longest chain that `node` builds, which it notes on the node.
 * `depth` is that of the chain above.
 */
export function measure(node: Node, depth = 0): number {
  if (node === MISSING || depth > MAX_DEPTH) return FAULTY;
  if (!isNamed(node)) return 0;
  if (node.height !== undefined) return node.height;
  // A walk that comes back here before this is replaced has found a cycle.
  node.height = FAULTY;
  const own = node.kind === "binding" ? 1 : 0;
  let below = 0;
  if (node.kind === "binding" && !isWrapper(node)) {
    // The same links as below, but with no array for each node, which saves a third of the creating.
    for (const dep of node.binding.deps) {
      below = Math.max(below, measure(linkOf(node, dep), depth + 1));
    }
  } else {
    for (const dep of linkAll(node)) below = Math.max(below, measure(dep, depth + own));
  }
  node.height = own + below;
  return node.height;
}
