// What a dependency comes down to, told from what is bound alone: whether it can be met, which
// alternative it takes, and which lasting value lies behind its aliases and imports.

import type { BindingData } from "../wiring/binding_data.ts";
import type { DeferredKind, DependencyData } from "../wiring/dependency.ts";
import type { TokenData } from "../wiring/token.ts";
import {
  ABSENT,
  type BindingNode,
  declaringPlanOf,
  hasLifetime,
  isSingleton,
  MAX_DEPTH,
  type Node,
} from "./node.ts";
import type { Plan } from "./plan.ts";

/** A dependency, once each `optional` and `firstOf` in it has chosen. */
export interface Meaning {
  /** What it asks for in the end. An optional that is unbound asks for nothing. */
  readonly end: Exclude<DependencyData, { dep: unknown }> | undefined;
  /** The providers around that, the innermost first. */
  readonly forms: readonly DeferredKind[];
  /** The tokens for whose lack it cannot be met. */
  readonly lacks: readonly TokenData[];
}

/** What `dep` means in `plan`. A scope inherits from `declaring`, the plan of its consumer. */
export function meaningOf(dep: DependencyData, plan: Plan, declaring: Plan = plan): Meaning {
  switch (dep.kind) {
    case "token":
    case "set":
    case "map":
      return { end: dep, forms: [], lacks: plan.meets(dep) ? [] : [dep] };
    case "scope":
      return { end: dep, forms: [], lacks: dep.needs.filter((each) => !declaring.meets(each)) };
    case "disposalSignal":
      return { end: dep, forms: [], lacks: [] };
  }
  const inner = meaningOf(dep.dep, plan, declaring);
  const isMet = inner.lacks.length === 0;
  if (dep.kind === "optional") return isMet ? inner : { end: undefined, forms: [], lacks: [] };
  if (dep.kind === "firstOf") return isMet ? inner : meaningOf(dep.otherwise, plan, declaring);
  return { ...inner, forms: [...inner.forms, dep.kind] };
}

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

/** The plain token that `node` stands for, if it is an alias of one. */
export function aliasedBy(node: BindingNode): TokenData | undefined {
  const end = endOfAlias(node);
  return end?.kind === "token" ? end : undefined;
}

/** What `node` asks for directly, if it is an alias. */
function endOfAlias(node: BindingNode): Meaning["end"] | typeof ABSENT {
  const [dep] = node.binding.deps;
  if (!dep || !hasLifetime(node, "alias")) return;
  const { end = ABSENT, forms } = meaningOf(dep, node.plan, declaringPlanOf(node));
  return forms.length === 0 ? end : undefined;
}

/** The origin of a node that is no alias of a token. A value that is built on each request has none. */
export function ownOrigin(node: BindingNode): Origin | undefined {
  if (endOfAlias(node) === ABSENT) return { node: ABSENT };
  const isLasting = hasLifetime(node, "value") || hasLifetime(node, "input") || isSingleton(node);
  return isLasting ? { node } : importedOrigin(node.binding);
}

/** The origin behind any aliases, in a plan that is finished. */
export function originOf(start: Node | undefined): Origin | undefined {
  let node = start;
  // In a faulty plan, aliases may form a ring.
  for (let steps = 0; node?.kind === "binding" && steps <= MAX_DEPTH; steps++) {
    const token = aliasedBy(node);
    if (!token) return ownOrigin(node);
    node = node.plan.nodeAtPlace(token);
  }
}

export function isSameOrigin(a: Origin | undefined, b: Origin | undefined): boolean {
  return a !== undefined && a.node === b?.node && a.scope === b.scope;
}
