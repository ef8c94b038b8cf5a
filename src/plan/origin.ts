// What a dependency means in a plan, worked out without building anything: whether it can be met,
// which alternative an `optional` or a `firstOf` takes, and what its origin is.
//
// An *origin* is the value, input or singleton behind any aliases and imports. Two nodes with the
// same origin always give the same object. A transient has no origin.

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
  /** What the dependency asks for in the end. It is `undefined` for an optional that is unbound. */
  readonly end: Exclude<DependencyData, { dep: unknown }> | undefined;
  /** The forms such as `provider` and `lazy` that stand around `end`, the innermost first. */
  readonly forms: readonly DeferredKind[];
  /** The unbound tokens that keep the dependency from being met. Empty if it can be met. */
  readonly lacks: readonly TokenData[];
}

/**
 * What `dep` means in `plan`. A scope takes its `uses` from `declaring`, the plan that declares the
 * consumer, even when a child asks for that consumer.
 */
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

/** The node of a value, an input or a singleton, or `ABSENT` for an unbound optional. */
export interface Origin {
  readonly node: Node;
  /**
   * For an import from an open scope, that scope. All the resolvers that one `scope` opens share
   * their nodes, so the node alone would not tell their instances apart.
   */
  readonly scope?: object | undefined;
}

/** What a plan knows of the source of an import. */
export interface ImportSource {
  /** Absent if the value is built anew each time, as a transient is. */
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

/** What `node` asks for, if `node` is an alias. An alias of a provider does not count. */
function endOfAlias(node: BindingNode): Meaning["end"] | typeof ABSENT {
  const [dep] = node.binding.deps;
  if (!dep || !hasLifetime(node, "alias")) return;
  const { end = ABSENT, forms } = meaningOf(dep, node.plan, declaringPlanOf(node));
  return forms.length === 0 ? end : undefined;
}

/** The origin of `node`, which must not be an alias of a token. A transient has none. */
export function ownOrigin(node: BindingNode): Origin | undefined {
  if (endOfAlias(node) === ABSENT) return { node: ABSENT };
  const isLasting = hasLifetime(node, "value") || hasLifetime(node, "input") || isSingleton(node);
  return isLasting ? { node } : importedOrigin(node.binding);
}

/** The origin behind any aliases. The plan of `start` must have finished its steps. */
export function originOf(start: Node | undefined): Origin | undefined {
  let node = start;
  // The steps are limited because aliases may form a cycle in a faulty plan.
  for (let steps = 0; node?.kind === "binding" && steps <= MAX_DEPTH; steps++) {
    const token = aliasedBy(node);
    if (!token) return ownOrigin(node);
    node = node.plan.nodeAtPlace(token);
  }
}

export function isSameOrigin(a: Origin | undefined, b: Origin | undefined): boolean {
  return a !== undefined && a.node === b?.node && a.scope === b.scope;
}
