// The quick half of the check. One walk tells whether a plan may have a fault, but not which.

import { ABSENT, declaringPlanOf, isWrapper, type Node } from "./node.ts";

/** The most bindings in a chain. Building recurses, and every engine has stack for this many. */
export const MAX_DEPTH = 1024;

/** The height of a node with a cycle or a missing binding below it. */
const FAULTY = Infinity;

/**
 * The number of bindings in the longest chain that `node` builds, which it notes on the node.
 * `depth` is that of the chain above. No links are kept, since most of a plan may never be used.
 */
export function measure(node: Node | undefined, depth = 0): number {
  if (node === undefined || depth > MAX_DEPTH) return FAULTY;
  if (node.kind !== "binding" && node.kind !== "collection") return 0;
  if (node.height !== undefined) return node.height;
  // A walk that comes back here before this is replaced has found a cycle.
  node.height = FAULTY;
  let height = 0;
  if (node.kind === "binding") {
    if (isWrapper(node)) {
      height = node.wrapped === ABSENT ? FAULTY : measure(node.wrapped, depth + 1);
    }
    for (const dep of node.binding.deps) {
      // Most dependencies are plain tokens, and going straight to their place saves a tenth.
      const below = dep.kind === "token"
        ? node.plan.nodeAtPlace(dep)
        : node.plan.link(dep, declaringPlanOf(node));
      height = Math.max(height, measure(below, depth + 1));
    }
    height++;
  } else {
    for (const each of node.contributions) height = Math.max(height, measure(each.node, depth));
  }
  node.height = height;
  return height;
}
