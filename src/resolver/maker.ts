// Chooses how each kind of node makes its value.

import type { Node } from "../plan/node.ts";
import { callWith } from "./call.ts";
import { collectMap, collectSet } from "./collect.ts";
import type { Container } from "./container.ts";
import { defer, openScopes, provide } from "./defer.ts";
import type { Getters } from "./getters.ts";
import { importOf } from "./import.ts";

/** Makes a node's value anew, with the dependencies that `container` sees. */
export type Maker = (container: Container) => unknown;

export function makerOf(node: Node, getters: Getters): Maker {
  switch (node.kind) {
    case "absent":
      return () => undefined;
    case "deferred":
      return defer(node, getters);
    case "scope":
      return openScopes(node);
    case "disposalSignal":
      return (container) => container.disposalSignal();
    case "collection":
      return node.token.kind === "map" ? collectMap(node, getters) : collectSet(node, getters);
  }
  const { binding } = node;
  switch (binding.lifetime) {
    case "singleton":
    case "asyncSingleton":
    case "transient":
    case "alias":
      return callWith(binding.source, getters.forDeps(node));
  }
  const imported = importOf(node);
  if (imported) return provide(imported.container.getters.of(imported.node), imported.container);
  return () => binding.source;
}
