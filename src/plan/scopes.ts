// Plans a resolver together with the scopes that its bindings ask for with `scope(…)`, at any
// depth.
//
// Without overrides, each scope simply gets a plan whose parent is the resolver's plan. But an
// override also replaces a binding inside those scopes, and `reach.ts` has the rules for that. This
// file applies them, in three steps for each list of bindings:
//
// 1. Plan the list as it is written, to learn what it binds and what it overrides.
// 2. If overrides go out of the list or come into it, plan the changed list. Then plan its scopes.
// 3. If an override went out and no scope used it, put the override back and repeat step 2.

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
  overridesOf,
  type Reach,
  scopesAskedBy,
  type Way,
  withoutMoved,
} from "./reach.ts";
import { byPlace, cached } from "./table.ts";

/**
 * The scopes that the bindings of `plan` ask for, each with a binding that asks for it. The scopes
 * of a replaced binding are left out, since they are never opened.
 */
function scopesOf(plan: Plan): Map<ScopeData, BindingNode> {
  const scopes = new Map<ScopeData, BindingNode>();
  const consumers = plan.declared.filter(({ binding }) => binding.asksForScope);
  for (const node of plan.unreplacedNodes(consumers)) {
    for (const scope of scopesAskedBy(node, plan)) scopes.set(scope, node);
  }
  return scopes;
}

/**
 * `outermost`, followed by the plans of its scopes at any depth. Each scope's plan maps to a
 * binding that asks for the scope.
 */
export function withScopes(outermost: Plan): Map<Plan, BindingNode | undefined> {
  const plans = new Map<Plan, BindingNode | undefined>([[outermost, undefined]]);
  for (const [plan] of plans) {
    for (const [scope, consumer] of scopesOf(plan)) plans.set(plan.scopePlan(scope), consumer);
  }
  return plans;
}

/**
 * What was learned when one list of bindings was last planned.
 *
 * A list with an unused override is planned twice, and so are all its scopes. Without this record,
 * a scope that has an unused override too would be planned four times, a scope inside that scope
 * eight times, and so on.
 */
class Findings {
  /**
   * The places of the overrides that had to be put back. Each maps to the override's final
   * `isUsed`, so that a later planning can tell whether this record still holds. That value is
   * nearly always false. The end of `planWithScopes` shows how putting overrides back can make an
   * override used.
   */
  readonly unused = new Map<PlaceData, boolean>();
  readonly #byScope = new Map<ScopeData, Findings>();

  /** The record for one of the list's scopes. */
  inside(scope: ScopeData): Findings {
    return cached(this.#byScope, scope, () => new Findings());
  }
}

/** The way into a scope that has overrides around it, with the record for that scope's list. */
interface Visit extends Way {
  readonly findings: Findings;
}

/**
 * Plans a list of bindings, and the scopes that the bindings ask for. `way` is given only when the
 * list is itself such a scope, and there are overrides around it. `listed` has the same bindings in
 * the user's nested arrays, so that a message can give a binding's position.
 */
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
  // Find the overrides from outside that replace something in this list.
  const arriving = way ? arrivalsIn(asListed, way) : [];
  const used = arriving.filter((reach) => isUsedIn(asListed, reach));
  for (const reach of used) reach.isUsed = true;
  // If several resolvers override one place, the nearest wins, and this scope is nearest of all. In
  // `scope([], [value(Db, real), value(override(Db), mine)])`, `Db` is always `mine`.
  const nearest = used.filter((reach) =>
    overridesAt(reach.place).length === 0 && isNearest(reach, way)
  );
  // A plain binding is normally a duplicate of an inherited override. But the list below is valid
  // without its override, since the scope's `Db` replaces the fallback. It must stay valid with the
  // override, so the scope's `Db` counts as replaced, and not as a duplicate:
  //   [value(fallback(Db), a), value(override(Db), fake), alias(Open, scope([], [value(Db, b)]))]
  const ignoresInherited = (place: PlaceData) =>
    hasOnlyPlainBid(asListed, place) && arrivingAt(place, way).length > 0;

  /**
   * Plans the list without the `moved` overrides and with copies of the `nearest` overrides. Then
   * plans the list's scopes.
   */
  function attempt(moved: readonly Reach[]): Plan {
    const plan = moved.length + arriving.length === 0 ? asListed : new Plan(
      [...withoutMoved(bindings, moved), ...copiesOf(nearest)],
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

  // Only planning the scopes tells which overrides they use. So the first attempt moves every
  // override that may be meant for a scope, unless an earlier planning had to put it back.
  const { unused } = findings;
  const movable = own.filter(({ isForScopes }) => isForScopes);
  const plan = attempt(movable.filter(({ place }) => !unused.has(place)));
  // This is the final plan if every moved override was used, and each override that was kept in the
  // list has the same `isUsed` as last time.
  if (movable.every(({ place, isUsed }) => isUsed === (unused.get(place) ?? true))) return plan;

  if (unused.size > 0) {
    // This list is being planned again, because an outer list has put back its `override(A)`. So
    // `A` is bound now. If this list has `optional(scope([], [value(B, 1)], [A]))`, that scope now
    // exists, and uses this list's `override(B)`. The record still calls that override unused, so
    // drop the record.
    unused.clear();
    return planWithScopes(bindings, listed, parent, way);
  }
  // An override that no scope uses goes back into its list, and that list's plan reports it:
  //   [value(override(Db), fake), alias(Open, scope([], []))]
  const staying = movable.filter(({ isUsed }) => !isUsed);
  const second = attempt(movable.filter(({ isUsed }) => isUsed));
  for (const { place, isUsed } of staying) unused.set(place, isUsed);
  return second;
}
