// Where a value that lasts really comes from, behind aliases and imports.

import type { BindingData } from "../wiring/binding_data.ts";
import { hasLifetime, isSingleton, type Node } from "./node.ts";

/** The node of a value, an input or a singleton. */
export interface Origin {
  readonly node: Node;
  /** For an import from a scope, that scope, since all that one `scope` opens have the same nodes. */
  readonly scope?: object | undefined;
}

/** What a plan knows of the source of an import. */
export interface ImportSource {
  /** Absent if the value is built on each request. */
  readonly origin: Origin | undefined;
}

export function importedOrigin(binding: BindingData): Origin | undefined {
  return binding.lifetime === "import" ? (binding.source as ImportSource).origin : undefined;
}

/** Gives nothing for a value that is built on each request. The plan of `start` must be sound. */
export function originOf(start: Node | undefined): Origin | undefined {
  let node = start;
  while (node?.kind === "binding" && hasLifetime(node, "alias")) node = node.plan.depsOf(node)[0];
  if (node?.kind !== "binding") return;
  const isLasting = hasLifetime(node, "value") || hasLifetime(node, "input") || isSingleton(node);
  return isLasting ? { node } : importedOrigin(node.binding);
}

export function isSameOrigin(a: Origin | undefined, b: Origin | undefined): boolean {
  return a !== undefined && a.node === b?.node && a.scope === b.scope;
}
