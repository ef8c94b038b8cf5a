// The scopes that bindings ask for, and how an override reaches into them.
//
// An override counts as listed in each such scope that binds its place, at any depth, unless as an
// input. So that scope is planned with a copy of it. If only scopes bind the place, the override is
// moved: its own resolver is planned without it. `steps/winners.ts` explains bids and places.

import type { BindingData } from "../wiring/binding_data.ts";
import { bindingsOfScope, type ScopeData } from "../wiring/dependency.ts";
import type { PlaceData } from "../wiring/place.ts";
import type { BindingNode } from "./node.ts";
import { Plan } from "./plan.ts";
import {
  arrivalsIn,
  arrivingAt,
  copiesOf,
  hasOnlyPlainBid,
  isNearest,
  isUsedIn,
  less,
  overridesOf,
  type Reach,
  scopesAskedBy,
  type Way,
} from "./reach.ts";
import { byPlace, cached } from "./table.ts";

/** Each scope that a binding of `plan` asks for, with that binding. A replaced one asks for none. */
function scopesOf(plan: Plan): Map<ScopeData, BindingNode> {
  const scopes = new Map<ScopeData, BindingNode>();
  const consumers = plan.declared.filter(({ binding }) => binding.asksForScope);
  for (const node of plan.unreplacedNodes(consumers)) {
    for (const scope of scopesAskedBy(node, plan)) scopes.set(scope, node);
  }
  return scopes;
}

/** `outermost`, and the plans of its scopes at any depth, each with a binding that asks for it. */
export function withScopes(outermost: Plan): Map<Plan, BindingNode | undefined> {
  const plans = new Map<Plan, BindingNode | undefined>([[outermost, undefined]]);
  for (const [plan] of plans) {
    for (const [scope, consumer] of scopesOf(plan)) plans.set(plan.scopePlan(scope), consumer);
  }
  return plans;
}

/**
 * What earlier plans of one list have found out. A list with an override that no scope uses is
 * planned twice, with all its scopes. If each of those scopes were planned twice again for its own
 * unused overrides, the work would double with each level of nesting.
 */
class Findings {
  /** Each unused override, with its `isUsed` after the second plan, which a later plan must repeat. */
  readonly unused = new Map<PlaceData, boolean>();
  readonly #byScope = new Map<ScopeData, Findings>();

  inside(scope: ScopeData): Findings {
    return cached(this.#byScope, scope, () => new Findings());
  }
}

/** One planning of a scope that has overrides around it. */
interface Visit extends Way {
  readonly findings: Findings;
}

/** Plans a resolver, and the scopes that its bindings ask for. */
export function planWithScopes(
  bindings: readonly BindingData[],
  listed: unknown,
  parent: Plan | undefined,
  way?: Visit,
): Plan {
  const asListed = new Plan(bindings, listed, parent);
  if (!asListed.hasScopes && !way) return asListed;

  const findings = way?.findings ?? new Findings();
  const own = overridesOf(asListed);
  const overridesAt = byPlace(own);
  const arriving = way ? arrivalsIn(asListed, way) : [];
  const used = arriving.filter((reach) => isUsedIn(asListed, reach));
  for (const reach of used) reach.isUsed = true;
  const nearest = used.filter((reach) =>
    overridesAt(reach.place).length === 0 && isNearest(reach, way)
  );
  const ignoresInherited = (place: PlaceData) =>
    hasOnlyPlainBid(asListed, place) && arrivingAt(place, way).length > 0;

  function attempt(moved: readonly Reach[]): Plan {
    const plan = moved.length + arriving.length === 0 ? asListed : new Plan(
      [...less(bindings, moved), ...copiesOf(nearest)],
      listed,
      parent,
      ignoresInherited,
    );
    for (const scope of scopesOf(plan).keys()) {
      const inward = way || own.length > 0
        ? { plan, scope, overridesAt, outer: way, findings: findings.inside(scope) }
        : undefined;
      plan.scopePlan(
        scope,
        () => planWithScopes(bindingsOfScope(scope), scope.listed, plan, inward),
      );
    }
    return plan;
  }

  // Only planning the scopes tells which overrides they use. The first attempt expects that they
  // use every override that is not known to be unused.
  const { unused } = findings;
  const movable = own.filter(({ isMoved }) => isMoved);
  const plan = attempt(movable.filter(({ place }) => !unused.has(place)));
  if (movable.every(({ place, isUsed }) => isUsed === (unused.get(place) ?? true))) return plan;

  if (unused.size > 0) {
    // The findings are out of date: an `optional(scope(…))` has been met since, or the like.
    unused.clear();
    return planWithScopes(bindings, listed, parent, way);
  }
  // An unused override stays in its own list, whose plan then reports it.
  const staying = movable.filter(({ isUsed }) => !isUsed);
  const second = attempt(movable.filter(({ isUsed }) => isUsed));
  for (const { place, isUsed } of staying) unused.set(place, isUsed);
  return second;
}
