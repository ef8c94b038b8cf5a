// The edges of a drawing, which shows what a scope needs from its resolver and not what is in it.

import {
  declaringPlanOf,
  depsOf,
  isWrapper,
  type Node,
  type ScopeNode,
  targetOf,
} from "../plan/node.ts";
import { reachable } from "../plan/walk.ts";
import type { GraphEdge } from "./describe.ts";

/** The nodes that a drawing shows `node` as pointing at. */
export function drawnDepsOf(node: Node): readonly Node[] {
  return node.kind === "scope" ? outsideNeedsOf(node) : depsOf(node);
}

/** The arrows that leave a binding or a collection. */
export function arrowsFrom(node: Node): { readonly to: Node; readonly kind: GraphEdge["kind"] }[] {
  return depsOf(node).flatMap((dep, index) => {
    const kind = kindOf(node, dep, index);
    const target = targetOf(dep);
    const ends = target.kind === "scope" ? outsideNeedsOf(target) : [target];
    return ends.map((to) => ({ to, kind }));
  });
}

/** `index` is the position of `dep` among the dependencies of `node`. */
function kindOf(node: Node, dep: Node, index: number): GraphEdge["kind"] {
  if (node.kind !== "binding") return "contribution";
  if (dep.kind === "deferred" || dep.kind === "scope") return "deferred";
  // What a wrapper wraps comes before the dependencies that its decorator lists.
  const listed = node.binding.deps[isWrapper(node) ? index - 1 : index];
  return listed?.kind === "optional" ? "optional" : "plain";
}

/** What a scope uses of the resolver around it, as that resolver has it. */
function outsideNeedsOf(scope: ScopeNode): Node[] {
  const outside = scope.plan;
  const isInside = (node: Node) =>
    node.kind !== "binding" || declaringPlanOf(node).level > outside.level;
  // The outside's own members of a collection are drawn behind that collection.
  const edgesOf = (node: Node) => {
    if (node.kind === "collection") return depsOf(node).filter(isInside);
    return isInside(node) ? depsOf(node) : [];
  };
  return [...reachable([scope], edgesOf)].flatMap((node): Node | [] => {
    if (node.kind === "collection") return outside.collectionOf(node.token);
    if (node.kind !== "binding" || isInside(node)) return [];
    return outside.nodeOfBinding(node.declaredAs ?? node);
  });
}
