// What a dependency comes down to, told from what is bound alone: whether it can be met, which
// alternative it takes, and which lasting value lies behind its aliases and imports.

import type { BindingData } from "../wiring/binding_data.ts";
import type { DependencyData, ScopeData } from "../wiring/dependency.ts";
import type { TokenData } from "../wiring/token.ts";
import { MAX_DEPTH } from "./depth.ts";
import {
  ABSENT,
  type BindingNode,
  declaringPlanOf,
  hasLifetime,
  isSingleton,
  type Node,
} from "./node.ts";
import type { Plan } from "./plan.ts";

/** The tokens for whose lack `dep` cannot be met. A scope's are looked for in `declaring`. */
export function lacking(dep: DependencyData, plan: Plan, declaring: Plan): TokenData[] {
  switch (dep.kind) {
    case "token":
      return plan.binds(dep) ? [] : [dep];
    case "set":
    case "map":
    case "optional":
    case "disposalSignal":
      return [];
    case "firstOf":
      return canMeet(dep.dep, plan, declaring) ? [] : lacking(dep.otherwise, plan, declaring);
    case "scope":
      return dep.needs.flatMap((token) => lacking(token, declaring, declaring));
    default:
      return lacking(dep.dep, plan, declaring);
  }
}

export function canMeet(dep: DependencyData, plan: Plan, declaring: Plan): boolean {
  return lacking(dep, plan, declaring).length === 0;
}

/** What an `optional` or a `firstOf` comes down to. An optional that is unbound gives nothing. */
function choose(
  dep: DependencyData,
  plan: Plan,
  declaring: Plan,
): DependencyData | undefined {
  if (dep.kind !== "optional" && dep.kind !== "firstOf") return dep;
  if (canMeet(dep.dep, plan, declaring)) return choose(dep.dep, plan, declaring);
  return dep.kind === "firstOf" ? choose(dep.otherwise, plan, declaring) : undefined;
}

/** The scope that `dep` asks for, if it does, behind any providers. */
export function scopeIn(dep: DependencyData, plan: Plan, declaring: Plan): ScopeData | undefined {
  const chosen = choose(dep, plan, declaring);
  if (chosen?.kind === "scope") return chosen;
  return chosen && "dep" in chosen ? scopeIn(chosen.dep, plan, declaring) : undefined;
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
