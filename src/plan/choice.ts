// Answers questions about a dependency from what is bound alone, and makes no node.

import type { DependencyData, ScopeData } from "../wiring/dependency_data.ts";
import type { TokenData } from "../wiring/token.ts";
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
export function choose(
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
