// The order in which the singletons of one resolver stop.

import {
  components,
  depsOf,
  isNamed,
  isSingleton,
  type Node,
  type SingletonNode,
} from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";

/** Puts consumers before what they depend on, and within a cycle the latest `built` first. */
export function disposalOrder(built: SingletonNode[], plan: Plan): SingletonNode[] {
  if (built.length < 2) return built;
  const positions = new Map<Node, number>(built.map((node, position) => [node, position]));
  const positionOf = (node: Node) => positions.get(node) ?? -1;
  // Nothing of an ancestor's leads back to this resolver.
  const edgesOf = (node: Node) => isNamed(node) && node.plan.level < plan.level ? [] : depsOf(node);
  return components(built, edgesOf)
    .flatMap((group) => group.filter(isSingleton).sort((a, b) => positionOf(a) - positionOf(b)))
    .filter((node) => positions.has(node))
    .reverse();
}
