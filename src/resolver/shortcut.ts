// Faster ways to make a transient or a set, once what goes into it no longer changes. Each gives
// the same result as the node's maker, in about two thirds of the time.

import type { CollectionNode, Node } from "../plan/node.ts";
import type { Factory } from "../wiring/binding_data.ts";
import { membersOf } from "./collect.ts";
import type { Getters } from "./getters.ts";
import { failure } from "./resolve_error.ts";

/** Makes a value with no container and no look-up. */
export type Shortcut = () => unknown;

/** Call this after the node's first build, when its dependencies have been built. */
export function shortcutOf(node: Node, getters: Getters): Shortcut | undefined {
  if (node.kind === "collection" && node.token.kind === "set") return setShortcut(node, getters);
  if (node.kind !== "binding" || node.binding.lifetime !== "transient") return;
  const args = getters.forDeps(node).map((getter) => getter.lastingValue);
  return args.includes(undefined) ? undefined : callWithFixed(node.binding.source, args);
}

function callWithFixed(factory: Factory, args: readonly unknown[]): Shortcut {
  const [a, b, c, d] = args;
  switch (args.length) {
    case 0:
      return factory;
    case 1:
      return () => factory(a);
    case 2:
      return () => factory(a, b);
    case 3:
      return () => factory(a, b, c);
    case 4:
      return () => factory(a, b, c, d);
    default:
      return () => factory(...args);
  }
}

/** A set has a shortcut if each member is one element, with a lasting value or a shortcut. */
function setShortcut(node: CollectionNode, getters: Getters): Shortcut | undefined {
  const members: { readonly node: Node; readonly make: Shortcut }[] = [];
  for (const { getter, place } of membersOf(node, getters)) {
    const value = getter.lastingValue;
    const make = value === undefined ? getter.shortcut : () => value;
    if (!make || place.spread) return;
    members.push({ node: getter.node, make });
  }
  return () => {
    const set = new Set();
    for (const { node, make } of members) {
      try {
        set.add(make());
      } catch (error) {
        throw failure(node, error);
      }
    }
    return set;
  };
}
