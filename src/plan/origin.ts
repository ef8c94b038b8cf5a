// Where a value that lasts really comes from, behind aliases and imports.

import type { BindingData } from "../wiring/binding_data.ts";
import { choose } from "./choice.ts";
import { MAX_DEPTH } from "./heights.ts";
import {
  ABSENT,
  type BindingNode,
  declaringPlanOf,
  hasLifetime,
  isSingleton,
  type Node,
} from "./node.ts";

/** The node of a value, an input, a singleton or an absent optional. */
export interface Origin {
  readonly node: Node;
  /**
   * For an import from a scope, that scope, since all that one `scope` opens have the same nodes.
   */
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

/** Links no collection or provider, so that this can be asked while a plan is being decorated. */
function aliasedBy(alias: BindingNode): Node | undefined {
  const [dep] = alias.binding.deps;
  const chosen = dep && choose(dep, alias.plan, declaringPlanOf(alias));
  if (!chosen) return ABSENT;
  return chosen.kind === "token" ? alias.plan.nodeAtPlace(chosen) : undefined;
}

/** Gives nothing for a value that is built on each request. */
export function originOf(start: Node | undefined): Origin | undefined {
  let node = start;
  // In a faulty plan, aliases may form a ring.
  for (let steps = 0; steps < MAX_DEPTH; steps++) {
    if (node?.kind !== "binding" || !hasLifetime(node, "alias")) break;
    node = aliasedBy(node);
  }
  if (node === ABSENT) return { node };
  if (node?.kind !== "binding") return;
  const isLasting = hasLifetime(node, "value") || hasLifetime(node, "input") || isSingleton(node);
  return isLasting ? { node } : importedOrigin(node.binding);
}

export function isSameOrigin(a: Origin | undefined, b: Origin | undefined): boolean {
  return a !== undefined && a.node === b?.node && a.scope === b.scope;
}
